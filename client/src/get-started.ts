/** What the Get Started walkthrough's buttons do, and how it learns that a step is taken. */
import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import type { App } from './app';
import { openQuery } from './editors';
import { sandboxProfile } from './profiles/profile';
import { tell } from './tell';

/** What each step selects in examples/tour.sql. An empty match only places the cursor. */
const places = new Map([
  ['result', /^-- 1\.[^]*?^select .*/m],
  ['error', /(?=^create procedure restock)/m],
  ['breakpoint', /(?=update book set stock = stock -)/],
]);

export function registerGetStarted(app: App): void {
  const examples = vscode.Uri.joinPath(app.context.extensionUri, 'examples');
  let tour: Promise<vscode.TextDocument> | undefined;

  /** A copy of its own, on the sandbox whatever the default profile is: the tour creates and drops tables. */
  async function openTour(): Promise<vscode.TextDocument> {
    const text = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(examples, 'tour.sql'));
    const { document } = await openQuery(new TextDecoder().decode(text));
    void app.connections.connect(document.uri.toString(), sandboxProfile);
    return document;
  }

  app.command('ingres.getStarted', () =>
    vscode.commands.executeCommand(
      'workbench.action.openWalkthrough',
      `${app.context.extension.id}#getStarted`,
    ),
  );
  app.command('ingres.openTour', async (step = '') => {
    if (!tour || (await tour).isClosed) tour = openTour();
    await showPlace(await tour, places.get(String(step)));
  });
  app.command('ingres.copyExamples', () => copyExamples(examples));

  const taken = new Set<string>();
  const take = (key: string): void => {
    if (!taken.has(key)) void vscode.commands.executeCommand('setContext', key, true);
    taken.add(key);
  };
  app.own(
    app.onRunProgress(({ event }) => {
      if (event.kind === 'result') take('ingres.hasSeenResult');
      if (event.kind === 'statementEnd' && event.report.status === 'error') take('ingres.hasSeenError');
    }),
  );
}

async function showPlace(document: vscode.TextDocument, place?: RegExp): Promise<void> {
  const shown = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
  const editor = await vscode.window.showTextDocument(document, shown?.viewColumn);
  const match = place?.exec(document.getText());
  if (!match) return;
  const [start, end] = [document.positionAt(match.index), document.positionAt(match.index + match[0].length)];
  editor.selection = new vscode.Selection(start, end);
  editor.revealRange(new vscode.Range(end, end), vscode.TextEditorRevealType.InCenter);
}

async function copyExamples(examples: vscode.Uri): Promise<void> {
  const options = { title: 'Copy the Examples Into', canSelectFolders: true, canSelectFiles: false };
  const [parent] = (await vscode.window.showOpenDialog(options)) ?? [];
  if (!parent) return;
  const copy = vscode.Uri.joinPath(parent, 'ingres-examples');
  const there = existsSync(copy.fsPath);
  if (!there) await vscode.workspace.fs.copy(examples, copy);
  const news = there
    ? `${copy.fsPath} exists already, and is left as it is.`
    : `The examples are in ${copy.fsPath}.`;
  tell('info', news, {
    'Open in New Window': () =>
      vscode.commands.executeCommand('vscode.openFolder', copy, { forceNewWindow: true }),
  });
}
