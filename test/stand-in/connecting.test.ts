import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { assertHas, mustRun, run, sql, varchar } from '../contract/session-steps';
import { error, standIn } from './stand-in';

const problemOf = (opening) =>
  opening.then(
    (session) => session.close().then(() => assert.fail('It connected.')),
    ({ problem }) => problem,
  );

for (const apiVersion of [8, 9, 10, 11]) {
  test(`agrees on version ${apiVersion} with a library that offers no more`, async (t) => {
    const ingres = standIn({ apiVersion, replies: [{ match: 'delete', rowCount: 5e9 }] });
    const session = await ingres.open();
    t.after(() => session.close());
    assertHas(session.server.library, { path: ingres.library, apiVersion });
    if (apiVersion > 8) assertHas(await run(session, 'delete from t'), { rowCount: 5e9 });
  });
}

test('says what is wrong with the library', async () => {
  const ingres = standIn();
  assert.match((await problemOf(standIn({ apiVersion: 7 }).open())).message, /API versions 11, 10, 9, 8/);
  assert.match(
    (await problemOf(ingres.open({ library: join(ingres.installation, 'script') }))).message,
    /could not be loaded/,
  );
  const problem = await problemOf(ingres.open({ target: '' }));
  assert.equal(problem.cause, 'target');
  assert.ok(problem.message.includes(`${ingres.library} (OpenAPI version 8)`));
});

for (const [code, id, cause] of [
  [0xc000b, 'E_GC000B', 'login'],
  [0x10, 'E_US0010', 'database'],
  [0xc0138, 'E_GC0138', 'server'],
  [0xc0021, 'E_GC0021', 'server'],
  [0x1234, 'E_US1234', 'other'],
]) {
  test(`puts ${id} down to the cause "${cause}"`, async () => {
    const problem = await problemOf(
      standIn({ replies: [{ match: '@connect', output: [error(code, '08004', 'Its words.')] }] }).open(),
    );
    assert.equal(problem.cause, cause);
    assert.ok(problem.message.endsWith(`${id} (SQLSTATE 08004): Its words.`), problem.message);
  });
}

test('keeps the login out of the target, and connects to no target that is malformed', async () => {
  const ingres = standIn();
  const problem = await problemOf(ingres.open({ target: '@host,tcp_ip,II[me,secret]::db' }));
  assert.doesNotMatch(JSON.stringify(problem), /secret/);
  assert.deepEqual(ingres.journal(), []);
  await (await ingres.open({ user: 'a];b=c', password: 'p,q', role: 'clerk', rolePassword: 'r' })).close();
  assert.deepEqual(ingres.journal().slice(0, 4), [
    'role clerk/r',
    'connect standin',
    'user a];b=c',
    'password p,q',
  ]);
});

test("speaks the installation's character set, and refuses text that it cannot hold", async (t) => {
  const symbols = { II_CHARSETII: 'WIN1252', II_DECIMAL: ',', II_DATE_FORMAT: 'german' };
  const ingres = standIn({
    symbols,
    replies: [{ match: 'select', columns: { größe: 'varchar' }, rows: [['€']] }],
  });
  const session = await ingres.open();
  t.after(() => session.close());
  assertHas(session.server.format, { charset: 'WIN1252', decimal: ',', dateFormat: 'GERMAN' });
  const { columns, rows } = await run(session, "select '€'");
  assert.deepEqual([columns[0].name, rows], ['größe', [['€']]]);
  for (const request of ["select '中'", sql('select ?', varchar('中')), 'delete from t\0 where id = 1']) {
    assertHas(await run(session, request), { status: 'error', ids: [''] });
  }
  assert.equal(ingres.journal().at(-1), "query select '\x80'");
  await mustRun(session, 'select 1');
});
