-- Ctrl+Shift+Enter gives a tab for each result. Sort by a heading, and right-click to copy or export.

-- Open a value of "details" to read it as JSON.
select * from item order by item_no;

-- The most borrowed authors.
select first 3 i.author, count(*) as loans
from loan l
join item i on i.item_no = l.item_no
group by i.author
order by loans desc, i.author;

-- Where each member stands. A temporary table belongs to this editor's connection.
declare global temporary table session.borrowed as
select member_no, count(*) as books from loan where returned is null group by member_no
on commit preserve rows with norecovery;

select m.name, ifnull(b.books, 0) as books, m.owes
from member m
left join session.borrowed b on b.member_no = m.member_no
order by m.name;

drop table session.borrowed;
commit;
