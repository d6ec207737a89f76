-- A few members, books and loans. install.sql runs this file. The members are made up.

insert into member values (1, 'Amara Okafor', 'amara@example.org', '2019-04-12', 0);
insert into member values (2, 'Tom O''Neill', null, '2021-09-30', 1.20);
insert into member values (3, 'Priya Raman', 'priya@example.org', '2023-01-07', 0);
insert into member values (4, 'Jonas Lindqvist', '', '2024-06-18', 0);

insert into item values (1, 'Bleak House', 'Charles Dickens', 1853, 2, 2, '{"shelf": "F-DIC", "formats": ["print", "audio"]}');
insert into item values (2, 'Great Expectations', 'Charles Dickens', 1861, 3, 3, '{"shelf": "F-DIC", "formats": ["print"]}');
insert into item values (3, 'Jane Eyre', 'Charlotte Bronte', 1847, 2, 2, '{"shelf": "F-BRO", "formats": ["large print"]}');
insert into item values (4, 'The Moonstone', 'Wilkie Collins', 1868, 1, 1, null);
insert into item values (5, 'North and South', 'Elizabeth Gaskell', 1855, 2, 2, null);
insert into item values (6, 'The Time Machine', 'H. G. Wells', 1895, 4, 4, '{"shelf": "SF-WEL", "formats": ["print"]}');
insert into item values (7, 'Beowulf', 'Unknown', null, 1, 1, null);

insert into loan values (loan_numbers.nextval, 1, 2, date('today') - date('17 days'), null);
insert into loan values (loan_numbers.nextval, 4, 3, date('today') - date('3 days'), null);
insert into loan values (loan_numbers.nextval, 2, 1, date('today') + date('9 days'), null);
insert into loan values (loan_numbers.nextval, 6, 1, date('today') + date('16 days'), null);
insert into loan values (loan_numbers.nextval, 2, 4, date('today') - date('30 days'), date('today') - date('34 days'));
insert into loan values (loan_numbers.nextval, 3, 3, date('today') - date('60 days'), date('today') - date('61 days'));
\g
