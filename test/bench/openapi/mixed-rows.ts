// Rows of ten mixed columns: a table on a live server, and replies like it for the stand-in.
import { commit, mustRun, run } from '../../contract/session-steps';

const columns = {
  id: [{ name: 'integer' }, 'int4(n)', (n) => n],
  account: [{ name: 'bigint' }, 'int8(n) * 7919000003', (n) => BigInt(n) * 7919000003n],
  quantity: [{ name: 'smallint' }, 'int2(mod(n, 500))', (n) => n % 500],
  price: [
    { name: 'decimal', precision: 12, scale: 2 },
    'decimal(n * 1.37, 12, 2)',
    (n) => (n * 1.37).toFixed(2),
  ],
  total: [{ name: 'money' }, 'money(n * 0.25)', (n) => n * 0.25],
  ratio: [{ name: 'float' }, 'float8(n) / 7', (n) => n / 7],
  code: [
    { name: 'char', length: 8 },
    "char('C' + varchar(mod(n, 9973)), 8)",
    (n) => `C${n % 9973}`.padEnd(8),
  ],
  name: [
    { name: 'varchar', length: 30 },
    "varchar('Customer number ' + varchar(n), 30)",
    (n) => `Customer number ${n}`,
  ],
  note: [
    { name: 'varchar', length: 40 },
    `case when mod(n, 4) = 0 then null else varchar('Left at door ' + varchar(mod(n, 97)) + ', signed', 40) end`,
    (n) => (n % 4 === 0 ? null : `Left at door ${n % 97}, signed`),
  ],
  placed: [
    { name: 'ansidate' },
    "ansidate(date('2015_01_01') + date('1 days') * mod(n, 3650))",
    (n) => new Date(Date.UTC(2015, 0, 1 + (n % 3650))).toISOString().slice(0, 10),
  ],
};

export const query = 'select * from bench_rows';
export const tenfoldQuery = 'select r.* from bench_rows r, bench_digit d';

export function mixedReplies(total) {
  const described = Object.entries(columns);
  const reply = {
    columns: Object.fromEntries(described.map(([name, [type]]) => [name, type])),
    rows: Array.from({ length: 1000 }, (_, row) =>
      described.map(([, [, , valueAt]]) => valueAt(row * 997)?.toString() ?? null),
    ),
  };
  return [
    { ...reply, match: tenfoldQuery, rowCount: total * 10 },
    { ...reply, match: query, rowCount: total },
  ];
}

export async function createMixedRows(session, total) {
  await dropMixedRows(session);
  const places = Array.from({ length: String(total - 1).length }, (_, place) => place);
  const number = places.map((place) => `d${place}.d * ${10 ** place}`).join(' + ');
  const digits = places.map((place) => `bench_digit d${place}`).join(', ');
  const values = Object.entries(columns).map(([name, [, expression]]) => `${expression} as ${name}`);
  await mustRun(
    session,
    'create table bench_digit (d integer not null)',
    ...Array.from({ length: 10 }, (_, digit) => `insert into bench_digit values (${digit})`),
    `create table bench_rows as select ${values} from (select ${number} as n from ${digits}) t
       where n < ${total} with structure = heap, nojournaling`,
    commit,
  );
}

export async function dropMixedRows(session) {
  for (const request of ['drop table bench_rows', 'drop table bench_digit', commit])
    await run(session, request);
}
