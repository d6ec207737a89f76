// The types that Ingres 10.1 lacks, through the library. Those that it has are in contract/types.test.ts.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHas, mustRun, run, sql } from '../contract/session-steps';
import { standIn } from './stand-in';

const point = '0101000000000000000000F03F0000000000000040';

for (const [name, value, sent] of [
  ['uuid', '123e4567-e89b-12d3-a456-426614174000', '123e4567e89b12d3a456426614174000'],
  ['ipv4', '192.0.2.1', 'c0000201'],
  ['ipv6', '2001:db8::1', '20010db8000000000000000000000001'],
  ['spatial', point, `1500${point.toLowerCase()}`],
]) {
  test(`${name} is read, and sent as a parameter`, async (t) => {
    const rows = [[value], [null]];
    const ingres = standIn({
      replies: [{ match: 'select', columns: { v: name }, rows }, { match: 'insert' }],
    });
    const session = await ingres.open();
    t.after(() => session.close());
    const read = await run(session, 'select v from t');
    assert.deepEqual([read.status, read.columns[0].type, read.rows], ['ok', { name }, rows]);
    await mustRun(session, sql('insert into t values (?)', { type: { name }, value }));
    assert.equal(ingres.journal().at(-1), `parameter ${sent}`);
  });
}

test('an unknown type shows as hex, and the columns beside it as they are', async (t) => {
  const columns = { id: 'integer', novel: 'unknown', name: 'varchar' };
  const rows = [
    ['1', '00BEEF', 'one'],
    ['2', null, 'two'],
  ];
  const session = await standIn({ replies: [{ match: 'select', columns, rows }] }).open();
  t.after(() => session.close());
  assertHas(await run(session, 'select * from t'), { status: 'ok', rows });
});
