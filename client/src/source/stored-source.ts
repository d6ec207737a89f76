/** Shows a procedure's stored source, which Go to Definition leads to. */
import * as vscode from 'vscode';
import { RenameLeftBehind, sourceScheme, StoredSource } from '../../../server/src/protocol/source';
import type { App } from '../app';
import { tell } from '../tell';

const changed = new vscode.EventEmitter<vscode.Uri>();

export function registerSource(app: App): void {
  app.own(
    vscode.workspace.registerTextDocumentContentProvider(sourceScheme, {
      onDidChange: changed.event,
      provideTextDocumentContent: (uri) => app.server.request(StoredSource, { uri: uri.toString() }),
    }),
    // The editor keeps such a document long after its tab closes, and the procedure may have been replaced since.
    vscode.window.onDidChangeActiveTextEditor((editor) => {
      if (editor?.document.uri.scheme === sourceScheme) changed.fire(editor.document.uri);
    }),
    app.server.onNotification(RenameLeftBehind, ({ oldName, procedures }) => {
      const names = procedures.map(({ name }) => name).join(', ');
      tell('warning', `${oldName} is also used by stored procedures that no file holds: ${names}.`, {
        'Open Renamed Copies': () => openCopies(procedures),
      });
    }),
  );
}

async function openCopies(procedures: { text: string }[]): Promise<void> {
  for (const { text } of procedures) {
    const copy = await vscode.workspace.openTextDocument({ language: 'ingres-sql', content: text });
    await vscode.window.showTextDocument(copy, { preview: false });
  }
}
