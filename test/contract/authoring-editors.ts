// Editors on a language server, with a user who answers its questions about procedures.
import assert from 'node:assert/strict';
import { after, afterEach, before } from 'node:test';
import { Disconnect } from '../../server/src/protocol/connections';
import * as protocol from '../../server/src/protocol/procedures';
import { ReadPage, ReadValue } from '../../server/src/protocol/results';
import { startLanguageServer } from '../language-server';

const position = { line: 0, character: 0 };

/** Call it in a suite. `drops` are tried before and after each test. */
export function authoringEditors(options, drops: string[]) {
  let server;
  const opened = [];
  const user = { asked: [], answer: (() => null) as (question) => unknown };

  async function open(text, spec = {}) {
    const editor = await server.open(text);
    assert.equal((await editor.connect({ ...options, ...spec })).ok, true);
    opened.push(editor);
    const of = (kind) => editor.events.filter((event) => event.kind === kind);
    const watched = (type, params) => ((editor.events = []), editor.request(type, params));
    const at = (text?) => (text ? editor.rangeOf(text).start : position);
    return Object.assign(editor, {
      of,
      report: () => of('statementEnd').at(-1).report,
      notices: () =>
        of('notice')
          .map(({ text }) => text)
          .join('\n'),
      status: async (text?) => (await editor.request(protocol.InspectProcedures, { position: at(text) }))[0],
      /** As the editor does after opening the server's version, unless `more` says otherwise. */
      async deploy(more = {}) {
        const fingerprint = 'fingerprint' in more ? undefined : (await editor.status()).stored?.fingerprint;
        return watched(protocol.DeployProcedure, { position, fingerprint, ...more });
      },
      async deployed() {
        const result = await editor.deploy();
        assert.equal(result.status, 'ok', JSON.stringify([result, editor.events.slice(2)]));
      },
      async execute(given = {}, text?) {
        const { schema, name, parameters } = await editor.request(protocol.DescribeProcedure, {
          position: at(text),
          stored: true,
        });
        const checked = await editor.request(protocol.CheckArguments, { parameters, given });
        return checked.problems ?? watched(protocol.ExecuteProcedure, { schema, name, ...checked });
      },
      async sql(text) {
        const { status } = await editor.run({ kind: 'text', text });
        assert.equal(status, 'ok', JSON.stringify(of('statementEnd').at(-1)));
      },
      async value(text) {
        await editor.sql(text);
        return (
          await server.lsp.sendRequest(ReadValue, { result: of('result')[0].result, row: 0, column: 0 })
        ).value;
      },
      notify: (type) => server.lsp.sendNotification(type, { uri: editor.uri }),
      async messages(text) {
        await editor.sql(text);
        return of('message').map(({ message }) => message.text);
      },
      async rows(text?) {
        if (text) await editor.sql(text);
        const { result, columns } = of('result').at(-1);
        const range = { firstRow: 0, rows: of('rows').at(-1).rows, firstColumn: 0, columns: columns.length };
        return server.lsp.sendRequest(ReadPage, { result, range });
      },
    });
  }

  async function tidy() {
    await Promise.all(opened.splice(0).map((editor) => editor.request(Disconnect)));
    const editor = await open(`\\continue\n${drops.map((each) => `drop ${each};`).join('')} commit`);
    await editor.run();
    Object.assign(user, { asked: [], answer: () => null });
  }

  before(async () => {
    server = await startLanguageServer();
    server.lsp.onRequest(
      protocol.AskAboutProcedure,
      (question) => (user.asked.push(question), user.answer(question)),
    );
    await tidy();
  });
  afterEach(tidy);
  after(() => server.stop());
  return { open, user, lsp: () => server.lsp };
}
