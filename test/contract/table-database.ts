// A language server and a database, for the tests of the explorer, the table editor and import.
import assert from 'node:assert/strict';
import { after, afterEach, before, describe } from 'node:test';
import { Disconnect } from '../../server/src/protocol/connections';
import { ReadPage } from '../../server/src/protocol/results';
import { startLanguageServer } from '../language-server';
import { databases } from '../targets';

export class TestDatabase {
  server;
  /** An editor in autocommit mode, which stands for another user. */
  other;
  schema = '';
  readonly opened = [];
  readonly onlyLive;

  constructor(
    readonly options,
    readonly live: boolean,
  ) {
    this.onlyLive = { skip: !live && 'NOT RUN here: the sandbox has no such thing' };
  }

  /** It is disconnected when the test ends. */
  async connect(spec = {}) {
    const editor = await this.server.open('');
    assert.equal((await editor.connect({ ...this.options, ...spec })).ok, true);
    this.opened.push(editor);
    return editor;
  }

  /** Gives the rows of the last statement. */
  async run(text: string, editor = this.other) {
    const summary = await editor.run({ kind: 'text', text });
    const errors = editor.events.flatMap((event) => event.report?.errors ?? []).map((error) => error.text);
    assert.equal(summary.status, 'ok', `${errors.join('\n') || summary.reason}\nin ${text.slice(0, 3000)}`);
    const { result, rows } = editor.events.findLast(({ kind }) => kind === 'rows') ?? {};
    const range = { firstRow: 0, rows, firstColumn: 0, columns: 1024 };
    return result && editor.request(ReadPage, { result, range });
  }

  /** Whether or not they exist: `drop('table a', 'view b')`. */
  async drop(...objects: string[]) {
    for (const object of objects) await this.other.run({ kind: 'text', text: `drop ${object}` });
  }

  async create(table: string, columns: string, ...rows: string[]) {
    await this.drop(`table ${table}`);
    await this.run(
      [`create table ${table} ${columns}`, ...rows.map((row) => `insert into ${table} values (${row})`)].join(
        ';\n',
      ),
    );
  }
}

/** `leftovers` are dropped at the end. */
export function onEachDatabase(title: string, leftovers: string[], define: (database: TestDatabase) => void) {
  for (const { label, options, skip, live } of databases) {
    describe(`${title} on ${label}`, { skip }, () => {
      const database = new TestDatabase(options, live);
      before(async () => {
        database.server = await startLanguageServer();
        database.other = await database.connect({ transactionMode: 'autocommit' });
        database.opened.length = 0;
        database.schema = database.other.state.server.user;
        if (live) await database.run('set lockmode session where timeout = 20');
        await database.drop(...leftovers);
      });
      afterEach(async () => {
        for (const editor of database.opened.splice(0)) await editor.request(Disconnect);
      });
      after(async () => {
        await database.drop(...leftovers);
        await database.server.stop();
      });
      define(database);
    });
  }
}
