// Variables in each place where SQL takes one. The interpreter sends them as parameters.
import { once, say, status } from './case';

const counted = (variables, before, ...queries) =>
  once(
    `k integer; ${variables}`,
    `${before} ${queries.map((query) => `k = -1; ${query}; ${say('k')}`).join(' ')}`,
  );

export const places = {
  'a variable in OFFSET': counted(
    'n integer not null;',
    'n = 2;',
    'select id into :k from dp_item order by id offset :n',
  ),
  'variables in GROUP BY and ORDER BY': counted(
    'n integer;',
    'n = 2;',
    'for select mod(id, :n) into :k from dp_item group by mod(id, :n) order by 1 do message 1; endfor',
    'select id into :k from dp_item order by abs(id - :n), id',
  ),
  'variables in LIKE, IN and BETWEEN': counted(
    'p varchar(9); c char(6); a, b integer;',
    `p = '%t'; c = 'nut'; a = 2; b = 3;`,
    'select count(*) into :k from dp_item where name like :p',
    'select count(*) into :k from dp_item where name like :c',
    `select count(*) into :k from dp_item where name like '%' + trim(:c) + '%'`,
    'select count(*) into :k from dp_item where id in (:a, :b, 9)',
    'select count(*) into :k from dp_item where id between :a and :b',
    'select count(*) into :k from dp_item where :a is null or name = :c',
  ),
  'variables in aggregates and CASE': counted(
    'n, nothing integer;',
    'n = 2;',
    'select sum(:n) into :k from dp_item',
    'select count(:nothing) into :k from dp_item',
    'select sum(case when id > :n then :n else :nothing end) into :k from dp_item',
    'select max(ifnull(:nothing, id)) into :k from dp_item',
  ),
  'variables in date functions': once(
    'unit varchar(9); d ingresdate; n integer;',
    `unit = 'month'; d = '31-jan-2024'; n = 3;
     ${['date_part(unit, d)', 'date_trunc(unit, d)', "d + date(varchar(n) + ' days')", "int4(interval('days', date('1-mar-2024') - d))", 'dow(d)'].map(say).join(' ')}`,
  ),
  'variables in text functions': once(
    't varchar(12); n integer;',
    `t = ' a,b,c'; n = 3;
     ${['substring(t from n for 2)', "locate(t, ',')", "locate(t, 'z')", 'right(t, n)', "shift(t, n) + '|'", 'squeeze(t)', "replace(t, ',', t)", 'hex(t)', 'concat(t, t)'].map(say).join(' ')}`,
  ),
  'variables in UPDATE … FROM, and in a correlated subquery': once(
    'n integer;',
    `n = 3; update dp_item i from dp_log l set stock = l.n + :n where i.id = l.n + 1; ${status}
     delete from dp_item i where exists (select 1 from dp_log l where l.n + :n = i.id); ${status}`,
  ),
  'a long varchar variable': once(
    't long varchar; n integer;',
    `t = 'abc'; t = t + 'def'; n = length(t); ${say('n')} ${say('varchar(t, 9)')}`,
  ),
  'a long text': once(
    't varchar(16000) not null; i integer not null;',
    `t = 'ab'; while i < 15 do i = i + 1; t = t + t; endwhile; i = length(t); return :i;`,
  ),
  'a view, with a column named as a variable': `
    create view dp_view (k) as select id from dp_item;
    ${once('k, n integer;', `k = 1; select count(*) into :n from dp_view where k > :k; ${say('n')}`)}`,
};
