import type { Writable } from 'node:stream';
import { charsetOf } from '../../../native-bridge/src/codecs/charsets';

const utf8 = charsetOf('UTF8');

/** A stream that can be waited for, so that a slow reader slows the fetch and memory stays flat. */
export class Output {
  #fault?: Error;
  #written: Promise<void> = Promise.resolve();

  constructor(private readonly stream: Writable) {
    stream.on('error', (fault) => (this.#fault ??= fault));
  }

  /** Bytes must stay as they are until `flushed` settles. */
  write(text: string | Buffer): void {
    if (text.length === 0 || this.#fault) return;
    this.#written = new Promise((resolve) =>
      this.stream.write(typeof text === 'string' ? utf8.encode(text) : text, (fault) => {
        this.#fault ??= fault ?? undefined;
        resolve();
      }),
    );
  }

  /** Rejects if anything could not be written. */
  async flushed(): Promise<void> {
    await this.#written;
    if (this.#fault) throw new Error(`The output could not be written (${this.#fault.message}).`);
  }
}
