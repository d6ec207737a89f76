// examples/library gives the same answers in the sandbox and on Ingres.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { cli } from '../cli';
import { databases } from '../targets';

const cwd = join(__dirname, '../../examples/library');
const search = readFileSync(join(cwd, 'search.sql'), 'utf8')
  .replace(':author', "'Dickens'")
  .replace(':since', '1860');

for (const { label, options, skip, live } of databases) {
  test(`the library on ${label}`, { skip }, async () => {
    const files = [
      'install.sql',
      'front-desk.sql',
      '-',
      'reports.sql',
      ...(live ? ['server-only.sql'] : []),
      'uninstall.sql',
    ];
    const login = options.user ? ['--user', options.user] : [];
    // A second install shows that nothing was left behind.
    const args = [
      'run',
      ...files,
      'install.sql',
      'uninstall.sql',
      '--format',
      'json',
      '--target',
      options.target,
      ...login,
    ];
    const run = await cli(args, { cwd, input: search, env: { INGRES_PASSWORD: options.password } });
    const statements = run.json();
    assert.deepEqual(
      statements.flatMap(({ errors }) => errors),
      [],
    );
    assert.equal(run.status, 0, run.stderr);

    const [overdue, shelves, reminders, found, items, authors, members] = statements.flatMap(({ rows }) =>
      rows ? [rows] : [],
    );
    assert.deepEqual(overdue, [
      ['1001', "Tom O'Neill", 'Bleak House', '17'],
      ['1002', 'Priya Raman', 'The Moonstone', '3'],
    ]);
    assert.deepEqual(
      statements
        .filter(({ out }) => out && Object.keys(out).length > 0)
        .map(({ returnValue, out }) => [returnValue, out]),
      [
        [1, { loan_no: null }],
        [0, { fine: '3.00' }],
        [0, { loan_no: '1007' }],
      ],
    );
    assert.deepEqual(shelves, [
      ['Bleak House', '2', '2'],
      ['North and South', '2', '1'],
    ]);
    assert.deepEqual(reminders, [['Priya Raman', 'Please bring back The Moonstone. It is 3 days late.']]);
    assert.deepEqual(found, [['Great Expectations', 'Charles Dickens', '1861', '2']]);
    assert.equal(items.length, 7);
    assert.deepEqual(authors[0], ['Charles Dickens', '3']);
    assert.deepEqual(members.at(-1), ["Tom O'Neill", '1', '1.20']);
    if (live) assert.match(statements.map(({ trace }) => trace).join(''), /QUERY PLAN[^]*LOCK:/);
  });
}

test('the checker finds only the mistake that the tour makes on purpose', async () => {
  const files = [
    '../tour.sql',
    'install.sql',
    'schema.sql',
    'procedures.sql',
    'front-desk.sql',
    'reports.sql',
    'server-only.sql',
  ];
  const found = (await cli(['check', ...files, '--format', 'json'], { cwd }))
    .json()
    .flatMap(({ diagnostics }) => diagnostics);
  assert.deepEqual(
    found.map(({ code }) => code),
    ['unknown-column'],
  );
  assert.match(found[0].message, /stok/);
});
