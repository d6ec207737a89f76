/** Which documents are ours, and the names by which the server knows them. */
import * as vscode from 'vscode';
import { tell } from './tell';

export const languageId = 'ingres-sql';

export function isIngres(document: vscode.TextDocument): boolean {
  return document.languageId === languageId;
}

export function documentOf(uri: string): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri);
}

/** The editor's name as its tab shows it. */
export function titleOf(uri: string): string {
  return vscode.Uri.parse(uri).path.split('/').at(-1) ?? uri;
}

export async function openQuery(content = ''): Promise<vscode.TextEditor> {
  const document = await vscode.workspace.openTextDocument({ language: languageId, content });
  return vscode.window.showTextDocument(document);
}

export function tellNoEditor(): void {
  tell('info', 'Open an Ingres SQL editor first.', { 'New Query': () => openQuery() });
}
