import * as vscode from 'vscode';
import { App } from './app';
import { registerConnectionCommands } from './connections/commands';
import { registerEditorLifetime } from './connections/editor-lifetime';
import { registerFailures } from './connections/failures';
import { registerConnectionStatus, registerTabColors } from './connections/status';
import { registerDebugging } from './debug/debugging';
import { registerCallLog, registerLibraryTrace } from './diagnosis/api-logs';
import { isIngres } from './editors';
import { registerExplorer } from './explorer/explorer';
import { registerGetStarted } from './get-started';
import { registerHistory } from './history/history';
import { registerProcedures } from './procedures/commands';
import { registerProfiles } from './profiles/commands';
import { registerResults } from './results/results';
import { registerRunning } from './running/commands';
import { registerListening } from './running/listening';
import { registerParameters } from './running/parameters';
import { registerProgress } from './running/progress';
import { registerTrace } from './running/trace';
import { registerSource } from './source/stored-source';
import { registerSqlFiles } from './sql-files';
import { registerTables } from './tables/commands';
import { registerTraces } from './traces/commands';
import { registerAbandonedWork } from './transactions/abandoned';
import { registerTransactionCommands } from './transactions/commands';
import { registerIdleReminder, registerTransactionStatus } from './transactions/status';

const parts = [
  registerSqlFiles,
  registerProfiles,
  registerConnectionCommands,
  registerConnectionStatus,
  registerTabColors,
  registerFailures,
  registerEditorLifetime,
  registerRunning,
  registerProgress,
  registerResults,
  registerParameters,
  registerTrace,
  registerTraces,
  registerListening,
  registerTransactionCommands,
  registerTransactionStatus,
  registerIdleReminder,
  registerHistory,
  registerCallLog,
  registerLibraryTrace,
  registerSource,
  registerExplorer,
  registerProcedures,
  registerTables,
  registerDebugging,
  registerGetStarted,
  registerAbandonedWork,
];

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
