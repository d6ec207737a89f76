import assert from 'node:assert/strict';
import { editorSuite, eventuallyPasses } from './harness';

editorSuite('a window’s first run', {}, (editor, test) => {
  test('a results panel that was closed as it first opened comes back for the next run', async () => {
    await editor.open('run.isql', 'create table t (a integer);\nselect nope from t;\n');
    await editor.connect();
    await editor.evaluate(async (api) => {
      const running = api.commands.executeCommand('ingres.runFile');
      for (let turn = 0; turn < 40; turn++) {
        await new Promise((done) => setTimeout(done, 10));
        await api.commands.executeCommand('workbench.action.closePanel');
      }
      await running;
    });
    await editor.command('workbench.action.closePanel');
    await editor.run('select nope');
    await editor.webview('text=/\\): Column .nope./');
  });

  test('an error is shown without the server’s line number', () =>
    eventuallyPasses(async () => {
      const { line, message } = (await editor.problems()).find(({ code }) => code === 'E_US0836');
      assert.match(`${line}: ${message}`, /^2: Column 'nope'/);
    }));
});
