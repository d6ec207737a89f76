create procedure hello as begin message 'Hello'; message 7; message 8 'both'; end;
execute procedure hello;
create procedure add_up (a integer not null, b integer not null) as declare total integer not null; begin total = a + b; return :total; end;
execute procedure add_up (a = 2, b = 3);
execute procedure add_up (b = 40 + 2);
execute procedure add_up (4, 5);
execute procedure add_up (a = '6', b = 1.9);
execute procedure add_up (c = 1);
execute procedure add_up (a = null);
execute procedure add_up (a = 'x');
create procedure raise_pay (who integer not null, percent decimal(4,1) not null) as
declare
  old_pay, new_pay decimal(9,2);
  said varchar(80) not null;
begin
  select salary into :old_pay from emp where id = :who;
  if iirowcount = 0 then
    raise error 50001 'No such employee';
    return -1;
  endif;
  new_pay := old_pay * (1 + percent / 100);
  update emp set salary = :new_pay where id = :who;
  said = 'From ' + varchar(old_pay) + ' to ' + varchar(new_pay);
  message :said;
  return 0;
end;
execute procedure raise_pay (who = 2, percent = 3.5);
create procedure raise_by (who integer not null, factor float not null) as declare pay decimal(9,2); begin select salary * :factor into :pay from emp where id = :who; update emp set salary = :pay where id = :who; end;
execute procedure raise_by (who = 2, factor = 1.035);
execute procedure raise_pay (who = 99, percent = 1);
select salary from emp where id = 2;
create procedure band (pay money) as
begin
  if pay is null then return 0;
  elseif pay < 1000 then return 1;
  elseif pay between 1000 and 5000 then return 2;
  else return 3;
  endif;
end;
execute procedure band;
execute procedure band (pay = 999.99);
execute procedure band (pay = 5000);
execute procedure band (pay = 1e6);
create table numbers (n integer not null primary key, square bigint);
create procedure fill (upto integer not null) as
declare i integer not null;
begin
  i = 0;
  while i < upto do
    i = i + 1;
    insert into numbers values (:i, :i * :i);
  endwhile;
  return :i;
end;
execute procedure fill (upto = 5);
select * from numbers order by n;
create procedure loops as
declare i, j, hits integer not null;
begin
  i = 0;
  turns: while 1 = 1 do
    i = i + 1;
    j = 0;
    while j < 10 do
      j = j + 1;
      if j > i then endloop; endif;
      if i = 4 then endloop turns; endif;
      hits = hits + 1;
    endwhile;
  endwhile;
  return :hits;
end;
execute procedure loops;
create procedure doubling as declare n integer not null; begin n = 6; repeat n = n * 2; until n > 40 endrepeat; return :n; end;
execute procedure doubling;
create procedure names (d smallint) result row (integer, varchar(30), money) as
declare i integer; n varchar(30); pay money;
begin
  for select id, name, salary into :i, :n, :pay from emp where dept = :d order by id do
    return row (:i, :n, :pay);
  endfor;
end;
execute procedure names (d = 10);
execute procedure names (d = 99);
select * from names (d = 20) x;
create procedure named_rows result row r (k integer not null, label char(4)) as begin return row (1, 'one'); return row (2, null); end;
select k, label from named_rows () x order by k desc;
create procedure stats (in d smallint, out heads integer, inout pay decimal(12,2)) as
declare total decimal(12,2);
begin
  select count(*), sum(salary) into :heads, :total from emp where dept = :d;
  pay = pay + total;
end;
execute procedure stats (d = 10, pay = 1);
create procedure outer_call as
declare h integer; p decimal(12,2); status integer not null; said varchar(60) not null;
begin
  p = 0;
  execute procedure stats (d = 20, heads = h, pay = p);
  status = execute procedure add_up (a = :h, b = 10);
  said = varchar(h) + ' ' + varchar(p) + ' ' + varchar(status);
  message :said;
  execute procedure add_up (a = 1, b = 1) into :status;
  return :status;
end;
execute procedure outer_call;
create procedure careless as
declare said varchar(60) not null; n integer;
begin
  insert into numbers values (50, 0);
  insert into numbers values (1, 0);
  said = varchar(iierrornumber) + ' ' + varchar(iirowcount);
  message :said;
  insert into numbers values (51, 0);
end;
execute procedure careless;
select n from numbers where n >= 50;
create procedure counts as
declare said varchar(60) not null;
begin
  update emp set grade = grade where dept = 10;
  said = varchar(iirowcount);
  message :said;
  delete from numbers where n > 1000;
  said = varchar(iirowcount);
  message :said;
end;
execute procedure counts;
create procedure shadow (id integer not null) as declare n integer not null; begin select n = count(*) from emp where id = id; return :n; end;
execute procedure shadow (id = 1);
create procedure blanks as
declare s varchar(5) not null; c char(3) not null; m money not null; d ingresdate not null; f float not null; said varchar(99) not null;
begin
  said = '[' + s + '|' + c + '|' + varchar(m) + '|' + varchar(d) + '|' + varchar(f) + ']';
  message :said;
  s = 'truncated';
  d = date('31-jan-2024') + '1 month';
  said = s + ' ' + varchar(d);
  message :said;
end;
execute procedure blanks;
create procedure countdown (n integer not null) as declare r integer not null; begin if n = 0 then return 0; endif; r = execute procedure countdown (n = n - 1); r = r + n; return :r; end;
execute procedure countdown (n = 4);
create table audit (what varchar(10), who integer, before_pay decimal(9,2), after_pay decimal(9,2));
create procedure log_pay (what varchar(10), who integer, a decimal(9,2), b decimal(9,2)) as begin insert into audit values (:what, :who, :a, :b); end;
create rule pay_changed after update (salary) of emp execute procedure log_pay (what = 'pay', who = new.id, a = old.salary, b = new.salary);
create rule hired after insert into emp execute procedure log_pay (what = 'hired', who = new.id, b = new.salary);
create rule gone after delete from emp referencing old as o where o.salary > 0 execute procedure log_pay (what = 'gone', who = o.id, a = o.salary);
update emp set salary = salary + 100 where dept = 20;
update emp set grade = 1;
update emp set salary = salary where id = 5;
insert into emp (id, name, salary) values (7, 'Gus', 10);
delete from emp where id >= 6;
select * from audit;
create procedure refuse (q integer) as begin raise error 50002 'Too many'; end;
create rule limit_orders after insert, update of orders where new.quantity > 500 execute procedure refuse (q = new.quantity);
update orders set quantity = quantity * 10;
select sum(quantity) from orders;
update orders set quantity = quantity + 1;
drop rule limit_orders;
update orders set quantity = quantity * 10;
set norules;
delete from emp where id = 5;
set rules;
select count(*) from audit;
create procedure total_of (lines = set of (amount integer)) as declare t integer not null; begin select ifnull(sum(amount), 0) into :t from lines; return :t; end;
declare global temporary table session.amounts as select quantity as amount from orders on commit preserve rows with norecovery;
execute procedure total_of (lines = session.amounts);
declare global temporary table session.fitting (amount integer) on commit preserve rows with norecovery;
insert into session.fitting select quantity from orders;
execute procedure total_of (lines = session.fitting);
create dbevent ping;
create dbevent ping;
raise dbevent ping 'hello';
raise dbevent pong;
drop dbevent ping;
grant execute on procedure hello to public;
drop procedure hello;
execute procedure hello;
create procedure add_up as begin return; end;
create procedure bad as begin delete from nosuch; end;
create procedure bad as
declare n integer;
begin
  select count(*) into :n from emp;
  update emp set nme = 'x';
end;
create procedure bad as
declare n integer;
begin
  select salry into :n from emp;
end;
create procedure bad as begin n = 1; end;
create procedure bad as declare i integer; begin i = 0; rows: while 1 = 0 do return; endwhile; end;
create procedure bad as begin delete from emp where id = :n; end;
create procedure bad as begin select id from emp; end;
create procedure bad (n integer) as begin return :n; end;
create procedure bad (s varchar(9)) as begin message :s; end;
create procedure bad (n integer) as declare n integer; begin return; end;
create procedure bad as begin endloop; end;
create procedure bad as begin execute procedure nosuch; end;
create procedure bad (n integer) as begin if n = 1 then return 1; end;
create procedure bad (n integer) as begin while n < 1 n = 1; endwhile; end;
create procedure bad (n integer) as begin select id, name into :n from emp; end;
create procedure bad as begin if exists (select 1 from emp) then return 1; endif; end;
create procedure bad as begin return row (1); end;
create procedure bad as begin iirowcount = 1; end;
create rule bad after insert into emp execute procedure nosuch;
create rule bad after insert into emp execute procedure refuse (q = new.nme);
create procedure stamp (inout g integer1) as begin g = 5; end;
create rule early before insert into emp execute procedure stamp (g = new.grade);
