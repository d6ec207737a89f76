import * as vscode from 'vscode';
import { App } from './app';
import { isIngres } from './editors';

const parts: ((app: App) => void)[] = [];

let app: App | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const { server } = (app = new App(context));
  for (const register of parts) register(app);

  const serve = (document: vscode.TextDocument): void => {
    if (isIngres(document)) void server.start();
  };
  app.own(vscode.workspace.onDidOpenTextDocument(serve));
  vscode.workspace.textDocuments.forEach(serve);
}

export async function deactivate(): Promise<void> {
  await app?.server.stop();
}
