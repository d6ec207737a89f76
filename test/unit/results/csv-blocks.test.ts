// The quick way from a block to CSV gives the very bytes that decoding each value gives.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { cellBlock, readBlock, textBlock } from '../../../native-bridge/src/codecs/block';
import { charsetOf } from '../../../native-bridge/src/codecs/charsets';
import { encodeCell } from '../../../native-bridge/src/codecs/parameter';
import { columnOf } from '../../../native-bridge/src/codecs/wire-types';
import { csvBlockWriter } from '../../../server/src/results/formats/csv-blocks';
import { csvWriter } from '../../../server/src/results/formats/delimited';
import { parseType } from '../../../server/src/syntax';
import { plainFormat } from '../../../session/src/values';
import recorded from '../../contract/recorded/types-10.1.json';
import { columnsOf } from './stored';

function assertSame(columns, block, format = plainFormat) {
  const reader = readBlock(columns, block, format);
  for (const guardFormulas of [false, true]) {
    const writer = csvWriter(columns, { guardFormulas });
    const lines = Array.from({ length: block.rows }, (_, row) => writer.row(reader.row(row)));
    const quick = csvBlockWriter(columns, format, { guardFormulas })(block);
    assert.deepEqual(
      quick.toString('latin1').split('\n'),
      charsetOf('UTF8').encode(lines.join('')).toString('latin1').split('\n'),
    );
  }
}

const columnFor = (wire) => columnOf({ name: 'c', nullable: true, ...wire });
const wireOf = (type) => encodeCell({ type: parseType(type), value: null }, plainFormat).wire;
const sample = (arbitrary) => fc.sample(arbitrary, { seed: 1, numRuns: 4000 });
const assertCells = (type, cells, format?) =>
  assertSame([columnFor(wireOf(type))], cellBlock(cells.map((cell) => [cell])), format);
const bytesOf = (Type) => (value) => new Uint8Array(Type.of(value).buffer);

test(`every type, as ${recorded.server} sent it`, () => {
  const cells = Object.values(recorded.cells);
  const row = cells.map(({ hex }) => Buffer.from(hex, 'hex'));
  assertSame(
    cells.map(({ wire }) => columnFor(wire)),
    cellBlock([row, row.map(() => null), row]),
  );
});

const fractions = fc
  .tuple(fc.integer(), fc.integer({ min: -12, max: 8 }))
  .map(([digits, power]) => Number(`${digits}e${power}`));
const nearPowers = fc
  .tuple(fc.integer({ min: -8, max: 22 }), fc.integer({ min: -12, max: 12 }))
  .map(([power, off]) => 10 ** power * (1 + off * 1e-7));
const numbers = {
  integer1: fc.integer().map(bytesOf(Int8Array)),
  smallint: fc.integer().map(bytesOf(Int16Array)),
  integer: fc.integer().map(bytesOf(Int32Array)),
  bigint: fc
    .tuple(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(0n, 63n), fc.bigInt(0n, 40n))
    .map(([n, right, left]) => bytesOf(BigInt64Array)((n >> right) << left)),
  float: fc.oneof(fc.double(), fractions, nearPowers).map(bytesOf(Float64Array)),
  float4: fc.oneof(fc.float(), fractions, nearPowers).map(bytesOf(Float32Array)),
  money: fc
    .oneof(fc.integer({ min: -1e14, max: 1e14 }), fc.integer({ min: -200, max: 200 }), fc.double())
    .map(bytesOf(Float64Array)),
};

for (const [type, cells] of Object.entries(numbers)) test(type, () => assertCells(type, sample(cells)));

test('decimals of every scale', () => {
  for (const [precision, scale] of [
    [1, 0],
    [1, 1],
    [4, 4],
    [12, 2],
    [39, 0],
    [39, 39],
  ]) {
    const digits = fc.string({ unit: fc.constantFrom(...'000159'), maxLength: precision, size: 'max' });
    const packed = fc
      .tuple(digits, fc.constantFrom(...'cdbf'))
      .map(([text, sign]) => Buffer.from(text.padStart(precision | 1, '0') + sign, 'hex'));
    assertCells(`decimal(${precision},${scale})`, sample(packed));
  }
});

test('dates, also while the clocks change', () => {
  const change = Date.UTC(2024, 9, 27, 1);
  const zoneRules = {
    standard: 3600,
    changes: [
      [change / 1000 - 1e7, 7200],
      [change / 1000, 3600],
    ],
  };
  const moments = sample(
    fc.oneof(fc.integer({ min: -6e13, max: 2.5e14 }), fc.integer({ min: change - 2e8, max: change + 2e8 })),
  );
  const lengths = {
    ansidate: [10],
    ingresdate: [10, 19, 23],
    'timestamp(3)': [19, 23],
    'timestamp(0)': [19],
    'timestamp(6) with local time zone': [23],
  };
  for (const [type, cuts] of Object.entries(lengths)) {
    const values = moments.map((moment, at) =>
      new Date(moment).toISOString().slice(0, cuts[at % cuts.length]),
    );
    const cells = values.map((value) => encodeCell({ type: parseType(type), value }, plainFormat).bytes);
    for (const zone of [{}, { zoneRules }, { timeZone: 'NOWHERE' }])
      assertCells(type, cells, { ...plainFormat, ...zone });
  }
});

test('text of any bytes, in UTF-8 and in another character set', () => {
  const parts = [...'aaaaaa  ,;"\n\r\t=-é\u00a0\uff1d😀\ufffd']
    .map((part) => Buffer.from(part))
    .concat(Buffer.of(0xe9));
  const cells = sample(
    fc.array(fc.constantFrom(...parts), { maxLength: 5 }).map((some) => Buffer.concat(some)),
  );
  cells.push(Buffer.alloc(200_000, 'a,'), Buffer.alloc(300_000, '"'));
  for (const charset of ['UTF8', 'WIN1252']) assertCells('varchar(20)', cells, { ...plainFormat, charset });
  assertSame(columnsOf('c varchar'), cellBlock(cells.map((cell) => [cell])));
});

test('a range of a block, in which a negative number is no formula', () => {
  const block = textBlock([
    ['a', '1', 'b'],
    ['c', '-2', '-d'],
    ['e', null, ''],
  ]);
  let count = 0;
  const write = csvBlockWriter(columnsOf('a varchar', 'n integer', 'b varchar'), plainFormat, {
    guardFormulas: true,
    guarded: () => count++,
  });
  assert.deepEqual(
    [String(write(block, { firstRow: 1, rows: 2, firstColumn: 1, columns: 2 })), count],
    [`-2,'-d\n,""\n`, 1],
  );
});
