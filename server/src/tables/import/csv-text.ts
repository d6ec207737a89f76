/** A file's text in pieces, so that its size does not count in memory. */
import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import iconv from 'iconv-lite';
import { decodeText, EncodingError } from '../../files/decode-text';
import { readText } from '../../files/read-text';

const pieceBytes = 128 * 1024;
export const mostRowBytes = 32 * 1024 * 1024;

export function lineBreaksIn(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

export async function stampOf(path: string): Promise<string> {
  const facts = await stat(path).catch(() => undefined);
  if (!facts?.isFile()) throw new Error(`There is no file ${path}.`);
  return `${facts.size} ${facts.mtimeMs}`;
}

export class CsvText {
  /** Known once a piece has shown it. A file of ASCII alone never does. */
  encoding?: string;

  constructor(
    private readonly path: string,
    private readonly chosen?: string,
  ) {
    if (chosen && !iconv.encodingExists(chosen)) throw new Error(`${String(chosen)} is not an encoding.`);
    this.encoding = chosen;
  }

  async *pieces(): AsyncGenerator<string, void> {
    if (await this.#isWide()) return yield* this.#widePieces();
    let line = 1;
    for await (const bytes of wholeLines(this.path)) {
      const text = this.#decoded(bytes, line);
      line += lineBreaksIn(text);
      yield text;
    }
  }

  async #isWide(): Promise<boolean> {
    await using file = await open(this.path);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(64), 0, 64, 0);
    if (/^(504b0304|d0cf11e0)/.test(buffer.toString('hex', 0, 4))) {
      throw new Error('This is a workbook or an archive, not CSV. Save the sheet as CSV.');
    }
    return buffer.subarray(0, bytesRead).includes(0) || /^(fffe|feff)/.test(buffer.toString('hex', 0, 2));
  }

  /** In UTF-16 a line feed's byte is no sure end of a line, so such a file is read whole. */
  async *#widePieces(): AsyncGenerator<string, void> {
    const { text, encoding } = await readText(this.path);
    this.encoding = encoding;
    for (let start = 0; start < text.length;) {
      const end = text.indexOf('\n', start + pieceBytes) + 1 || text.length;
      yield text.slice(start, end);
      start = end;
      await new Promise(setImmediate);
    }
  }

  #decoded(bytes: Buffer, line: number): string {
    const fault = (text: string, at: number, what: string): Error =>
      new EncodingError(`Line ${line + lineBreaksIn(text.slice(0, at))} ${what}`);
    if (this.chosen) {
      const text = iconv.decode(bytes, this.chosen);
      const at = text.indexOf('\ufffd');
      if (at >= 0)
        throw fault(text, at, `has bytes that are not ${this.chosen} text. Choose another encoding.`);
      return text;
    }
    const { text, encoding, bom } = decodedFrom(line, bytes);
    const beyondAscii = text.search(/[^\0-\x7f]/);
    if (beyondAscii < 0 && !bom) return text;
    if (encoding === (this.encoding ??= encoding)) return text;
    throw fault(
      text,
      beyondAscii,
      `is not ${this.encoding}, though earlier text is. Save the file as UTF-8.`,
    );
  }
}

function decodedFrom(line: number, bytes: Buffer): ReturnType<typeof decodeText> {
  try {
    return decodeText(bytes);
  } catch (thrown) {
    if (!(thrown instanceof EncodingError)) throw thrown;
    throw new EncodingError(thrown.message.replace(/\d+/, (within) => String(line + Number(within) - 1)));
  }
}

async function* wholeLines(path: string): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  for await (const chunk of createReadStream(path, { highWaterMark: pieceBytes }) as AsyncIterable<Buffer>) {
    // A carriage return at the very end may have its line feed in the next chunk.
    const end = chunk.lastIndexOf('\n') + 1 || chunk.subarray(0, -1).lastIndexOf('\r') + 1;
    if (end > 0) {
      yield Buffer.concat([...held, chunk.subarray(0, end)]);
      held = [];
    }
    if (held.push(chunk.subarray(end)) * pieceBytes > mostRowBytes) {
      throw new Error(`The file has a line of over ${mostRowBytes >> 20} MB.`);
    }
  }
  yield Buffer.concat(held);
}
