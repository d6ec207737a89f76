import { duplicate, log, once, said, say, status } from './case';

const callee = (header, body) => `create procedure dp_q ${header} as declare ${said} begin ${body} end;`;

export const calls = {
  'a call alone, with INTO and in an assignment': `
    ${callee('(a integer not null, b integer not null)', 'a = a + b; return :a;')}
    ${once(
      'r smallint; t varchar(5);',
      `execute procedure dp_q (a = 1); ${status} execute procedure dp_q (a = 1, b = 2) into :r; ${say('r')}
       r = execute procedure dp_q (a = r * 10, b = :r); ${status} ${say('r')}`,
    )}`,
  'positional arguments': `
    ${callee('(a integer, b varchar(5), out c integer)', `${say('b')} c = a + 1;`)}
    ${once('n integer;', `execute procedure dp_q (1, 'x', n); ${say('n')}`)}`,
  'the status in a callee, and after it': `
    ${callee('', `${status} update dp_item set stock = 1;`)}
    ${once('', `update dp_item set stock = 2; execute procedure dp_q; ${status}`)}`,
  'OUT and INOUT between procedures': `
    ${callee('(in a integer, out b integer, inout c decimal(6,2))', `${say('b')} a = 0; b = 20; c = c / 3;`)}
    ${once('x, y integer; z decimal(4,1);', `x = 1; y = 2; z = 5; execute procedure dp_q (a = x, b = y, c = :z); ${['x', 'y', 'z'].map(say).join(' ')}`)}`,
  BYREF: `
    ${callee('(a integer, b integer)', 'a = a + 1; b = b + 1;')}
    ${once('x, y integer;', `x = 1; y = 1; execute procedure dp_q (a = byref(x), b = y); ${say('x')} ${say('y')}`)}`,
  'BYREF beside OUT': `
    ${callee('(a integer, out b integer, inout c integer)', 'a = 5; b = 6; c = 7;')}
    ${once('x, y, z integer;', `x = 1; y = 1; z = 1; execute procedure dp_q (a = byref(x), b = y, c = z); ${['x', 'y', 'z'].map(say).join(' ')}`)}`,
  'an OUT value that does not fit': `
    ${callee('(out a integer)', `${log(1)} a = 99999; return 4;`)}
    ${once('x smallint; r integer;', `x = 1; r = execute procedure dp_q (a = x); ${status} ${say('x')} ${say('r')}`)}`,
  'a mandatory parameter that is left out': `
    ${callee('(a integer not null not default)', 'message 1;')} ${once('', `${log(1)} execute procedure dp_q; ${status} ${log(2)}`)}`,
  'an error in a callee undoes the caller’s work too': `
    ${callee('', `${log(2)} ${duplicate} ${status} ${log(3)} return 5;`)}
    ${once('r integer not null;', `${log(1)} r = execute procedure dp_q; ${status} ${log(4)} return :r;`)}`,
  'an error as a callee’s last statement': `
    ${callee('', `${log(2)} ${duplicate}`)} ${once('', `${log(1)} execute procedure dp_q; ${status} ${log(3)}`)}`,
  'an error in the caller after a call': `
    ${callee('', log(2))} ${once('', `${log(1)} execute procedure dp_q; ${log(3)} ${duplicate} ${log(4)}`)}`,
  'RAISE ERROR in a callee': `
    ${callee('', `${log(2)} raise error 9 'inner'; return 1;`)}
    ${once('r integer not null;', `${log(1)} r = execute procedure dp_q; ${status} ${log(3)} return :r;`)}`,
  'COMMIT in a callee': `
    ${callee('', `${log(2)} commit; ${log(3)}`)} ${once('', `${log(1)} execute procedure dp_q; ${log(4)}`)}`,
  'ROLLBACK in a callee': `
    ${callee('', `${log(2)} rollback; ${log(3)}`)} ${once('', `${log(1)} execute procedure dp_q; ${log(4)}`)}`,
  'calls in a FOR loop': `
    ${callee('(k integer)', log(':k'))}
    ${once('k integer;', `for select id into :k from dp_item order by id do execute procedure dp_q (k = k); ${status} endfor;`)}`,
  'an error in a callee in a FOR loop': `
    ${callee('(k integer)', `${log(':k')} if k = 2 then ${duplicate} endif;`)}
    ${once(
      'k, i integer not null;',
      `for select id into :k from dp_item order by id do
        i = i + 1; if i > 6 then return 99; endif; execute procedure dp_q (k = k); endfor; return :i;`,
    )}`,
  recursion: `
    create procedure dp_p (n integer not null) as declare r integer not null;
    begin if n <= 1 then return 1; endif; r = execute procedure dp_p (n = n - 1); r = r * n; return :r; end;
    execute procedure dp_p (n = 6); execute procedure dp_p (n = 13)`,
  'recursion past the limit': `
    create procedure dp_p (n integer not null) as declare r integer not null;
    begin r = n; if n < 30 then r = execute procedure dp_p (n = n + 1); endif; return :r; end;
    execute procedure dp_p (n = 1)`,
  'arguments that fail': `
    ${callee('(a integer not null)', 'message 1;')}
    ${once('n integer; t varchar(3);', `t = 'x'; ${['a = n', 'a = t', 'a = int4(t)', 'b = 1'].map((each, n) => `${log(n + 1)} execute procedure dp_q (${each}); ${status}`).join(' ')} ${log(9)}`)}`,
  'a call leaves the status alone': `
    ${callee('(a integer)', 'delete from dp_log;')}
    ${once('r integer;', `update dp_item set stock = 1; r = execute procedure dp_q (a = r + 1); ${status} ${duplicate} execute procedure dp_q; ${status}`)}`,
  'OUT parameters of a callee start as zero or blank': `
    ${callee('(out t varchar(4), out n integer, out spare integer)', `${['t', 'n', 'spare'].map(say).join(' ')}`)}
    ${once('t varchar(4); n integer;', `t = 'x'; execute procedure dp_q (t = t, n = n); ${say('n')}`)}`,
  'a second call starts afresh': `
    create procedure dp_q (out n integer) as declare ${said} own integer; begin ${say('n')} ${say('own')} n = 5; own = 6; end;
    ${once('n integer;', 'execute procedure dp_q (n = n); execute procedure dp_q (n = n);')}`,
};
