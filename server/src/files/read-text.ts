import { createReadStream } from 'node:fs';
import { reasonOf } from '../../../session/src/outcomes';
import { decodeText, type DecodedText } from './decode-text';

const maxFileBytes = 256 * 1024 * 1024;

/** A file could not be read. The message names it, and the cause. */
export class FileError extends Error {}

const causes: Record<string, string> = {
  ENOENT: 'There is no such file.',
  EISDIR: 'It is a folder, not a file.',
  EACCES: 'You have no permission to read it.',
};

/** Reads a user's text file in whatever encoding it has. `-` is standard input. */
export async function readText(path: string): Promise<DecodedText> {
  try {
    const chunks: Buffer[] = [];
    let size = 0;
    const stream = path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 1 << 20 });
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > maxFileBytes) throw new Error(`It is larger than ${maxFileBytes >> 20} MB. Split it.`);
      chunks.push(chunk);
    }
    return decodeText(Buffer.concat(chunks));
  } catch (thrown) {
    const cause = causes[(thrown as NodeJS.ErrnoException).code ?? ''] ?? reasonOf(thrown);
    throw new FileError(`Cannot read ${path === '-' ? 'standard input' : path}. ${cause}`);
  }
}
