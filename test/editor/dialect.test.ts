import assert from 'node:assert/strict';
import { editorSuite, eventually, eventuallyPasses } from './harness';

const restock = `-- Tops up one item.
create procedure restock (item_no integer not null, inout added integer not null) as declare have = integer not null;
begin select qty into :have from stock where item=:item_no; fill: while have<100 do have=have+25;
if iierrornumber<>0 then message 1 'c:\\go'; endloop fill; endif endwhile; added=have end;\\p\\g
`;

editorSuite('the dialect', { files: { 'restock.isql': restock } }, (editor, test) => {
  test('colours and formats a procedure', async () => {
    await editor.open('restock.isql');
    await eventually(async () => {
      await editor.command('editor.action.formatDocument');
      return (await editor.text()).includes('\n  fill: while have < 100 do\n    have = have + 25;\n');
    });
    const colourOf = (text) =>
      editor.page
        .locator('.view-line span span', { hasText: text })
        .first()
        .evaluate((span) => getComputedStyle(span).color);
    for (const theme of ['light', 'dark'] as const) {
      await editor.theme(theme);
      await eventually(
        async () => new Set(await Promise.all(['Tops', 'endwhile', 'c:'].map(colourOf))).size === 3,
      );
      await editor.screenshot(`dialect-${theme}`);
    }
  });

  test('inserts a snippet, and comments a line out', async () => {
    await editor.open('new.isql', '');
    await editor.command('editor.action.insertSnippet', { langId: 'ingres-sql', name: 'WHILE loop' });
    await editor.command('editor.action.commentLine');
    assert.match(await editor.text(), /^-- while n < 10 do\n\s+\nendwhile;$/);
  });

  test('formatting a long script keeps the cursor and a breakpoint on their text', async () => {
    const procedures = Array.from(
      { length: 200 },
      (_, n) =>
        `create procedure p${n} as begin\nmessage  'a${n}';  if 1=1 then\n     return   ${n};endif; end\\g\n`,
    );
    await editor.open('long.isql', procedures.join(''));
    await editor.cursorAt('return   120');
    await editor.press('F9');
    await eventually(() => editor.evaluate((api) => api.debug.breakpoints.length === 1));
    await editor.command('editor.action.formatDocument');
    await eventuallyPasses(async () => {
      const lines = await editor.evaluate((api) => {
        const { document, selection } = api.window.activeTextEditor;
        return [selection, ...api.debug.breakpoints.map(({ location }) => location.range)].map(({ start }) =>
          document.lineAt(start).text.trim(),
        );
      });
      assert.deepEqual(lines, ['return 120;', 'return 120;']);
    });
  });
});
