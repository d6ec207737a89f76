import {
  LSPErrorCodes,
  ResponseError,
  type Connection as Lsp,
  type RequestType,
} from 'vscode-languageserver';
import { reasonOf } from '../../../session/src/outcomes';

/**
 * Answers a request, and words a failure as its cause alone. A handler that returns after a cancel is
 * still heard, so a write can say what became of it.
 */
export function answer<Params, Result>(
  lsp: Lsp,
  type: RequestType<Params, Result, void>,
  handle: (params: Params, signal: AbortSignal) => Result | Promise<Result>,
): void {
  lsp.onRequest(type.method, async (params: Params, token) => {
    const abort = new AbortController();
    if (token.isCancellationRequested) abort.abort();
    token.onCancellationRequested(() => abort.abort());
    try {
      return await handle(params, abort.signal);
    } catch (thrown) {
      if (abort.signal.aborted) throw new ResponseError(LSPErrorCodes.RequestCancelled, 'Cancelled.');
      throw new ResponseError(LSPErrorCodes.RequestFailed, reasonOf(thrown));
    }
  });
}
