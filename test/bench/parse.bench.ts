// Parsing: a large script, growth with size, a keystroke, and node-sql-parser on statements that both accept.
import assert from 'node:assert/strict';
import { Parser } from 'node-sql-parser';
import { parseScript, reparseScript } from '../../server/src/syntax';

const portable = (n) => [
  `select e.id, e.name, sum(s.amount) as total\nfrom employee e\n  join sale s on s.seller = e.id\nwhere e.dept = ${n} and s.note like 'a%'\ngroup by e.id, e.name\norder by 3 desc`,
  `insert into sale (id, seller, amount, note)\nvalues (${n}, 7, 12.50, 'sale ${n}')`,
  `update employee\nset pay = case when pay < 100 then pay * 1.1 else pay end\nwhere id in (select seller from sale where amount > ${n})`,
  `create table t${n} (\n  id integer not null primary key,\n  title varchar(40)\n)`,
  `delete from sale where id = ${n}`,
];
const procedure = (n) =>
  `create procedure p${n} (a integer not null) as\ndeclare\n  i integer not null;\nbegin\n  -- count up\n  while i < a do\n    i = i + 1;\n  endwhile;\n  return :i;\nend`;

function scriptOf(lines) {
  const block = (n) => `${[...portable(n), procedure(n)].join(';\n')};\n`;
  const blocks = Math.ceil(lines / (block(0).split('\n').length - 1));
  return Array.from({ length: blocks }, (_, n) => block(n)).join('');
}

function timesOf(count, work) {
  return Array.from({ length: count }, (_, round) => {
    const start = performance.now();
    work(round);
    return performance.now() - start;
  }).sort((a, b) => a - b);
}
const median = (count, work) => timesOf(count, work)[count >> 1];

const [small, large] = [scriptOf(10_000), scriptOf(100_000)];
const cold = median(1, () => assert.equal(parseScript(large).errors.length, 0));
const [smallMs, largeMs] = [small, large].map((text) => median(5, () => parseScript(text)));

let script = parseScript(small);
const at = small.indexOf('i = i + 1;', small.length / 2);
const typed = 'if i > 3 then message 12; endif; '.repeat(5);
const keys = timesOf(typed.length, (count) => {
  script = reparseScript(script, small.slice(0, at) + typed.slice(0, count + 1) + small.slice(at));
});

// A quote with no partner turns every string below it inside out, so all of that is parsed again.
const quote = median(5, (round) => {
  script = reparseScript(script, small.slice(0, at) + (round % 2 ? '' : "'") + small.slice(at));
});

const shared = Array.from({ length: 100 }, (_, n) => portable(n)).flat();
const rival = new Parser();
const theirs = median(5, () => shared.forEach((sql) => rival.astify(sql)));
const ours = median(5, () => shared.forEach((sql) => assert.equal(parseScript(sql).errors.length, 0)));

const row = (ms, ratio = '') => ({ ms: Number(ms.toFixed(2)), ratio });
console.table({
  '100,000 lines, first parse': row(cold),
  '10,000 lines': row(smallMs),
  '100,000 lines': row(largeMs, `${(largeMs / smallMs).toFixed(1)} × 10,000 lines`),
  'a keystroke in 10,000 lines, median': row(
    keys[keys.length >> 1],
    `1/${Math.round(smallMs / keys[keys.length >> 1])} of a parse`,
  ),
  'a keystroke, 95th percentile': row(keys[Math.floor(keys.length * 0.95)]),
  'a lone quote in 10,000 lines': row(quote),
  '500 statements, node-sql-parser': row(theirs),
  '500 statements, ours': row(ours, `${(theirs / ours).toFixed(1)} × as fast`),
});
