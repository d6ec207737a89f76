-- The tables of a lending library. install.sql runs this file.

create table member (
  member_no integer     not null primary key,
  name      varchar(40) not null,
  email     varchar(60),
  joined    ansidate    not null,
  owes      money       not null with default
);

create table item (
  item_no   integer     not null primary key,
  title     varchar(60) not null,
  author    varchar(40) not null,
  published smallint,
  copies    integer1    not null,
  on_shelf  integer1    not null,
  details   varchar(400),
  constraint shelf_count check (on_shelf >= 0 and on_shelf <= copies)
);

create sequence loan_numbers as integer start with 1001;

create table loan (
  loan_no   integer    not null,
  item_no   integer    not null references item (item_no),
  member_no integer    not null references member (member_no),
  due       ingresdate not null,
  returned  ingresdate
);
modify loan to btree unique on loan_no;
create index loan_by_member on loan (member_no) with structure = btree, persistence;

create view overdue as
select l.loan_no, l.member_no, m.name, i.title, int4(interval('days', date('today') - l.due)) as days_late
from loan l
join member m on m.member_no = l.member_no
join item i on i.item_no = l.item_no
where l.returned is null and l.due < date('today');
\g
