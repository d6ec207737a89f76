import * as vscode from 'vscode';
import type { PanelAction, PanelState, Requests, ToExtension, ToWebview } from './messages';
import { Pace } from './pace';
import { resultsPage } from './page';

export const viewId = 'ingres.results';

export type Handlers = {
  [Method in Exclude<keyof Requests, 'ready' | 'drawn'>]: (
    params: Requests[Method][0],
    token: vscode.CancellationToken,
  ) => Requests[Method][1] | PromiseLike<Requests[Method][1]>;
};

/** The webview in the bottom panel: shows it, keeps it up to date, and answers its requests. */
export class Panel implements vscode.WebviewViewProvider {
  #view?: vscode.WebviewView;
  #ready = false;
  readonly #pace = new Pace(() => this.#post({ state: this.stateOf(false) }));
  #waitingAction?: PanelAction;
  readonly #requests = new Map<number, vscode.CancellationTokenSource>();

  constructor(
    private readonly dist: vscode.Uri,
    private readonly handlers: Handlers,
    /** With `fresh`, the page has just loaded and knows nothing. */
    private readonly stateOf: (fresh: boolean) => PanelState,
  ) {}

  resolveWebviewView(view: vscode.WebviewView): void {
    this.#view = view;
    const { webview } = view;
    webview.options = { enableScripts: true, localResourceRoots: [this.dist] };
    webview.onDidReceiveMessage((message: ToExtension) => void this.#receive(message));
    webview.html = resultsPage(webview.cspSource, (file) =>
      webview.asWebviewUri(vscode.Uri.joinPath(this.dist, file)).toString(),
    );
    view.onDidDispose(() => {
      this.#view = undefined;
      this.#ready = false;
      this.#pace.hold();
    });
  }

  set description(text: string | undefined) {
    if (this.#view && this.#view.description !== text) this.#view.description = text;
  }

  /** Leaves the focus where it is. */
  show(): void {
    if (!this.#view) void vscode.commands.executeCommand(`${viewId}.focus`, { preserveFocus: true });
    else if (!this.#view.visible) this.#view.show(true);
  }

  refresh(): void {
    this.#pace.changed();
  }

  async act(action: PanelAction): Promise<void> {
    if (action === 'next' || action === 'previous' || action === 'pin') this.show();
    else await vscode.commands.executeCommand(`${viewId}.focus`);
    if (this.#ready) this.#post({ action });
    else this.#waitingAction = action;
  }

  #post(message: ToWebview): void {
    void this.#view?.webview.postMessage(message);
  }

  #start(): void {
    for (const request of this.#requests.values()) request.cancel();
    this.#requests.clear();
    this.#ready = true;
    this.#pace.hold();
    this.#post({ state: this.stateOf(true) });
    if (this.#waitingAction) this.#post({ action: this.#waitingAction });
    this.#waitingAction = undefined;
  }

  async #receive(message: ToExtension): Promise<void> {
    if ('cancel' in message) return this.#requests.get(message.cancel)?.cancel();
    const { id, method, params } = message;
    if (method === 'ready') return this.#start();
    if (method === 'drawn') {
      this.#pace.drawn();
      return this.#post({ id });
    }
    const request = new vscode.CancellationTokenSource();
    this.#requests.set(id, request);
    let reply: ToWebview;
    try {
      reply = { id, answer: await this.handlers[method](params as never, request.token) };
    } catch (error) {
      reply = { id, error: error instanceof Error ? error.message : String(error) };
    }
    // A page that has loaded since counts its requests from 1 again, and must not get this answer.
    if (this.#requests.get(id) !== request) return;
    this.#requests.delete(id);
    this.#post(reply);
    if (method === 'pin' || method === 'close') this.refresh();
  }
}
