// What an editor is told when a connection fails, and that the language server outlives it.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Cancel, Commit } from '../../server/src/protocol/connections';
import { startLanguageServer, until } from '../language-server';
import { error, standIn } from './stand-in';

const needsProc = { skip: process.platform !== 'linux' && 'NOT RUN: it finds processes through /proc' };
const manyRows = { match: 'from big', columns: { id: 'integer' }, rows: [['1']], rowCount: 1e9 };
/** The bridge commits once as it connects. */
const inCommit = (fault) => [
  { match: '@commit', once: true },
  { match: '@commit', fault },
];

async function start(t, ...replies) {
  const ingres = standIn({
    replies: [
      ...replies,
      { match: 'insert', rowCount: 1 },
      { match: 'select 1', columns: { one: 'integer' }, rows: [['1']] },
    ],
  });
  const server = await startLanguageServer();
  t.after(() => server.stop());
  const editor = await server.open('');
  const connect = async (spec = {}) =>
    assert.equal((await editor.connect({ ...ingres.options, ...spec })).ok, true);
  const run = async (text) => (await editor.run({ kind: 'text', text })).status;
  const count = (pattern) => ingres.journal().filter((entry) => pattern.test(entry)).length;
  await connect();
  return {
    server,
    editor,
    run,
    count,
    journal: ingres.journal,
    children: () =>
      readFileSync(`/proc/${server.child.pid}/task/${server.child.pid}/children`, 'utf8')
        .match(/\d+/g)
        .map(Number),
    /** Also sees that connecting again works, and repeats nothing. */
    async assertLost(fate) {
      await until(() => editor.state.activity === 'lost');
      assert.equal(editor.state.loss.fate, fate);
      assert.equal(await run('insert into t values (2)'), 'refused');
      await connect({ transactionMode: 'manual' });
      assert.equal(await run('select 1'), 'ok');
      assert.equal(count(/^query insert/), 1);
    },
  };
}

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

for (const fault of ['drop', 'crash']) {
  test(`after a ${fault} in a fetch, the write before it is known to be rolled back`, async (t) => {
    const { run, assertLost } = await start(t, { ...manyRows, fault, faultAfterRows: 1000 });
    assert.equal(
      await run('\\continue\ninsert into t values (1); select * from big; insert into t values (3)'),
      'lost',
    );
    await assertLost('rolled-back');
  });

  test(`after a ${fault} in a commit, the write's fate is unknown`, async (t) => {
    const { editor, run, assertLost } = await start(t, ...inCommit(fault));
    await run('insert into t values (1)');
    assert.match((await editor.request(Commit)).message, /not known whether the commit took effect/);
    await assertLost('unknown');
  });
}

test('the loss of an idle process is told at once', needsProc, async (t) => {
  const { run, children, assertLost } = await start(t);
  await run('insert into t values (1)');
  for (const pid of children()) process.kill(pid, 'SIGKILL');
  await assertLost('rolled-back');
});

test('a cancel that the library never hears ends in the end of its process', needsProc, async (t) => {
  const { server, editor, run, count, children, assertLost } = await start(t, {
    match: 'insert',
    fault: 'hang',
  });
  const [pid] = children();
  const running = run('insert into t values (1)');
  await until(() => count(/^query insert/));
  await server.lsp.sendNotification(Cancel, { uri: editor.uri });
  assert.equal(await running, 'lost');
  await until(() => !isRunning(pid));
  await assertLost('rolled-back');
});

test('a full log is told as an aborted transaction, and stops the script', async (t) => {
  const full = {
    match: 'update',
    output: [error(0x1262, '40001', 'Out of log space.')],
    transaction: 'ends',
  };
  const { editor, run, count } = await start(t, full);
  assert.equal(
    await run('\\continue\ninsert into t values (1); update t set a = 1; insert into t values (2)'),
    'error',
  );
  assert.match(editor.events.find(({ kind }) => kind === 'notice').text, /aborted the transaction/);
  assert.deepEqual([editor.state.transaction, count(/^query insert/)], [undefined, 1]);
  assert.equal(await run('select 1'), 'ok');
});

test(
  'a full disk stops the fetch, and keeps the session and its pending write',
  {
    skip:
      spawnSync('prlimit', ['--version']).error && 'NOT RUN: it needs prlimit, to limit the size of files',
  },
  async (t) => {
    const { server, editor, run, count, children } = await start(t, manyRows);
    for (const pid of [server.child.pid, ...children()])
      execFileSync('prlimit', [`--pid=${pid}`, '--fsize=2000000']);
    assert.equal(await run('insert into t values (1); select * from big'), 'error');
    const { report } = editor.events.findLast(({ kind }) => kind === 'statementEnd');
    assert.match(report.errors[0].text, /no room for more rows/);
    assert.equal(editor.state.transaction.writes, 1);
    assert.deepEqual(await editor.request(Commit), { ok: true });
    assert.deepEqual([count(/^query insert/), count(/^(rollback|abort|misuse)/)], [1, 0]);
  },
);

for (const [doing, reply, ending] of [
  ['idle', {}, ['rollback', 'disconnect with handles 0']],
  ['waiting for the server', { fault: 'stall' }, ['rollback', 'disconnect with handles 0']],
  ['fetching', { ...manyRows, match: 'busy' }, ['rollback', 'disconnect with handles 0']],
  ['ignored by the server', { fault: 'deaf' }, ['cancel']],
  ['stuck in the library', { fault: 'hang' }, ['query select busy']],
]) {
  test(`a process that is ${doing} does not outlive a killed language server`, needsProc, async (t) => {
    const { server, editor, run, count, children, journal } = await start(t, { match: 'busy', ...reply });
    await run('insert into t values (1)');
    run('select busy').catch(() => undefined);
    await until(() => count(/select busy/) && (doing !== 'idle' || editor.state.activity === 'idle'));
    const pids = children();
    server.child.kill('SIGKILL');
    await until(() => !pids.some(isRunning));
    // The editor's own connection is the first. The catalog is read on a later one.
    const entries = journal(pids[0]);
    const afterWrite = entries.slice(entries.indexOf('query insert into t values (1)'));
    assert.deepEqual([afterWrite.slice(-ending.length), afterWrite.includes('commit')], [ending, false]);
  });
}
