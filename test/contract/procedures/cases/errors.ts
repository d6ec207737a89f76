import { duplicate, log, once, say, status } from './case';

const guard = 'i = i + 1; if i > 6 then return 99; endif;';
const rule = (body) => `
  create procedure dp_q (k integer) as begin ${body} end;
  create rule dp_rule after update of dp_item execute procedure dp_q (k = new.id);`;

/** In the body `int4(t)` fails, with an error that a procedure survives. */
const failing = (body) =>
  once('t varchar(3); i integer not null;', `t = 'x'; ${log(1)} ${body} ${status} ${log(2)}`);

export const errors = {
  'an error undoes the work so far, and the procedure goes on': once(
    '',
    `${log(1)} ${duplicate} ${status} ${log(2)} return 3;`,
  ),
  'two errors': once('', `${log(1)} ${duplicate} ${log(2)} ${duplicate} ${log(3)}`),
  'an error in the last statement': once('', `${log(1)} ${duplicate}`),
  'an error after COMMIT': once('', `${log(1)} commit; ${log(2)} ${duplicate} ${status} ${log(3)}`),
  'an error after ROLLBACK': once('', `${log(1)} rollback; ${log(2)} ${duplicate} ${status} ${log(3)}`),
  'the error number lasts through a condition, and no further': once(
    '',
    `${duplicate} if iierrornumber > 0 then if iierrornumber > 0 then ${status} endif; endif; ${status}`,
  ),
  'an UPDATE that fails halfway': once(
    '',
    `update dp_item set id = 1; ${say('iierrornumber')} update dp_item set stock = stock + 1000; ${status}`,
  ),
  'a CHECK constraint': `
    create table dp_checked (n integer not null check (n > 0));
    ${once('', `${log(1)} insert into dp_checked values (0); ${status} ${log(2)}`)}`,
  'a foreign key': `
    create table dp_child (item integer references dp_item (id));
    ${once('', `${log(1)} insert into dp_child values (77); ${status} ${log(2)}`)}`,
  'an error in a SELECT': once(
    'k integer;',
    `k = 9; ${log(1)} select 1 / stock into :k from dp_item where id = 2; ${status} ${say('k')}`,
  ),
  'RAISE ERROR': once('', `${log(1)} raise error 50001 'Refused'; ${status} ${log(2)} return 1;`),
  'RAISE ERROR with variables, and without a text': once(
    'n integer not null;',
    `n = 7; s = 'why'; raise error :n :s; raise error 8; return -1;`,
  ),
  'an error in a WHILE loop': once(
    'i integer not null;',
    `i = 0; while i < 3 do i = i + 1; ${log(':i')} if i = 2 then ${duplicate} endif; endwhile; return :i;`,
  ),
  'an error in a FOR loop': once(
    'k, i integer not null;',
    `for select id into :k from dp_item order by id do ${guard} message :k; ${log(':k')}
       if k = 2 then ${duplicate} ${status} endif; message 'turn ends';
     endfor; ${status} return :i;`,
  ),
  'an error in a FOR loop over a table as it is stored': once(
    'k, i integer not null;',
    `for select id into :k from dp_item do ${guard} message :k; if k = 2 then ${duplicate} endif; endfor; ${status} return :i;`,
  ),
  'RAISE ERROR in a FOR loop': once(
    'k, i integer not null;',
    `for select id into :k from dp_item order by id do ${guard} message :k; raise error 1 'no'; endfor; ${status} return :i;`,
  ),
  'NULL into NOT NULL in a FOR loop': once(
    'k, i integer not null; p money not null;',
    `for select id, price into :k, :p from dp_item do ${guard} message :k; endfor; ${status} return :i;`,
  ),
  'OUT values after an error': `
    create procedure dp_p (out n integer) as begin n = 1; ${duplicate} n = n + 1; return 4; end;
    execute procedure dp_p`,
  'a rule’s procedure runs with the statement': `
    ${rule(`${log(':k')} message 'fired';`)} ${once('', `update dp_item set stock = 1 where id < 3; ${status}`)}`,
  'a rule that raises an error': `
    ${rule(`${log(':k')} raise error 50002 'Not that'; ${log(8)}`)}
    ${once('', `${log(7)} update dp_item set stock = 1 where id = 2; ${status} ${log(9)}`)}`,
  'an error in an assignment undoes changes too': failing('i = int4(t);'),
  'an error in the condition of IF': failing(
    `if int4(t) = 1 then message 'then'; else message 'else'; endif;`,
  ),
  'an error in the condition of ELSEIF': failing(
    `if i = 5 then message 1; elseif int4(t) = 1 then message 2; else message 3; endif;`,
  ),
  'an error in the condition of WHILE': failing(`while int4(t) = 1 do ${guard} endwhile;`),
  'an error in the condition of UNTIL': failing(`repeat ${guard} message :i; until int4(t) = 1 endrepeat;`),
  'an error in the query of a FOR loop': failing(
    'for select int4(name) into :i from dp_item do message 1; endfor;',
  ),
  'an error in an inner FOR loop ends the outer one too': failing(
    `for select id into :i from dp_item do message :i; for select id into :i from dp_item do i = int4(t); endfor; message 9; endfor;`,
  ),
  'a FOR loop after an error': failing(
    'i = int4(t); for select id into :i from dp_item do message :i; endfor;',
  ),
  'division by zero ends the call, and undoes its work': failing('if 1 / i = 1 then message 1; endif;'),
  'overflow ends the call, and spares what it committed': failing(
    `commit; ${log(3)} i = 99999; insert into dp_item values (9, 'a', 1, :i);`,
  ),
  'money overflow is an error like any other': once('m money;', `m = 999999999999.99; m = m * 10; ${status}`),
  'float overflow ends the call': once('f float;', `f = 1e300; f = f * f; ${status}`),
  'division by zero in a rule’s procedure': `
    ${rule('k = 1 / (k - 2);')} ${once('', `${log(7)} update dp_item set stock = 1 where id = 2; ${status} ${log(9)}`)}`,
};
