/** Open, Deploy, Execute, Compare and Show Dependencies. */
import * as vscode from 'vscode';
import type { Position } from 'vscode-languageserver-protocol';
import * as protocol from '../../../server/src/protocol/procedures';
import type { ProcedureAt, ProcedureStatus } from '../../../server/src/protocol/procedures';
import type { RunSummary } from '../../../server/src/protocol/runs';
import type { App } from '../app';
import { documentOf, editorOf, isIngres, tellNoEditor } from '../editors';
import { objectOf, type ExplorerNode } from '../explorer/nodes';
import { askCarefully, tell } from '../tell';
import { withoutIcons } from '../wording';
import { askArguments } from './ask-arguments';
import { Baselines } from './baselines';
import { watchChanges } from './changes';
import { comparer } from './compare';
import { showDependencies } from './dependencies';
import { openProcedure } from './open';

/** A lens gives the place. From a menu or the palette, it is the cursor. */
function placeOf(given?: unknown, position?: Position): ProcedureAt | undefined {
  const editor = editorOf(given);
  const [uri, at] =
    typeof given === 'string' && position
      ? [given, position]
      : [editor?.document.uri.toString(), editor?.selection.active];
  const document = uri && documentOf(uri);
  if (!at || !document || !isIngres(document)) return void tellNoEditor();
  return { uri, position: { line: at.line, character: at.character } };
}

function tellRefusal({ status, reason }: RunSummary): void {
  if (status === 'refused' && reason) tell('warning', reason);
}

/** The editor's menu offers these commands only in a text that may create a procedure. */
function followProcedures(app: App): void {
  let timer: NodeJS.Timeout | undefined;
  function look(): void {
    const document = vscode.window.activeTextEditor?.document;
    const has =
      document !== undefined &&
      isIngres(document) &&
      /(create|replace)\s+procedure\b/i.test(document.getText());
    void vscode.commands.executeCommand('setContext', 'ingres.hasProcedure', has);
  }
  function soon(): void {
    clearTimeout(timer);
    timer = setTimeout(look, 300);
  }
  app.own(
    vscode.window.onDidChangeActiveTextEditor(soon),
    vscode.workspace.onDidOpenTextDocument(soon),
    vscode.workspace.onDidChangeTextDocument(soon),
    { dispose: () => clearTimeout(timer) },
  );
  look();
}

export function registerProcedures(app: App): void {
  const { connections, server } = app;
  const baselines = new Baselines(app.context.workspaceState);
  const lookAgain = watchChanges(app, baselines);
  const compare = comparer(app);
  /** A lens that is clicked twice while the connection opens must not act twice. */
  const starting = new Set<string>();

  function command(
    id: `ingres.${string}`,
    act: (at: ProcedureAt, status: ProcedureStatus, version?: number) => Promise<unknown>,
  ): void {
    app.command(id, async (given?: unknown, position?: Position) => {
      const at = placeOf(given, position);
      if (!at || starting.has(at.uri)) return undefined;
      const version = documentOf(at.uri)?.version;
      starting.add(at.uri);
      try {
        const [status] = await inspect(at).finally(() => starting.delete(at.uri));
        return status && (await act(at, status, version));
      } catch (error) {
        return tell('warning', (error as Error).message);
      }
    });
  }

  async function inspect(at: ProcedureAt): Promise<ProcedureStatus[]> {
    return (await connections.ensure(at.uri)) ? server.request(protocol.InspectProcedures, at) : [];
  }

  async function deploy(at: ProcedureAt, status: ProcedureStatus, version?: number): Promise<RunSummary> {
    const profile = connections.profileOf(at.uri);
    const fingerprint = baselines.of(at.uri, profile, status);
    const result = await server.request(protocol.DeployProcedure, { ...at, version, fingerprint });
    if (result.fingerprint) baselines.set(at.uri, profile, status, result.fingerprint);
    if (result.status === 'ok')
      vscode.window.setStatusBarMessage(withoutIcons(`Deployed ${status.name}`), 4000);
    if (result.compare) await compare(at, status);
    tellRefusal(result);
    lookAgain();
    return result;
  }

  /** Only the server's procedure can be executed, so the user must know when that is not what they see. */
  async function readyToExecute(
    at: ProcedureAt,
    status: ProcedureStatus,
    version?: number,
  ): Promise<boolean> {
    const { name, stored } = status;
    if (stored?.same) return true;
    const { name: connection, readOnly } = connections.stateOf(at.uri) ?? {};
    const question = stored
      ? `${name} differs from the version on ${connection}.`
      : `${name} is not on ${connection}.`;
    const answers = [
      ...(readOnly ? [] : ['Deploy and Execute']),
      ...(stored ? ['Execute the Server’s', 'Compare'] : []),
    ];
    if (answers.length === 0)
      throw new Error(`${question} The profile is read-only, so it cannot be deployed.`);
    const answer = await askCarefully(
      question,
      'Execute calls the procedure that the server has.',
      'Don’t Execute',
      ...answers,
    );
    if (answer === 'Compare') await compare(at, status);
    if (answer === 'Deploy and Execute') return (await deploy(at, status, version)).status === 'ok';
    return answer === 'Execute the Server’s';
  }

  followProcedures(app);
  command('ingres.deployProcedure', deploy);
  command('ingres.compareProcedure', compare);
  command('ingres.executeProcedure', async (at, status, version) => {
    const call =
      (await readyToExecute(at, status, version)) &&
      (await askArguments(app, at.uri, at.position, 'Execute', true));
    if (!call) return undefined;
    const summary = await server.request(protocol.ExecuteProcedure, { uri: at.uri, ...call });
    tellRefusal(summary);
    return summary;
  });
  command('ingres.procedureDependencies', async (at) => {
    const profile = connections.profileOf(at.uri);
    if (profile) await showDependencies(app, profile, await server.request(protocol.ListDependencies, at));
  });
  app.command('ingres.explorer.procedureDependencies', async (node: ExplorerNode) => {
    const { owner: uri, profile, schema, name } = objectOf(node)!;
    await showDependencies(
      app,
      profile,
      await server.request(protocol.ListDependencies, { uri, schema, name }),
    );
  });
  app.command('ingres.openProcedure', (node?: ExplorerNode) => openProcedure(app, baselines, node));
  for (const verb of ['execute', 'debug'])
    app.command(`ingres.explorer.${verb}Procedure`, async (node: ExplorerNode) => {
      const uri = await openProcedure(app, baselines, node);
      const document = uri && documentOf(uri);
      if (!document) return;
      const heading = document.positionAt(document.getText().search(/^create\s+procedure\b/im));
      await vscode.commands.executeCommand(`ingres.${verb}Procedure`, uri, heading);
    });

  server.onRequest(
    protocol.AskAboutProcedure,
    async ({ question, detail, harmless, answers }) =>
      (await askCarefully(question, detail, harmless, ...answers)) ?? null,
  );
}
