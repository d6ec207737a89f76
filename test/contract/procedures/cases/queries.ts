import { duplicate, log, once, said, say, status } from './case';

const each = (body, where = '') =>
  `for select id into :k from dp_item ${where} order by id do ${body} endfor;`;

export const queries = {
  'a singleton SELECT, in both forms': once(
    't varchar(12); p money;',
    `select name, price into :t, :p from dp_item where id = 1; ${status} ${say('t')} ${say('p')}
     select t = name, :p = price from dp_item where id = 2; ${say('t')} ${say('p')}`,
  ),
  'a singleton SELECT with no row': once(
    'k integer;',
    `k = 9; select id into :k from dp_item where id = 0; ${status} ${say('k')}`,
  ),
  'a singleton SELECT with many rows': once(
    'k integer;',
    `select id into :k from dp_item order by id desc; ${status} ${say('k')}`,
  ),
  'a singleton SELECT whose second row fails': once(
    'k integer;',
    `select 100 / stock into :k from dp_item; ${status} ${say('k')}`,
  ),
  'a singleton SELECT of NULL into NOT NULL': once(
    'k integer; p decimal(7,2) not null;',
    `p = 1; k = 9; select id, price into :k, :p from dp_item where id = 3; ${status} ${say('k')} ${say('p')}`,
  ),
  'aggregates over no rows': once(
    'n integer; total decimal(9,2);',
    `total = 1; select count(*), sum(price) into :n, :total from dp_item where id > 9; ${status} ${say('n')} ${say('total')}`,
  ),
  'joins, subqueries, grouping and UNION': once(
    'n, least integer;',
    `least = 2;
     select count(*) into :n from dp_item a join dp_item b on a.id < b.id and b.id > :least; ${say('n')}
     select count(*) into :n from dp_item where id in (select id + least from dp_item); ${say('n')}
     select max(id) into :n from dp_item group by stock having max(id) = :least; ${say('n')}
     select id into :n from dp_item where id = 0 union select id from dp_item where id = :least; ${say('n')}`,
  ),
  'a bare name is a column before a variable': once(
    'id, stock, n integer;',
    `id = 1; stock = 55;
     select count(*) into :n from dp_item where id = id; ${say('n')}
     select count(*) into :n from dp_item where id = :id; ${say('n')}
     select count(*) into :n from (select id from dp_item) d where id > 1; ${say('n')}
     update dp_item set stock = stock + :stock where id = :id;
     insert into dp_log values (stock, 'a variable');`,
  ),
  'INSERT, UPDATE and DELETE count their rows': once(
    't varchar(20);',
    `t = 'it''s ?'; insert into dp_log values (1, :t); ${status}
     insert into dp_log (n, note) select id, :t from dp_item where price is not null; ${status}
     update dp_item set name = t, price = price * 1.1 where stock > 0; ${status}
     delete from dp_item where id > 9; ${status} delete from dp_item where id > 2; ${status}`,
  ),
  'NULL variables in changes': once(
    'p decimal(7,2); t varchar(5); n smallint;',
    `update dp_item set price = :p, name = :t where id = 1; ${status} delete from dp_item where price = :p; ${status}
     update dp_item set stock = :n; ${status} insert into dp_item values (9, :t, :p, :n); ${status}`,
  ),
  'a singleton SELECT with FIRST, DISTINCT and OFFSET': once(
    'k integer;',
    `select first 2 id into :k from dp_item order by id desc; ${say('k')} select distinct stock into :k from dp_item order by stock; ${say('k')}
     select id into :k from dp_item order by id offset 2; ${say('k')}`,
  ),
  'a singleton SELECT that fails spares the caller’s work': once(
    'k integer;',
    `select int4(name) into :k from dp_item; ${status}`,
  ),
  FOR: once('k integer;', `${each(`${status} ${log(':k')}`)} ${status} ${say('k')}`),
  'FOR over no rows': once(
    'k integer;',
    `k = 9; ${each('message 1;', 'where id > 9')} ${status} ${say('k')}`,
  ),
  'FOR loops within each other, with labels': once(
    'k, j integer;',
    `a: ${each(`b: for select id into :j from dp_item where id > :k order by id do
        if j = 4 then endloop b; endif; if k = 2 then endloop a; endif; ${say('k * 10 + j')} endfor;`)} ${status}`,
  ),
  'FOR starts again after ENDLOOP': once(
    'i, k integer not null;',
    `i = 0; while i < 2 do i = i + 1; ${each(`message :k; if k = 2 then endloop; endif;`)} endwhile;`,
  ),
  'FOR while its table changes': once(
    'k integer;',
    each('update dp_item set stock = :k where id = :k; delete from dp_item where id = :k + 2;'),
  ),
  'COMMIT in a FOR loop': once(
    'k, i integer not null;',
    `${each(`${log(':k')} commit; i = i + 1; if i > 6 then return 99; endif;`)} ${status} return :i;`,
  ),
  'ROLLBACK in a FOR loop': once(
    'k, i integer not null;',
    `${each(`message :k; rollback; i = i + 1; if i > 6 then return 99; endif;`)} ${status} return :i;`,
  ),
  'result rows': `
    create procedure dp_p (least integer) result row (integer, varchar(3), money) as
    declare k integer; t varchar(12); p decimal(7,2);
    begin for select id, name, price into :k, :t, :p from dp_item where id >= :least order by id do return row (:k, :t, :p * 2); endfor; end;
    execute procedure dp_p (least = 1); execute procedure dp_p (least = 9)`,
  'named result rows, among changes and messages': `
    create procedure dp_p result row r (k integer not null, label char(4)) as declare ${said}
    begin ${log(1)} return row (1, 'one'); message 1; return row (2.7, null); ${log(2)} return 5; end;
    execute procedure dp_p`,
  'a table procedure in FROM': `
    create procedure dp_q (n integer) result row r (k integer) as begin return row (:n); return row (:n + 1); end;
    ${once('total, n integer;', `n = 4; select sum(k) into :total from dp_q (n = :n) x; ${say('total')}`)}`,
  'a SET OF parameter': `
    declare global temporary table session.dp_set (id integer not null) on commit preserve rows with norecovery;
    insert into session.dp_set values (2); insert into session.dp_set values (3);
    create procedure dp_p (chosen set of (id integer not null)) as declare n integer not null;
    begin delete from dp_item where id in (select c.id from chosen c); select sum(chosen.id) into :n from chosen; return :n; end;
    execute procedure dp_p (chosen = session.dp_set)`,
  'NULL in a NOT NULL result column': `
    create procedure dp_p result row (smallint not null, varchar(2) not null) as declare n integer; t varchar(2);
    begin return row (1, 'a'); return row (:n, :t); return row (4, 'b'); end;
    execute procedure dp_p`,
  'an error among result rows': `
    create procedure dp_p result row (integer) as begin return row (1); ${duplicate} return row (2); end;
    execute procedure dp_p`,
};
