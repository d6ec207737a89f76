// The interpreter against Ingres's own execution. The native side is recorded from a live server:
//   INGRES_TEST_TARGET=db RECORD=1 npm test test/contract/procedures/differential.test.ts
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { after, before, describe, test } from 'node:test';
import { format, resolveConfig } from 'prettier';
import { needsLive, openLive, openSandbox } from '../../targets';
import { beyondSandbox } from './beyond-sandbox';
import { differences } from './cases/differences';
import { cases, dropTables, interpreted, natively, recordingPath, withCase } from './differential';

const recording = JSON.parse(readFileSync(recordingPath, 'utf8'));
const records = Boolean(process.env.RECORD);

function compare(name, mine, native) {
  assert.ok(native, 'This case has no recording.');
  if (name in differences) assert.notDeepEqual(mine, native, 'This is no longer a known difference.');
  else assert.deepEqual(mine, native);
}

function suite(title, options, open, check, skipped = {}) {
  describe(title, options, () => {
    let session;
    before(async () => (session = await open()));
    after(() => dropTables(session).finally(() => session.close()));
    for (const [name, script] of Object.entries(cases)) {
      const skip = name in skipped && `NOT RUN: ${skipped[name]}`;
      test(name in differences ? `known to differ: ${name}` : name, { skip }, () =>
        withCase(session, script, (callAll, find) => check({ name, session, callAll, find })),
      );
    }
  });
}

suite(
  'on a live server, interpreted and native calls agree',
  needsLive,
  openLive,
  async ({ name, session, callAll, find }) => {
    const native = await callAll(natively(session));
    if (records) [recording.server, recording.cases[name]] = [session.server.version, native];
    compare(name, await callAll(interpreted(session, find)), native);
    if (session.server.version === recording.server)
      assert.deepEqual(recording.cases[name], native, 'The recording is out of date.');
  },
);

suite(
  'interpreted on the sandbox, calls agree with the recorded native ones',
  {},
  openSandbox,
  async ({ name, session, callAll, find }) =>
    compare(name, await callAll(interpreted(session, find)), recording.cases[name]),
  beyondSandbox,
);

after(async () => {
  if (!records) return;
  const kept = Object.fromEntries(Object.keys(cases).map((name) => [name, recording.cases[name]]));
  const style = { ...(await resolveConfig(recordingPath)), parser: 'json' };
  writeFileSync(
    recordingPath,
    await format(JSON.stringify({ server: recording.server, cases: kept }), style),
  );
});
