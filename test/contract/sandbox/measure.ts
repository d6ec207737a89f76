// node --import tsx test/contract/sandbox/measure.ts [--record] [SCRIPT…]
// Prints how often the sandbox agrees with Ingres. With --record, first asks INGRES_TEST_TARGET again.
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { liveTarget, openLive } from '../../targets';
import { answersOf, compare, describeResult, recordingOf, scripts } from './comparison';

async function record(script) {
  const live = await openLive();
  try {
    const lines = [{ server: live.server.version }, ...(await answersOf(live, script))];
    writeFileSync(recordingOf(script), lines.map((line) => `${JSON.stringify(line)}\n`).join(''));
  } finally {
    await live.close();
  }
}

async function main() {
  const { values, positionals } = parseArgs({
    options: { record: { type: 'boolean' } },
    allowPositionals: true,
  });
  if (values.record && !liveTarget)
    throw new Error('To record, name an empty database in INGRES_TEST_TARGET.');
  const table = {};
  const none = { agree: 0, refused: 0, 'of which Ingres rejects': 0, differ: 0 };
  const all = { ...none };
  for (const script of positionals.length > 0 ? positionals : scripts) {
    if (values.record) await record(script);
    const results = await compare(script);
    table[script] = { ...none };
    for (const result of results) {
      for (const counts of [table[script], all]) {
        counts[result.verdict]++;
        if (result.refusal && result.recorded.errors) counts['of which Ingres rejects']++;
      }
      if (result.verdict !== 'agree') console.log(describeResult(result));
    }
  }
  console.table({ ...table, all });
  const count = all.agree + all.refused + all.differ;
  console.log(`${all.agree} of ${count} agree: ${((100 * all.agree) / count).toFixed(1)}%`);
}

void main();
