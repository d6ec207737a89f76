// Scripts of any length, in which each statement has names to resolve.

/** Statements that node-sql-parser accepts too. */
export const portable = (n) => [
  `create table sale${n} (\n  id integer not null primary key,\n  seller integer,\n  amount decimal(9,2),\n  note varchar(40)\n)`,
  `select e.id, e.name, sum(s.amount) as total\nfrom employee e\n  join sale${n} s on s.seller = e.id\nwhere e.dept_id = ${n} and s.note like 'a%'\ngroup by e.id, e.name\norder by 3 desc`,
  `insert into sale${n} (id, seller, amount, note)\nvalues (${n}, 7, 12.50, 'sale ${n}')`,
  `update employee\nset pay = case when pay < 100 then pay * 1.1 else pay end\nwhere id in (select seller from sale${n} where amount > ${n})`,
  `delete from sale${n} where id = ${n}`,
];

const procedure = (n) =>
  `create procedure p${n} (a integer not null) as\ndeclare\n  i integer not null;\nbegin\n  -- count up\n  while i < a do\n    i = i + 1;\n  endwhile;\n  return :i;\nend`;

export function scriptOf(lines) {
  const block = (n) => `${[...portable(n), procedure(n)].join(';\n')};\n`;
  const blocks = Math.ceil(lines / (block(0).split('\n').length - 1));
  const head = 'create table employee (id integer, name varchar(40), dept_id integer, pay decimal(9,2));\n';
  return head + Array.from({ length: blocks }, (_, n) => block(n)).join('');
}
