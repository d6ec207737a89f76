// An INSERT script that is made from a result gives the same rows again, and an IN list finds them.
import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import fc from 'fast-check';
import { readBlock } from '../../native-bridge/src/codecs/block';
import { inListWriter, insertWriter } from '../../server/src/results/formats/sql';
import { parseType } from '../../server/src/syntax';
import { needsLive, openLive } from '../targets';

const floats = fc
  .sample(
    fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc
        .tuple(fc.integer({ min: -1e15, max: 1e15 }), fc.integer({ min: -25, max: 25 }))
        .map(([digits, power]) => Number(`${digits}e${power}`)),
    ),
    { seed: 1, numRuns: 300 },
  )
  .filter((value) => Math.abs(value) > 1e-307)
  .map(String);

const samples = {
  bigint: ['-9223372036854775808', '9223372036854775807', null],
  'decimal(39,10)': ['-12345678901234567890123456789.0123456789', '0.0000000001'],
  money: ['-999999999999.99', '0.10'],
  float: [
    '0.1',
    '-1e+300',
    '1234567.123456789',
    '0.30000000000000004',
    '1.7976931348623157e+308',
    '1e-7',
    '123456789012345680000',
    '2.2250738585072014e-308',
    ...floats,
  ],
  float4: ['0.1', '1.2345678e-30', '16777216', '3.4028235e+38'],
  boolean: ['TRUE', 'FALSE'],
  'varchar(30)': ['', "it's -- \\g", 'a\r\nb\tc\0', 'é😀', 'a\udce9b'],
  'nvarchar(30)': ['', "é\\'😀\r"],
  'long varchar': ['a\r\nb'],
  'byte varying(8)': ['', '00FF'],
  ansidate: ['2024-02-29'],
  ingresdate: ['', '2024-02-29', '2024-02-03 13:05:09', '1 yrs 2 mos 3 days 4 hrs 5 mins 6 secs'],
  'time(3)': ['13:05:09.123'],
  'time with time zone': ['13:05:09+05:30'],
  'timestamp(9)': ['2024-02-29 13:05:09.123456789'],
  'timestamp(3) with time zone': ['2024-02-29 13:05:09.123-08:00'],
  'timestamp(3) with local time zone': ['2024-02-29 13:05:09.123'],
  'interval year to month': ['-1-02'],
  'interval day to second(3)': ['-3 04:05:06.789'],
};

describe('INSERT scripts on a live server', needsLive, () => {
  let session;
  before(async () => (session = await openLive()));
  after(() => session?.close());

  async function run(text, parameters?) {
    const result = { columns: [], rows: [] };
    const { errors } = await session.execute(
      { kind: 'sql', text, parameters },
      {
        columns: (columns) => (result.columns = columns),
        block(block) {
          const reader = readBlock(result.columns, block, session.server.format);
          for (let row = 0; row < block.rows; row++) result.rows.push(reader.row(row));
        },
      },
    );
    assert.deepEqual(
      errors.map(({ text }) => text),
      [],
      text,
    );
    return result;
  }

  for (const [type, values] of Object.entries(samples)) {
    test(type, async () => {
      await session.execute({ kind: 'rollback' });
      await run(`create table result_literals (n integer, "a value" ${type})`);
      for (const [n, value] of values.entries()) {
        await run(`insert into result_literals values (${n}, ?)`, [{ type: parseType(type), value }]);
      }
      const { columns, rows } = await run('select * from result_literals order by n');
      await run('delete from result_literals');
      const writer = insertWriter(columns, session.server.format, 'result_literals');
      for (const row of rows) await run(writer.row(row).slice(0, -2));
      assert.equal(rows.length, values.length);
      assert.deepEqual((await run('select * from result_literals order by n')).rows, rows);
      if (type.startsWith('long')) return;
      const inList = inListWriter(columns.slice(1), session.server.format);
      const listed = inList.head + rows.map((row) => inList.row(row.slice(1))).join('') + inList.tail();
      const found = await run(`select * from result_literals where "a value" in ${listed} order by n`);
      assert.deepEqual(
        found.rows,
        rows.filter(([, value]) => value !== null),
      );
    });
  }
});
