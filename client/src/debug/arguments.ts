import * as vscode from 'vscode';
import type { Debuggable } from '../../../server/src/protocol/debug';

/** Undefined if the user cancels. */
export async function askArguments({
  name,
  parameters,
}: Debuggable): Promise<Record<string, string | null> | undefined> {
  const values: Record<string, string | null> = {};
  for (const parameter of parameters) {
    const value = await vscode.window.showInputBox({
      title: `Debug ${name}: ${parameter.name} ${parameter.type}`,
      prompt: 'Without quotes. Leave it empty for the default.',
      ignoreFocusOut: true,
    });
    if (value === undefined) return undefined;
    if (value !== '') values[parameter.name] = value;
  }
  return values;
}
