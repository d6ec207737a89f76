// What every Session does, whatever is behind it.
import { error, message } from '../stand-in/stand-in';
import { call, commit, contracts, integer, rollback, sql, varchar } from './session-steps';

const ids = (...numbers) => numbers.map((number) => [String(number)]);
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);
const selects = (match, rows) => ({ match, columns: { id: 'integer' }, rows });
const changes = (match, rowCount = 1) => ({ match, rowCount });
const notANumber = error(0x100f, '22018', 'Not a number.');
const duplicate = error(0x1194, '23501', 'Duplicate key.');

const insert = (id) => sql('insert into contract_item (id) values (?)', integer(id));
const inserts = (id, transaction = 'open') => [insert(id), { rowCount: 1, transaction }, changes('insert')];
const holds = (...numbers) => [
  'select id from contract_item order by id',
  { rows: ids(...numbers) },
  selects('from contract_item', ids(...numbers)),
];
const long = 'é0123456789'.repeat(9000);
const slow =
  'select count(*) from contract_number a, contract_number b, contract_number c, contract_number d, contract_number e where a.id + b.id + c.id + d.id + e.id < 5';
const numbers = selects('from contract_number', ids(...upTo(200)));
const cursor = (text, options) => ({
  kind: 'openCursor',
  text,
  updatable: false,
  scrollable: false,
  ...options,
});
const fetch = (rows, from = undefined, offset = 0) => ({ kind: 'fetch', rows, at: from && { from, offset } });

const procedures = {
  contract_talk: `(n integer not null) as begin message 1 'first'; message 2 'second'; return :n; end`,
  contract_double: `(inout n integer) as begin n = n * 2; end`,
  contract_split: `(in n integer not null, out half integer, inout total integer) as
    begin half = n / 2; total = total + n; return 4; end`,
  contract_rows: `result row (integer) as declare i integer not null; begin i = 0;
    while i < 100 do i = i + 1; insert into contract_item (id) values (:i); return row (:i); endwhile; end`,
  contract_commit: `as begin commit; return 3; end`,
  contract_raise: `as begin raise error 100 'mine'; end`,
};

const schema = {
  setup: [
    'create table contract_item (id integer not null primary key, name varchar(20), notes long varchar)',
    'create table contract_number (id integer not null)',
    {
      kind: 'batch',
      items: upTo(200).map((id) => sql('insert into contract_number values (?)', integer(id))),
    },
    ...Object.entries(procedures).map(([name, rest]) => `create procedure ${name} ${rest}`),
  ],
  teardown: [
    ...Object.keys(procedures).map((name) => `drop procedure ${name}`),
    'drop table contract_item',
    'drop table contract_number',
  ],
};

contracts('a session', schema, {
  'returns rows, in which NULL is not the empty string': [
    [
      sql('insert into contract_item (id, name) values (?, ?)', integer(1), varchar('')),
      { rowCount: 1 },
      changes('insert'),
    ],
    [
      sql("insert into contract_item (id, name) values (2, ?) /* ? */ -- '?", varchar(null)),
      { rowCount: 1 },
      changes('insert'),
    ],
    [
      'select id, name from contract_item order by id',
      {
        names: ['id integer', 'name varchar'],
        rows: [
          ['1', ''],
          ['2', null],
        ],
        rowCount: 2,
        transaction: 'open',
      },
      {
        match: 'select',
        columns: { id: 'integer', name: 'varchar' },
        rows: [
          ['1', ''],
          ['2', null],
        ],
      },
    ],
  ],
  'gives the columns of a query that has no rows': [
    ['select id from contract_item', { names: ['id integer'], rows: [], rowCount: 0 }, selects('select', [])],
  ],
  'sends and fetches a long value whole': [
    [
      sql(
        'insert into contract_item (notes, id) values (?, ?)',
        { type: { name: 'long varchar' }, value: long },
        integer(1),
      ),
      { rowCount: 1 },
      changes('insert'),
    ],
    inserts(2),
    [
      'select name, notes, id from contract_item order by id',
      {
        rows: [
          [null, long, '1'],
          [null, null, '2'],
        ],
      },
      {
        match: 'select',
        columns: { name: 'varchar', notes: 'long varchar', id: 'integer' },
        rows: [
          [null, long, '1'],
          [null, null, '2'],
        ],
      },
    ],
  ],
  'goes on after an error, with the transaction whole': [
    inserts(1),
    [
      'select * from contract_missing',
      { status: 'error', ids: ['E_US0845'], sqlstates: ['42500'], transaction: 'open' },
      { match: 'missing', output: [error(0x845, '42500', 'No table.')] },
    ],
    [
      insert(1),
      { status: 'error', ids: ['E_US1194'], transaction: 'open' },
      { match: 'insert', output: [duplicate] },
    ],
    holds(1),
  ],
  'refuses a value that does not fit its type': [[insert('1.5'), { status: 'error' }], holds()],
  'commits and rolls back': [
    inserts(1),
    [commit, { transaction: 'none' }],
    inserts(2),
    [rollback, { transaction: 'none' }],
    holds(1),
    ['delete from contract_item', { rowCount: 1 }, changes('delete')],
    [commit, { transaction: 'none' }],
    [commit, { transaction: 'none' }],
  ],
  'rolls back to a savepoint, also one that starts the transaction': [
    [{ kind: 'savepoint', name: 'empty' }, { transaction: 'open' }],
    inserts(1),
    [{ kind: 'savepoint', name: 'one' }, {}],
    inserts(2),
    [{ kind: 'rollback', savepoint: 'one' }, { transaction: 'open' }],
    holds(1),
    [{ kind: 'rollback', savepoint: 'empty' }, { transaction: 'open' }],
    holds(),
  ],
  'commits each statement with autocommit on, and does not turn it on in a transaction': [
    inserts(1),
    [
      { kind: 'autocommit', on: true },
      { status: 'error', transaction: 'open' },
    ],
    [rollback, {}],
    [{ kind: 'autocommit', on: true }, { transaction: 'none' }],
    inserts(2, 'none'),
    [rollback, {}],
    holds(2),
    ['delete from contract_item', { rowCount: 1, transaction: 'none' }, changes('delete')],
  ],
  'describes a statement without running it': [
    inserts(1),
    [
      { kind: 'describe', text: 'select id from contract_item' },
      { names: ['id integer'], rows: [] },
      selects('prepare', []),
    ],
    [{ kind: 'describe', text: 'delete from contract_item' }, { names: undefined }, { match: 'prepare' }],
    holds(1),
  ],
  'stops at maxRows, and says so only if there were more': [
    inserts(1),
    [
      { ...sql('select id from contract_number order by id'), maxRows: 3 },
      { rows: ids(1, 2, 3), rowCount: 3, truncated: true, transaction: 'open' },
      numbers,
    ],
    [
      { ...sql('select id from contract_number'), maxRows: 200 },
      { rowCount: 200, truncated: undefined },
      numbers,
    ],
    holds(1),
  ],
  'stops at maxRows again and again in a transaction that only reads': upTo(3).map(() => [
    { ...sql('select 1 as id from contract_number a, contract_number b, contract_number c'), maxRows: 3 },
    { rows: ids(1, 1, 1), rowCount: 3, truncated: true, transaction: 'open' },
    selects('for readonly', ids(1, 1, 1, 1)),
  ]),
  'keeps a pending write when a query with maxRows fails on a row': [
    ["insert into contract_item (id, name) values (1, 'bolt')", {}, changes('insert')],
    [
      { ...sql('select int4(name) from contract_item'), maxRows: 10 },
      { status: 'error', transaction: 'open' },
      { match: 'for readonly', output: [notANumber], transaction: 'ends' },
      { match: 'int4', output: [notANumber] },
    ],
    holds(1),
  ],
  'cancels a query and a write, and keeps what came before': [
    inserts(1),
    [
      slow,
      { cancelAfterMs: 200, status: 'cancelled', errors: [], transaction: 'open' },
      { match: 'count', fault: 'stall' },
    ],
    [
      `insert into contract_item (id) ${slow}`,
      { cancelAfterMs: 200, status: 'cancelled', errors: [], transaction: 'open' },
      { match: 'count', fault: 'stall' },
    ],
    holds(1),
  ],
  "gives a procedure's messages in order, and its return status": [
    [
      call('contract_talk', { name: 'n', value: integer(7) }),
      { heard: ['message 1 first', 'message 2 second'], returnValue: 7 },
      { match: 'contract_talk', output: [message(1, 'first'), message(2, 'second')], returnValue: 7 },
    ],
  ],
  'gives back arguments that are passed by reference': [
    [
      call('contract_double', { name: 'n', value: integer(21), byReference: true }),
      { out: { n: '42' }, rows: [] },
      selects('double', ids(42)),
    ],
    [
      call('contract_double', { value: integer(null), byReference: true }),
      { out: { 1: null } },
      selects('double', [[null]]),
    ],
  ],
  'takes IN, OUT and INOUT arguments in one call': [
    [
      call(
        'contract_split',
        { name: 'total', value: integer(100), byReference: true },
        { name: 'n', value: integer(8) },
        { name: 'half', value: integer(null), byReference: true },
      ),
      { out: { total: '108', half: '4' }, returnValue: 4 },
      { match: 'split', columns: { a: 'integer', b: 'integer' }, rows: [['108', '4']], returnValue: 4 },
    ],
  ],
  'keeps all the writes of a procedure whose rows are cut': [
    [
      { ...call('contract_rows'), maxRows: 2 },
      { rows: ids(1, 2), truncated: true, transaction: 'open' },
      selects('contract_rows', ids(...upTo(100))),
    ],
    holds(...upTo(100)),
  ],
  'knows that a COMMIT in a procedure has ended the transaction': [
    inserts(1),
    [
      call('contract_commit'),
      { returnValue: 3, transaction: 'none' },
      { match: 'contract_commit', returnValue: 3, transaction: 'ends' },
    ],
    [rollback, {}],
    holds(1),
    ['delete from contract_item', {}, changes('delete')],
    [commit, {}],
  ],
  'reports RAISE ERROR with no identifier': [
    [
      call('contract_raise'),
      { status: 'error', ids: [''], sqlstates: ['50009'] },
      { match: 'raise', output: [error(100, '50009', 'mine')] },
    ],
  ],
  'runs a batch, with a result for each item, past those that fail': [
    [
      {
        kind: 'batch',
        items: [
          insert(1),
          insert(1),
          insert('x'),
          insert(2),
          sql("update contract_item set name = 'a'"),
          ...[5, 6, 7].map((n) => call('contract_talk', { name: 'n', value: integer(n) })),
        ],
      },
      { status: 'error', items: [1, 'error', 'error', 1, 2, 5, 6, 7], transaction: 'open' },
      changes('insert'),
      { match: 'insert', output: [duplicate] },
      changes('insert'),
      changes('update', 2),
      ...[5, 6, 7].map((returnValue) => ({ match: 'contract_talk', returnValue })),
    ],
    holds(1, 2),
  ],
  'runs what cannot be batched one at a time, in its place': [
    [
      {
        kind: 'batch',
        items: [
          insert(1),
          insert(2),
          sql('select id from contract_item'),
          call('contract_double', { name: 'n', value: integer(1), byReference: true }),
          insert(3),
          sql('delete from contract_item where id < 3'),
        ],
      },
      { items: [1, 1, 2, 0, 1, 2] },
      changes('insert'),
      changes('insert'),
      selects('select', ids(1, 2)),
      { ...selects('double', ids(2)), returnValue: 0 },
      changes('insert'),
      changes('delete', 2),
    ],
    holds(3),
  ],
  'keeps a plain cursor in its place when it is asked to scroll or to write': [
    [cursor('select id from contract_number order by id'), {}, numbers],
    [fetch(2), { rows: ids(1, 2) }],
    [fetch(1, 'first', 1), { status: 'error', rows: [] }],
    [
      { kind: 'changeRow', change: 'delete', text: 'delete from contract_number' },
      { status: 'error', transaction: 'open' },
      { match: 'delete', output: [error(0x8a0, '42000', 'Read-only cursor.')] },
    ],
    [fetch(1), { rows: ids(3) }],
  ],
  'moves a scrollable cursor to any row': [
    [
      cursor('select id from contract_number order by id', { scrollable: true }),
      { names: ['id integer'], transaction: 'open' },
      numbers,
    ],
    [fetch(2), { rows: ids(1, 2), position: 2 }],
    [fetch(3, 'first', 100), { rows: ids(100, 101, 102), position: 102 }],
    [fetch(1, 'current', -2), { rows: ids(100), position: 100 }],
    [fetch(1, 'last', -1), { rows: ids(200), position: 200 }],
    [fetch(5), { rows: [] }],
    [fetch(5, 'last', -2), { rows: ids(199, 200) }],
    [fetch(0, 'first', 0), { rows: [] }],
    [fetch(150), { rows: ids(...upTo(150)) }],
    [fetch(0, 'first', 7), { rows: [], position: 6 }],
    [fetch(1), { rows: ids(7) }],
    [commit, { transaction: 'none' }],
    [fetch(1), { status: 'error' }],
  ],
  "updates and deletes a cursor's current row": [
    inserts(1),
    inserts(2),
    [
      cursor('select id from contract_item where id = 1', { updatable: true }),
      {},
      selects('for update', ids(1)),
    ],
    [fetch(1), { rows: ids(1) }],
    [
      {
        kind: 'changeRow',
        change: 'update',
        text: 'update contract_item set id = ?',
        parameters: [integer(9)],
      },
      { rowCount: 1 },
      changes('update'),
    ],
    [{ kind: 'closeCursor' }, {}],
    [
      cursor('select id from contract_item where id = 2', { updatable: true }),
      {},
      selects('for update', ids(2)),
    ],
    [fetch(1), { rows: ids(2) }],
    [
      { kind: 'changeRow', change: 'delete', text: 'delete from contract_item' },
      { rowCount: 1 },
      changes('delete'),
    ],
    [{ kind: 'closeCursor' }, {}],
    holds(9),
  ],
});
