/** The commands that stand above statements. */
import type { CodeLens } from 'vscode-languageserver-types';
import type { Script } from '../syntax';
import type { Ranger } from './outline';

/** An editor lays out every lens that it is given, and grows slow with many more. */
const mostLenses = 2000;

const procedureCommands = [
  { title: 'Execute…', command: 'ingres.executeProcedure' },
  { title: 'Debug', command: 'ingres.debugProcedure' },
  { title: 'Deploy', command: 'ingres.deployProcedure' },
];

export interface LensOptions {
  run: boolean;
  procedures: boolean;
}

/** Of several statements that start on one line, only the first has a Run lens. */
export function lensesOf(script: Script, uri: string, rangeOf: Ranger, wanted: LensOptions): CodeLens[] {
  const lenses: CodeLens[] = [];
  let lastLine = -1;
  for (const statement of script.statements) {
    if (lenses.length >= mostLenses) break;
    if (statement.withheld) continue;
    const range = rangeOf(statement);
    if (wanted.run && range.start.line !== lastLine)
      lenses.push({ range, command: { title: 'Run', command: 'ingres.runRange', arguments: [uri, range] } });
    lastLine = range.start.line;
    if (!wanted.procedures || statement.node.kind !== 'CreateProcedure') continue;
    for (const command of procedureCommands)
      lenses.push({ range, command: { ...command, arguments: [uri, range.start] } });
  }
  return lenses;
}
