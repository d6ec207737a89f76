import { duplicate, log, once, said, say, status } from './case';

export const flow = {
  'no RETURN gives 0': once('', log(1)),
  'RETURN with nothing, a constant and a variable': `
    create procedure dp_p (k integer not null) as
    begin if k = 0 then return; elseif k = 1 then return -7; endif; return :k; end;
    execute procedure dp_p (k = 0); execute procedure dp_p (k = 1); execute procedure dp_p (k = 2147483647)`,
  'braces, equals signs and colons': `
    create procedure dp_p (a = integer not null) = declare b = integer not null; { b := :a + 1; :b = b * 2; return b };
    execute procedure dp_p (a = 4)`,
  'comments and letter case': `
    CREATE PROCEDURE DP_P (Amount INTEGER NOT NULL) AS DECLARE "two words" integer not null;
    BEGIN "two words" = AMOUNT /* a ? here */ + -- 5 and :amount
      1; RETURN :"two words"; END;
    execute procedure dp_p (amount = 1)`,
  'IF, ELSEIF and ELSE': `
    create procedure dp_p (pay money) as begin
      if pay is null then return 0; elseif pay < 10 then return 1;
      elseif pay between 10 and 50 then return 2; else return 3; endif;
    end;
    execute procedure dp_p; execute procedure dp_p (pay = 9.99); execute procedure dp_p (pay = 50); execute procedure dp_p (pay = 51)`,
  'an unknown condition is not true': once(
    'n integer;',
    `if n = 1 then message 'equal'; elseif not (n = 1) then message 'unequal'; else message 'neither'; endif;
     while n < 1 do message 'turn'; endloop; endwhile;
     if n = 1 or 1 = 1 then message 'or'; endif;`,
  ),
  'LIKE, IN and BETWEEN in conditions': once(
    't, pattern varchar(10);',
    `t = 'a_c'; pattern = 'a%';
     if t like :pattern then message 1; endif; if t like 'a!_c' escape '!' then message 2; endif;
     if t in ('x', 'a_c') then message 3; endif; if t not between 'b' and 'c' then message 4; endif;
     if t = 'a_c  ' then message 5; endif;`,
  ),
  'a boolean as a condition': once(
    'b boolean;',
    `b = true; if b = true then message 1; endif; b = false; if b is not true then message 2; endif;
     if b is false then message 3; endif; b = null; if b is unknown then message 4; endif;`,
  ),
  WHILE: once('i integer not null;', `i = 0; while i < 3 do i = i + 1; ${log(':i')} endwhile; return :i;`),
  'nested loops with labels': once(
    'i, j, hits integer not null;',
    `i = 0; outside: while i < 9 do i = i + 1; j = 0;
       inside: repeat j = j + 1;
         if j > i then endloop inside; endif; if i = 4 then endloop outside; endif; hits = hits + 1;
       until j < 9 endrepeat;
     endwhile; ${say('i * 100 + j')} return :hits;`,
  ),
  'LEAVE without a label leaves the inner loop': once(
    'i, j integer not null;',
    'i = 0; a: while i < 3 do i = i + 1; while j < 99 do j = j + 1; leave; endwhile; endwhile; return :j;',
  ),
  'RETURN from within loops': once(
    'i, k integer not null;',
    'i = 0; while i < 5 do i = i + 1; for select id into :k from dp_item order by id do if k = 2 then return :k; endif; endfor; endwhile;',
  ),
  'MESSAGE with a number, a text and both': once(
    'n integer not null; c char(6) not null;',
    `n = 12; c = 'pad'; message 'it''s'; message 7; message 8 'both'; message :n :c; message n; message '';`,
  ),
  'MESSAGE with a destination': once(
    '',
    `message 1 'session' with destination = (session); message 2 'a test of the log' with destination = (error_log); message 3;`,
  ),
  'the status at the start, and after plain statements': once(
    'n integer;',
    `${status} n = 1; ${status} message 1; ${status}`,
  ),
  'conditions leave the status alone': once(
    '',
    `update dp_item set stock = 1; if iirowcount = 4 then ${status} endif;
     update dp_item set stock = 2; if iirowcount = 0 then message 1; else ${status} endif;
     update dp_item set stock = 3; if iirowcount = 0 then message 1; endif; ${status}
     update dp_item set stock = 4; while 1 = 0 do message 1; endwhile; ${status}
     repeat update dp_item set stock = 5; until 1 = 0 endrepeat; ${status}`,
  ),
  'ENDLOOP leaves the status alone': once(
    '',
    `message 1; while 1 = 1 do update dp_item set stock = 6; endloop; endwhile; ${status}`,
  ),
  'the status after MESSAGE': once(
    'n integer;',
    `update dp_item set stock = 6; message 1; ${status} ${duplicate} message 2; ${status}`,
  ),
  'database events': `
    create dbevent dp_event;
    create procedure dp_p as declare ${said} begin
      register dbevent dp_event; ${status} s = 'text'; raise dbevent dp_event :s; ${status} remove dbevent dp_event; ${status}
    end;
    execute procedure dp_p`,
  'COMMIT keeps the work so far, and the caller’s': once('', `${log(1)} commit; ${status} ${log(2)}`),
  'ROLLBACK undoes the caller’s work too': once('', `${log(1)} rollback; ${status} ${log(2)}`),
  'COMMIT in a WHILE loop': once(
    'i integer not null;',
    `i = 0; while i < 2 do i = i + 1; ${log(':i')} commit; endwhile; ${log(9)} rollback;`,
  ),
  'REPEAT runs once, and then while its condition is true': once(
    'i integer not null; n integer;',
    `i = 0; repeat i = i + 1; until i > 5 endrepeat; message :i; repeat i = i * 2; until i < 40 endrepeat; message :i;
     repeat i = i + 1; until n = 1 endrepeat; return :i;`,
  ),
};
