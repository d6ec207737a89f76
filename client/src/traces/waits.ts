/** Says so when a statement waits for a lock, and for whom. */
import * as vscode from 'vscode';
import { Waiting, type Blocker, type Wait } from '../../../server/src/protocol/traces';
import type { App } from '../app';
import { titleOf } from '../editors';
import { runCommand, tell } from '../tell';
import { oneLine, withoutIcons } from '../wording';

const blockersNamed = 3;

export function registerWaits(app: App): void {
  const { connections } = app;
  const waits = new Map<string, Wait>();
  const item = vscode.window.createStatusBarItem('ingres.wait', vscode.StatusBarAlignment.Left, 8);
  item.name = 'Ingres Lock Wait';
  item.command = 'ingres.showBlockers';

  function waitOf(uri = ''): Wait | undefined {
    const activity = connections.stateOf(uri)?.activity;
    return activity === 'running' || activity === 'cancelling' ? waits.get(uri) : undefined;
  }

  function show(): void {
    const wait = waitOf(connections.activeOwner);
    if (!wait) return item.hide();
    const locked = wait.kind === 'lock';
    item.text = locked
      ? `$(lock) Waiting for ${withoutIcons(wait.resource)}`
      : '$(watch) Busy, or waiting for a lock';
    item.tooltip = waitText(wait);
    item.backgroundColor = locked ? new vscode.ThemeColor('statusBarItem.warningBackground') : undefined;
    item.show();
  }

  function announce(uri: string): void {
    const wait = waitOf(uri);
    if (!wait) return tell('info', 'No statement of this editor is known to be waiting.');
    tell('warning', `${titleOf(uri)}: ${waitText(wait)}`, {
      // The notification outlives the wait, and must not then cancel another statement.
      'Cancel Statement': () => waitOf(uri) && runCommand('ingres.cancel', uri)(),
    });
  }

  app.own(
    item,
    app.server.onNotification(Waiting, ({ uri, wait }) => {
      const isNew = wait?.kind === 'lock' && waits.get(uri)?.kind !== 'lock';
      if (wait) waits.set(uri, wait);
      else waits.delete(uri);
      show();
      if (isNew) announce(uri);
    }),
  );
  app.followEditor(show);
  app.ownerCommand('ingres.showBlockers', announce);
}

function waitText(wait: Wait): string {
  if (wait.kind === 'unknown') {
    return `The statement is still running, and may be waiting for a lock. The IMA tables in imadb would tell, but they cannot be read: ${oneLine(wait.reason, 200)}`;
  }
  const { mode, resource, blockers } = wait;
  const more = blockers.length - blockersNamed;
  return [
    `The statement is waiting for a lock (${mode}) on ${resource}.`,
    ...blockers.slice(0, blockersNamed).map(blockerText),
    ...(more > 0 ? [`So do ${more} more.`] : []),
  ].join(' ');
}

function blockerText({ session, mode, queued, user, host, process, query }: Blocker): string {
  const facts = [user && `user ${user}`, host && `host ${host}`, process && `process ${process}`].filter(
    Boolean,
  );
  const who = `Session ${session}${facts.length > 0 ? ` (${facts.join(', ')})` : ''}`;
  const doing = query
    ? `, and is running: ${oneLine(query)}`
    : query === ''
      ? ', and is idle in its transaction'
      : '';
  return `${who} ${queued ? 'is queued for' : 'holds'} it (${mode})${doing}.`;
}
