-- These need a real Ingres. The sandbox refuses them.

-- Ingres: Explain Statement draws this query's plan without running it.
-- Run with the lines around it, the plan's text goes to the output "Ingres Trace".
set qep;
select m.name, l.due from loan l join member m on m.member_no = l.member_no where l.loan_no = 1001;
set noqep;

-- The locks that a write takes. Ingres: Show Trace Summary adds them up.
set lock_trace;
update member set owes = 0 where member_no = 2;
set nolock_trace;
rollback;

-- Commit the event, run Ingres: Listen for Database Events with its name, and raise it.
create dbevent book_returned;
commit;
raise dbevent book_returned 'Bleak House';
commit;
drop dbevent book_returned;
commit;
