create table dept (id smallint not null primary key, name varchar(20) not null, code char(4) not null, budget money, opened ansidate);
create table emp (
  id integer not null primary key, name varchar(30) not null, dept smallint references dept (id), boss integer,
  salary decimal(9,2) not null with default, bonus money, rate float, grade integer1 not null with default,
  hired ingresdate not null with default, active boolean not null with default, email varchar(40), initials char(3));
create table orders (
  no bigint not null, emp integer not null, customer nvarchar(20) not null, placed timestamp not null, shipped ingresdate,
  quantity integer not null, price decimal(7,3) not null, weight float4, status char(1) not null default 'N', notes long varchar);
insert into dept values (10, 'Sales', 'SAL', 125000.50, '2001-04-01');
insert into dept values (20, 'Research', 'RD', 310000, '1998-11-15');
insert into dept values (30, 'Shipping', 'SHIP', null, null);
insert into dept values (40, 'Legal', 'LEG', 0.99, '2020-02-29');
insert into emp values (1, 'Ada Byron', 20, null, 9100.00, 1200, 52.5, 9, '15-jan-2005', true, 'ada@example.com', 'AB');
insert into emp values (2, 'Ben O''Neil', 10, 1, 4250.75, 310.25, 24.125, 4, '2012-07-31', true, 'ben@example.com', 'BON');
insert into emp values (3, 'Chloé Martin', 10, 2, 3999.99, null, null, 3, '29-feb-2016 09:30:00', false, null, 'CM');
insert into emp values (4, 'dev patel', 20, 1, 6100.10, 0, 35.2, 6, '12/25/2019', true, 'DEV@EXAMPLE.ORG', null);
insert into emp values (5, 'Eve Stone ', 30, 1, 2800, 45.5, 16.1, 2, '01-mar-2023', true, '', 'E');
insert into emp (id, name) values (6, 'Finn');
insert into orders values (1001, 2, 'Müller GmbH', '2024-01-05 10:15:00', '08-jan-2024', 12, 4.995, 1.5, 'S', 'Leave at the gate');
insert into orders values (1002, 2, 'acme', '2024-01-31 23:59:59.5', '02-feb-2024 14:00:00', 3, 120, 20.25, 'S', null);
insert into orders values (1003, 3, 'Acme', '2024-02-29 08:00:00', null, 100, 0.125, null, 'N', '');
insert into orders values (1004, 2, 'Zenith', '2024-03-10 12:00:00', '', 1, 999.999, 0.1, 'C', 'Cancelled by phone');
insert into orders values (1005, 5, 'Émile & Fils', '2024-12-30 17:45:30.123456', null, 7, 15.5, 3.3, 'N', null);
