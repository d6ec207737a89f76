import { join } from 'node:path';
import * as vscode from 'vscode';
import type { App } from '../app';
import { openQuery } from '../editors';
import { tell } from '../tell';
import { durationText, oneLine, withoutIcons } from '../wording';
import { HistoryFile, type HistoryEntry } from './history-file';

/** So that one load script does not push out all the rest. */
const mostPerRun = 200;
/** A longer statement is left out: a cut one could run, and do something else. */
const mostCharacters = 200_000;

export function registerHistory(app: App): void {
  const file = new HistoryFile(join(app.context.globalStorageUri.fsPath, 'history.jsonl'));
  const runs = new Map<number, { connection: string; recorded: number; text?: string }>();

  app.own(
    app.onRunProgress(({ run, event }) => {
      if (event.kind === 'start') runs.set(run, { connection: event.connection, recorded: 0 });
      if (event.kind === 'end') runs.delete(run);
      const current = runs.get(run);
      if (current && event.kind === 'statement') current.text = event.masked;
      if (!current?.text || event.kind !== 'statementEnd') return;
      const { connection, text } = current;
      const { status, milliseconds } = event.report;
      if (text.length > mostCharacters || (current.recorded++ >= mostPerRun && status === 'ok')) return;
      const limit = vscode.workspace.getConfiguration('ingres').get('history.limit', 5000);
      if (!(limit > 0) || current.recorded > limit) return;
      file
        .add({ at: Date.now(), connection, text, status, milliseconds }, limit)
        .catch((error: Error) => app.output.warn(`The history could not be written: ${error.message}`));
    }),
  );
  app.command('ingres.showHistory', async () => search(await file.read()));
  app.command('ingres.clearHistory', async () => {
    const question = 'Clear the history of statements?';
    if (await vscode.window.showWarningMessage(question, { modal: true }, 'Clear')) await file.clear();
  });
}

/** The list's own filter sees only the start of a statement, so whole texts are searched here. */
function search(entries: HistoryEntry[]): void {
  if (entries.length === 0)
    return tell('info', 'The history is empty. Statements appear in it once they have run.');
  const newest = new Map<string, HistoryEntry>();
  for (const entry of entries) {
    const key = `${entry.connection}\n${entry.text}`;
    if (!newest.has(key)) newest.set(key, entry);
  }
  const haystacks = [...newest].map(([key, entry]) => ({ haystack: key.toLowerCase(), entry }));
  const list = vscode.window.createQuickPick<ReturnType<typeof itemOf>>();
  const filter = (query: string): void => {
    const words = query.toLowerCase().split(/\s+/);
    const found = haystacks.filter(({ haystack }) => words.every((word) => haystack.includes(word)));
    list.items = found.slice(0, 300).map(({ entry }) => itemOf(entry));
  };
  list.title = 'Ingres History';
  list.placeholder = 'Search statements and connections. Enter opens one in a new editor';
  list.onDidChangeValue(filter);
  list.onDidAccept(
    () => list.selectedItems[0] && openQuery(list.selectedItems[0].text).then(() => list.hide()),
  );
  list.onDidTriggerItemButton(({ item }) =>
    vscode.env.clipboard.writeText(item.text).then(() => list.hide()),
  );
  list.onDidHide(() => list.dispose());
  filter('');
  list.show();
}

function itemOf({
  at,
  connection,
  text,
  status,
  milliseconds,
}: HistoryEntry): vscode.QuickPickItem & { text: string } {
  return {
    text,
    label: withoutIcons(oneLine(text, 200)),
    detail: withoutIcons(
      [new Date(at).toLocaleString(), connection, status, durationText(milliseconds)].join(' · '),
    ),
    alwaysShow: true,
    buttons: [{ iconPath: new vscode.ThemeIcon('copy'), tooltip: 'Copy' }],
  };
}
