import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';

/** The harness's end of the line to driver/driver.cjs, on a socket in the test's private folder. */
export class Driver {
  #socket?: Socket;
  #next = 0;
  readonly #waiting = new Map<number, (answer: { value?: unknown; error?: string }) => void>();
  readonly #server = createServer((socket) => {
    this.#socket = socket;
    createInterface({ input: socket })
      .on('error', () => socket.destroy())
      .on('line', (line) => {
        const answer = JSON.parse(line);
        this.#waiting.get(answer.id)?.(answer);
      });
  });

  constructor(
    readonly path: string,
    private readonly timeoutMs: number,
  ) {
    this.#server.listen(path);
  }

  /** Resolves when the next extension host has started. */
  connected() {
    return once(this.#server, 'connection', { signal: AbortSignal.timeout(2 * this.timeoutMs) });
  }

  call(source: string, argument: unknown) {
    const id = this.#next++;
    this.#socket!.write(`${JSON.stringify({ id, source, argument })}\n`);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => reject(new Error(`The editor did not finish ${source}`)),
        this.timeoutMs,
      ).unref();
      this.#waiting.set(id, ({ value, error }) => {
        clearTimeout(timer);
        if (error) reject(new Error(error));
        else resolve(value);
      });
    });
  }

  close() {
    this.#socket?.destroy();
    this.#server.close();
  }
}
