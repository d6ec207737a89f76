import assert from 'node:assert/strict';
import type { RunSummary } from '../../../server/src/protocol/runs';
import type { Editor } from './editor';

/** Runs text on the active editor's connection, and checks how the run ends. */
export async function runText(editor: Editor, text: string, status = 'ok') {
  const uri = await editor.evaluate((api) => api.window.activeTextEditor!.document.uri.toString());
  const summary = (await editor.command('ingres.runText', { uri, text })) as RunSummary;
  assert.equal(summary?.status, status, `${text}: ${JSON.stringify(summary)}`);
}

/** Checks a count of rows without the results panel: any other count divides by zero. */
export function assertCount(editor: Editor, rows: string, count: number) {
  return runText(
    editor,
    `select 1 / sum(case when n = ${count} then 1 else 0 end) from (select count(*) as n from ${rows}) c`,
  );
}
