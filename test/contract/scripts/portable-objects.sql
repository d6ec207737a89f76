create sequence order_no as bigint start with 1000 increment by 5 minvalue 10 maxvalue 9000000000 cycle;
create table customer (
  id integer not null generated always as identity,
  name varchar(40) not null default 'it''s  new ',
  code char(4) not null with default,
  "select" smallint,
  credit decimal(12,2) not null,
  seen timestamp(3) with time zone,
  constraint customer_pk primary key (id),
  constraint customer_name unique (name, code),
  constraint customer_credit check (credit >= 0)
);
create table orders (
  id bigint not null default next value for order_no,
  customer integer,
  total money,
  constraint orders_customer foreign key (customer) references customer (id) on delete cascade
);
modify orders to btree unique on id;
create index orders_total on orders (total, customer) with structure = btree, persistence;
create view big_orders (id, amount) as select id, total from orders where total > 100;
create synonym clients for customer;
create dbevent low_stock;
create procedure note_order (id bigint not null) as
begin
  message 'a   b';
end;
create rule on_order after insert into orders for each row execute procedure note_order (id = new.id);
comment on table customer is 'Who buys; it''s all';
comment on column customer."select" is 'A keyword';
