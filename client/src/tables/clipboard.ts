/** Cells on the clipboard, as tab-separated text. */
import { parse } from 'csv-parse/sync';
import * as vscode from 'vscode';
import type { Value } from '../../../server/src/protocol/tables';

/** What was put there last, and the same without the apostrophes that guard against formulas. */
let copied: { text: string; exact: string } | undefined;

export async function copyCells(textOf: (guardFormulas: boolean) => Promise<string>): Promise<void> {
  const guarded = vscode.workspace.getConfiguration('ingres').get('results.guardFormulas', true);
  const exact = await textOf(false);
  copied = { text: guarded ? await textOf(true) : exact, exact };
  await vscode.env.clipboard.writeText(copied.text);
}

/** An empty field is NULL, and `""` the empty string. */
export async function pastedCells(): Promise<Value[][]> {
  const text = await vscode.env.clipboard.readText();
  const rows: Value[][] = parse(text === copied?.text ? `${copied.exact}\n` : text, {
    delimiter: '\t',
    record_delimiter: ['\r\n', '\n'],
    relax_quotes: true,
    relax_column_count: true,
    cast: (field, { quoting }) => (quoting ? field : field || null),
  });
  if (rows.length === 0) throw new Error('The clipboard has no text.');
  return rows;
}
