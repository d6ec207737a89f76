-- Removes all that install.sql created. The view, the index and the rules go with their tables.
drop procedure reminders;
drop procedure take_back;
drop procedure lend;
drop procedure fine_for;
drop table loan;
drop procedure shelve;
drop table item;
drop table member;
drop sequence loan_numbers;
commit;
\g
