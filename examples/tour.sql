-- A tour, by way of a small bookshop. It runs the same in the sandbox and on Ingres.
-- Ctrl+Enter runs the statement at the cursor. Go from the top down.

-- 1. Create tables.
create table book (
  id     integer     not null primary key,
  title  varchar(60) not null,
  author varchar(40) not null,
  price  money       not null,
  stock  smallint    not null with default,
  note   varchar(40),
  constraint stock_not_negative check (stock >= 0)
);

create table sale (
  book_id  integer    not null references book (id),
  quantity smallint   not null,
  sold     ingresdate not null
);

-- 2. Load rows.
insert into book values (1, 'Middlemarch', 'George Eliot', 12.99, 8, 'Signed by the editor');
insert into book values (2, 'Persuasion', 'Jane Austen', 8.50, 14, null);
insert into book values (3, 'Emma', 'Jane Austen', 9.25, 3, '');
insert into book values (4, 'Moby-Dick', 'Herman Melville', 14.00, 5, null);
insert into book values (5, 'Frankenstein', 'Mary Shelley', 7.99, 0, 'Reprinting');
insert into book values (6, 'Kidnapped', 'Robert Louis Stevenson', 6.75, 11, null);

insert into sale values (1, 2, '2025-03-03');
insert into sale values (2, 1, '2025-03-03');
insert into sale values (2, 4, '2025-03-17');
insert into sale values (4, 1, '2025-04-02');
commit;

-- 3. Query. In the grid, NULL looks different from the empty string.
select * from book order by id;

select b.author, sum(s.quantity) as copies, sum(b.price * s.quantity) as takings
from book b
join sale s on s.book_id = b.id
group by b.author
order by takings desc;

-- 4. Create a procedure and execute it. Its MESSAGEs appear beside the results.
--    To debug it, put the cursor in it and press F5.
create procedure sell (book_id integer not null, quantity smallint not null) as
declare
  title  varchar(60) not null;
  copies smallint not null;
  note   varchar(100) not null;
begin
  select b.title, b.stock into :title, :copies from book b where b.id = :book_id;
  if iirowcount = 0 then
    message 'There is no such book.';
    return 1;
  elseif copies < quantity then
    note = 'Only ' + varchar(copies) + ' of ' + title + ' in stock.';
    message :note;
    return 2;
  endif;

  update book set stock = stock - :quantity where id = :book_id;
  insert into sale values (:book_id, :quantity, date('today'));
  note = 'Sold ' + varchar(quantity) + ' of ' + title + '.';
  message :note;
  note = varchar(copies - quantity) + ' left.';
  message :note;
  return 0;
end;

execute procedure sell (book_id = 3, quantity = 2);
commit;

-- 5. Meet an error. The table has no column "stok", and the error lands on that word.
--    Correct it and run the statement again.
create procedure restock (book_id integer not null, quantity smallint not null) as
begin
  if quantity > 0 then
    update book set stock = stok + :quantity where id = :book_id;
  endif;
end;

-- 6. Cancel a slow query. This one would go through thirteen thousand million rows.
select count(*)
from book a, book b, book c, book d, book e, book f, book g, book h, book i, book j, book k, book l, book m
where a.id + b.id + c.id + d.id + e.id + f.id + g.id + h.id + i.id + j.id + k.id + l.id + m.id = 40;

-- 7. Tidy up, so that the tour can be taken again.
rollback;
drop procedure sell;
drop table sale;
drop table book;
commit;
