import * as vscode from 'vscode';
import type { App } from '../app';
import { resultsPage } from '../results/page';

export type Handlers<Requests> = {
  [Method in keyof Requests]: Requests[Method] extends [infer Params, infer Answer]
    ? (params: Params, token: vscode.CancellationToken) => Answer | PromiseLike<Answer>
    : never;
};

type Message<Requests> = { id: number; method: keyof Requests | 'ready'; params: never } | { cancel: number };

/** Opens a page among the editors, and answers its requests. Closing it cancels them. */
export function openPage<Requests>(
  { context }: App,
  bundle: 'table' | 'import',
  title: string,
  handlers: Handlers<Requests>,
): vscode.WebviewPanel {
  const dist = vscode.Uri.joinPath(context.extensionUri, 'dist');
  const panel = vscode.window.createWebviewPanel(`ingres.${bundle}`, title, vscode.ViewColumn.Active, {
    enableScripts: true,
    retainContextWhenHidden: true,
    localResourceRoots: [dist],
  });
  const { webview } = panel;
  const requests = new Map<number, vscode.CancellationTokenSource>();

  function cancelAll(): void {
    for (const request of requests.values()) request.cancel();
    requests.clear();
  }

  webview.onDidReceiveMessage(async (message: Message<Requests>) => {
    if ('cancel' in message) return requests.get(message.cancel)?.cancel();
    const { id, method, params } = message;
    // A page that has loaded again counts its requests from 1, and must get no answer to an earlier one.
    if (method === 'ready') return cancelAll();
    const request = new vscode.CancellationTokenSource();
    requests.set(id, request);
    let reply;
    try {
      reply = { id, answer: await handlers[method](params, request.token) };
    } catch (error) {
      reply = { id, error: error instanceof Error ? error.message : String(error) };
    }
    if (requests.get(id) === request && requests.delete(id)) await webview.postMessage(reply);
  });
  panel.onDidDispose(cancelAll);
  const addressOf = (file: string): string =>
    webview.asWebviewUri(vscode.Uri.joinPath(dist, file)).toString();
  webview.html = resultsPage(webview.cspSource, addressOf, bundle, title);
  return panel;
}
