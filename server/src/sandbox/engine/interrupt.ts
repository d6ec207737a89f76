/**
 * Runs a function in a worker that is busy in WebAssembly. No message reaches such a thread, but V8
 * breaks in for the inspector. The inspector session is within this process, and opens no port.
 */
import { Session } from 'node:inspector';
import type { Worker } from 'node:worker_threads';

const hook = 'ingresSandboxInterrupt';

/** In the worker. */
export function onInterrupt(action: () => void): void {
  Object.assign(globalThis, { [hook]: action });
}

/** In its parent. */
export function interrupter(worker: Worker): () => void {
  let inspector: Session | undefined;
  let sessionId: string | undefined;
  const message = JSON.stringify({ id: 1, method: 'Runtime.evaluate', params: { expression: `${hook}()` } });
  return () => {
    if (!inspector) {
      inspector = new Session();
      inspector.connect();
      inspector.on('NodeWorker.attachedToWorker', ({ params }) => {
        if (params.workerInfo.url.endsWith('sandbox.worker.js')) sessionId = params.sessionId;
      });
      inspector.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
      worker.once('exit', () => inspector?.disconnect());
    }
    if (sessionId) inspector.post('NodeWorker.sendMessageToWorker', { sessionId, message });
  };
}
