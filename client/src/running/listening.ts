/** Streams database events to an output channel. */
import * as vscode from 'vscode';
import { Heard, Listen } from '../../../server/src/protocol/connections';
import type { App } from '../app';
import { tell } from '../tell';

const lastEventsKey = 'events.v1';

export function registerListening(app: App): void {
  const { connections, server, context } = app;
  const listeners = new Set<string>();
  let channel: vscode.OutputChannel | undefined;
  const output = (): vscode.OutputChannel => (channel ??= vscode.window.createOutputChannel('Ingres Events'));

  function mark(uri: string, listening: boolean): void {
    if (!listening && !listeners.delete(uri)) return;
    if (listening) listeners.add(uri);
    void vscode.commands.executeCommand('setContext', 'ingres.listening', listeners.size > 0);
  }

  app.own(
    { dispose: () => channel?.dispose() },
    server.onNotification(Heard, ({ uri, line, ended }) => {
      output().appendLine(line);
      if (ended) mark(uri, false);
    }),
    connections.onDidMove(({ from, to }) => listeners.delete(from) && listeners.add(to)),
    server.onDidDie(() => [...listeners].forEach((uri) => mark(uri, false))),
  );
  app.ownerCommand('ingres.listen', async (uri) => {
    const state = await connections.ensure(uri);
    if (!state) return;
    const names = await vscode.window.showInputBox({
      title: `Listen for Database Events on ${state.name}`,
      prompt: 'The names of committed dbevents, with commas between them',
      value: context.workspaceState.get(lastEventsKey),
      ignoreFocusOut: true,
    });
    const events = (names?.match(/("[^"]*"|[^,])+/g) ?? []).map((name) => name.trim()).filter(Boolean);
    if (events.length === 0) return;
    void context.workspaceState.update(lastEventsKey, names);
    const result = await server.request(Listen, { uri, events });
    if (!result.ok) return tell('error', result.message);
    mark(uri, true);
    output().show(true);
  });
  app.command('ingres.stopListening', async () => {
    for (const uri of [...listeners]) {
      await server.request(Listen, { uri, events: [] });
      mark(uri, false);
    }
  });
}
