import { resolve } from 'node:path';
import { CopyError } from './copy-error';
import type { CopyContext, CopyMap } from './copy-map';

const token = /--.*|\/\*[^]*?\*\/|'(?:[^']|'')*'|"(?:[^"]|"")*"|[\w#@$]+|\S/g;

function tokensOf(statement: string): string[] {
  return (statement.match(token) ?? []).filter((text) => !/^(--|\/\*)/.test(text));
}

function stringOf(text: string | undefined): string | undefined {
  return text?.startsWith("'") ? text.slice(1, -1).replaceAll("''", "'") : undefined;
}

/** The server says which file to read or write. We touch it only if the user's own statement says the same. */
export function pathOf({ from, fileName }: CopyMap, { text, directory }: CopyContext): string {
  const tokens = tokensOf(text);
  const name = fileName.trim();
  const keyword = from ? 'from' : 'into';
  if (
    !tokens.some((word, at) => word.toLowerCase() === keyword && stringOf(tokens[at + 1])?.trim() === name)
  ) {
    throw new CopyError(
      `The statement does not say ${keyword.toUpperCase()} '${name}'. Name the file in one quoted string.`,
    );
  }
  // On Windows, Ingres takes a closing ",t" or ",b" as the file's mode.
  return resolve(directory, process.platform === 'win32' ? name.replace(/,[tb]$/i, '') : name);
}

/** The value of each WITH NULL (value) in order, where it is a plain string. */
export function nullStrings(statement: string): (string | undefined)[] {
  const tokens = tokensOf(statement);
  return tokens.flatMap((_, at) =>
    /^with null \($/i.test(tokens.slice(at, at + 3).join(' '))
      ? [tokens[at + 4] === ')' ? stringOf(tokens[at + 3]) : undefined]
      : [],
  );
}
