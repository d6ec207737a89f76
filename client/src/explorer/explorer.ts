/** The explorer view: its commands, and what keeps it up to date. */
import * as vscode from 'vscode';
import {
  CatalogChanged,
  QuoteName,
  ScriptObject,
  type ObjectKind,
} from '../../../server/src/protocol/catalog';
import type { App } from '../app';
import { listProfiles } from '../profiles/settings';
import { databaseOf, explorerScheme, isConnected, reach } from './databases';
import { folderTitles, objectOf, type ExplorerNode } from './nodes';
import { pickObject } from './pick';
import { openScript } from './scripts';
import { ExplorerTree } from './tree';

export function registerExplorer(app: App): void {
  const tree = new ExplorerTree(app);
  const view = vscode.window.createTreeView('ingres.explorer', {
    treeDataProvider: tree,
    showCollapseAll: true,
  });
  app.own(view, tree);
  keepCurrent(app, tree);
  registerNodeCommands(app);

  function setFilter(text: string): void {
    tree.filter = text.trim();
    view.message = tree.filter ? `Names that match “${tree.filter}”` : undefined;
    void vscode.commands.executeCommand('setContext', 'ingres.explorer.filtered', tree.filter !== '');
  }
  app.command('ingres.explorer.filter', () => {
    const box = vscode.window.createInputBox();
    box.title = 'Filter Objects';
    box.prompt = 'Part of a name. A * stands for any text.';
    box.value = tree.filter;
    box.onDidChangeValue(setFilter);
    box.onDidAccept(() => box.hide());
    box.onDidHide(() => void box.dispose());
    box.show();
  });
  app.command('ingres.explorer.clearFilter', () => setFilter(''));
  app.command('ingres.explorer.refresh', () => {
    for (const owner of ownersOf(app)) tree.cache.expire(owner);
    tree.redraw();
  });
}

function ownersOf({ connections }: App): string[] {
  return [...connections.all.keys()].filter((uri) => uri.startsWith(explorerScheme));
}

function keepCurrent(app: App, tree: ExplorerTree): void {
  const { connections, server } = app;
  const connected = new Set<string>();

  function profilesChanged(): void {
    const wanted = listProfiles().map((profile) => databaseOf(profile).owner);
    for (const owner of ownersOf(app)) if (!wanted.includes(owner)) void connections.disconnect(owner);
    tree.redraw();
  }

  app.own(
    server.onNotification(CatalogChanged, ({ database }) => {
      const owners = ownersOf(app).filter(
        (owner) => connections.stateOf(owner)?.server.database === database,
      );
      if (owners.length === 0) return;
      for (const owner of owners) tree.cache.expire(owner);
      tree.redrawSoon();
    }),
    connections.onDidChange(({ uri }) => {
      if (!uri.startsWith(explorerScheme) || isConnected(app, uri) === connected.has(uri)) return;
      if (!connected.delete(uri)) connected.add(uri);
      tree.cache.forget(uri);
      tree.redraw();
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(profilesChanged),
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration('ingres.connections') && profilesChanged(),
    ),
  );
}

function registerNodeCommands(app: App): void {
  const { connections, server } = app;
  const quoted = (node: ExplorerNode): Promise<string> | undefined => {
    const uri = node.owner;
    if (node.type === 'object')
      return server.request(QuoteName, { uri, schema: node.schema, name: node.name });
    if (node.type === 'schema') return server.request(QuoteName, { uri, name: node.schema });
    return node.type === 'part' ? server.request(QuoteName, { uri, name: node.part.name }) : undefined;
  };

  app.command('ingres.explorer.connect', (node: ExplorerNode) => reach(app, node));
  app.command('ingres.explorer.disconnect', (node: ExplorerNode) => connections.disconnect(node.owner));
  app.command('ingres.explorer.editProfile', (node?: ExplorerNode) =>
    vscode.commands.executeCommand('ingres.editProfile', node?.profile),
  );
  app.command('ingres.explorer.removeProfile', (node?: ExplorerNode) =>
    vscode.commands.executeCommand('ingres.removeProfile', node?.profile),
  );
  app.command('ingres.explorer.copyName', async (node: ExplorerNode) => {
    const name = await quoted(node);
    if (name) await vscode.env.clipboard.writeText(name);
  });
  app.command('ingres.explorer.newQuery', async (node: ExplorerNode) => {
    const text = node.type === 'object' ? `SELECT *\nFROM ${await quoted(node)};\n` : '';
    await openScript(app, node.profile, text);
  });
  app.command('ingres.scriptObject', async (node?: ExplorerNode) => {
    const kinds = Object.keys(folderTitles) as ObjectKind[];
    const object = objectOf(node) ?? (await pickObject(app, 'Script as DDL', kinds));
    if (!object) return;
    const { owner: uri, profile, kind, schema, name } = object;
    await openScript(app, profile, await server.request(ScriptObject, { uri, kind, schema, name }));
  });
}
