import * as vscode from 'vscode';
import { RunProgress, type RunEvent } from '../../server/src/protocol/runs';
import { Connections } from './connections/connections';
import { LanguageServer } from './language-server';
import { Passwords } from './profiles/passwords';

export interface RunProgressEvent {
  uri: string;
  run: number;
  event: RunEvent;
}

/** What the parts of the extension share. Each part is a `register…(app)` function. */
export class App {
  /** The "Ingres" output channel. */
  readonly output = vscode.window.createOutputChannel('Ingres', { log: true });
  readonly server: LanguageServer;
  readonly passwords: Passwords;
  readonly connections: Connections;
  readonly onRunProgress: vscode.Event<RunProgressEvent>;

  constructor(readonly context: vscode.ExtensionContext) {
    this.server = new LanguageServer(context.asAbsolutePath('dist/server.js'), this.output);
    this.passwords = new Passwords(context.secrets);
    this.connections = new Connections(this.server, this.passwords, context.workspaceState);
    this.onRunProgress = (listener) => this.server.onNotification(RunProgress, listener);
    this.own(this.output);
  }

  /** Registers a command for the extension's lifetime. */
  command<Args extends unknown[]>(id: `ingres.${string}`, run: (...args: Args) => unknown): void {
    this.own(vscode.commands.registerCommand(id, run));
  }

  /** Disposes of these when the extension ends. */
  own(...resources: vscode.Disposable[]): void {
    this.context.subscriptions.push(...resources);
  }
}
