// node --import tsx test/bench/results.bench.ts [ROWS]   Needs `npm run build`, for the worker.
import assert from 'node:assert/strict';
import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { textBlock } from '../../native-bridge/src/codecs/block';
import { arrangeRows } from '../../server/src/results/arrangement';
import { runJob } from '../../server/src/results/jobs/run-job';
import { readPage } from '../../server/src/results/row-source';
import { ResultStore } from '../../server/src/results/store';
import { StoredRows } from '../../server/src/results/stored-rows';
import { plainFormat } from '../../session/src/values';

const total = Number(process.argv[2] ?? 10_000_000);
const million = Math.min(total, 1_000_000);
const blockRows = 5000;
const columns = ['bigint', 'varchar', 'decimal', 'timestamp without time zone'].map((name, index) => ({
  name: `c${index}`,
  type: { name },
  nullable: true,
}));
const store = new ResultStore();
const table = {};

function rowAt(row) {
  const mixed = Math.imul(row, 0x9e3779b1) >>> 0;
  const moment = new Date(mixed * 500).toISOString().slice(0, 19).replace('T', ' ');
  return [String(mixed), `customer ${mixed.toString(36)}`, ((mixed % 1e7) / 100).toFixed(2), moment];
}

async function measure(name, work) {
  const stalls = monitorEventLoopDelay({ resolution: 5 });
  stalls.enable();
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  const result = await work();
  stalls.disable();
  const { user, system } = process.cpuUsage(cpu);
  table[name] = {
    ms: Math.round(performance.now() - start),
    'CPU ms': Math.round((user + system) / 1000),
    'longest stall ms': stalls.count > 0 ? Math.round(stalls.max / 1e6) : '',
    'peak MB so far': Math.round(process.resourceUsage().maxRSS / 1024),
  };
  return result;
}

async function pages(name, source) {
  const times = [];
  for (let step = 0; step <= 100; step++) {
    const start = performance.now();
    await readPage(source, { firstRow: Math.floor(((source.rows - 64) * step) / 100), rows: 64, firstColumn: 0, columns: 32 });
    times.push(performance.now() - start);
  }
  table[`${name}, slowest of 101`] = { ms: Number(Math.max(...times).toFixed(1)) };
}

const sorted = (result, column) => arrangeRows(result, { sort: [{ column, descending: false }], filters: [] });

async function main() {
  const [small, large] = [store.create(columns, plainFormat), store.create(columns, plainFormat)];
  await measure(`make and store ${total} rows`, () => {
    for (let first = 0; first < total; first += blockRows) {
      const block = textBlock(Array.from({ length: blockRows }, (_, row) => rowAt(first + row)));
      large.append(block);
      if (first < million) small.append(block);
    }
  });
  await pages('page', new StoredRows(large));
  for (const [column, { type }] of columns.entries()) {
    (await measure(`sort ${million} by ${type.name}`, () => sorted(small, column))).release();
  }
  const order = await measure(`sort ${total} by bigint`, () => sorted(large, 0));
  await pages('sorted page', order);
  const last = (await readPage(order, { firstRow: total - 2, rows: 2, firstColumn: 0, columns: 1 })).map(Number);
  assert.ok(last[0] < last[1] && last[0] > 0.9999 * 2 ** 32);
  await measure('filter them', () => arrangeRows(large, { sort: [], filters: [{ column: 2, operator: '>', value: '500' }] }));
  const profile = await measure('profile the bigint', () => runJob(new StoredRows(large), 'profile', 0));
  assert.equal(profile.distinct, total);
  const descriptor = openSync(devNull, 'w');
  const range = { firstRow: 0, rows: total, firstColumn: 0, columns: columns.length };
  await measure('export them sorted, as CSV', () => runJob(order, 'exportRows', { range, format: 'csv', header: true, descriptor }));
  closeSync(descriptor);
  store.dispose();

  const texts = Array.from({ length: million }, (_, row) => rowAt(row)[1]);
  await measure(`for comparison: Array.sort of ${million} texts in memory`, () => texts.sort());
  delete table[Object.keys(table).at(-1)]['peak MB so far'];
  console.table(table);
}

void main();
