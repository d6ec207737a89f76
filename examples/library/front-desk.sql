-- A morning at the front desk. Run install.sql first, then each statement here with Ctrl+Enter.

-- Hover over a name, press F12 on it, or type "o." to see the view's columns.
select o.loan_no, o.name, o.title, o.days_late from overdue o order by o.days_late desc;

-- A refusal: the message and the return status appear beside the results.
execute procedure lend (item_no = 5, member_no = 2);

-- The book comes back. The OUT parameter holds the fine, and the status bar now counts uncommitted changes.
execute procedure take_back (loan_no = 1001);
execute procedure lend (item_no = 5, member_no = 2);

-- The rules have kept count of the shelves.
select title, copies, on_shelf from item where item_no in (1, 5) order by item_no;

-- A procedure that returns rows.
execute procedure reminders;

-- Put it all back. Ingres: Commit would keep it.
rollback;
