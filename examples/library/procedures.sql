-- The library's rules of lending. install.sql runs this file.
-- To debug a procedure, put the cursor in it and press F5. Try take_back with loan 1001.

-- Ten pence a day in the first week, and ten more in each week after it, up to five pounds.
create procedure fine_for (days_late integer not null, out fine money not null) as
declare
  days_left integer not null;
  rate      money not null;
begin
  fine = 0;
  rate = 0.10;
  days_left = days_late;
  while days_left > 7 do
    fine = fine + 7 * rate;
    rate = rate + 0.10;
    days_left = days_left - 7;
  endwhile;
  if days_left > 0 then
    fine = fine + days_left * rate;
  endif;
  if fine > 5 then
    fine = 5;
  endif;
end;

-- Returns 0, or 1 if the member must bring something back first.
create procedure lend (item_no integer not null, member_no integer not null, out loan_no integer) as
declare
  late integer not null;
begin
  select count(*) into :late from overdue o where o.member_no = :member_no;
  if late > 0 then
    message 'This member has overdue loans.';
    return 1;
  endif;
  select loan_numbers.nextval into :loan_no;
  insert into loan values (:loan_no, :item_no, :member_no, date('today') + date('21 days'), null);
  return 0;
end;

create procedure take_back (loan_no integer not null, out fine money not null) as
declare
  borrower  integer not null;
  days_late integer not null;
  note      varchar(80) not null;
begin
  select l.member_no, int4(interval('days', date('today') - l.due))
  into :borrower, :days_late
  from loan l
  where l.loan_no = :loan_no and l.returned is null;
  if iirowcount = 0 then
    raise error 100 'There is no such open loan.';
    return 1;
  endif;

  execute procedure fine_for (days_late = :days_late, fine = :fine);
  update loan set returned = date('today') where loan_no = :loan_no;
  if fine > 0 then
    update member set owes = owes + :fine where member_no = :borrower;
    note = 'Returned ' + varchar(days_late) + ' days late.';
    message :note;
  endif;
  return 0;
end;

-- A row for each reminder to send.
create procedure reminders
result row (varchar(40), varchar(120)) as
declare
  who   varchar(40);
  what  varchar(60);
  late  integer;
  words varchar(120);
begin
  for select o.name, o.title, o.days_late into :who, :what, :late from overdue o order by o.days_late desc do
    words = 'Please bring back ' + what + '. It is ' + varchar(late) + ' days late.';
    return row (:who, :words);
  endfor;
end;

-- Two rules keep item.on_shelf true, whoever changes a loan.
create procedure shelve (item_no integer not null, change integer not null) as
begin
  update item set on_shelf = on_shelf + :change where item_no = :item_no;
end;

create rule loan_made after insert into loan
where new.returned is null
execute procedure shelve (item_no = new.item_no, change = -1);

create rule loan_ended after update (returned) of loan
where old.returned is null and new.returned is not null
execute procedure shelve (item_no = new.item_no, change = 1);
\g
