import { familyOf, type Column, type Value } from '../../../../session/src/values';
import type { TextWriter } from './writer';

export interface DelimitedOptions {
  /** A comma unless given. */
  delimiter?: string;
  /** A line feed unless given. */
  newline?: string;
  /** Whether the first line names the columns. It does unless this is false. */
  header?: boolean;
  /** Puts an apostrophe before text that a spreadsheet would take for a formula. */
  guardFormulas?: boolean;
}

const formula = /^\s*[=+\-@\uFF1D\uFF0B\uFF0D\uFF20]|^[\t\r]/;

/** CSV as in RFC 4180. NULL is an empty field, and the empty string is `""`. */
export function csvWriter(columns: readonly Column[], options: DelimitedOptions = {}): TextWriter {
  const { delimiter = ',', newline = '\n', header = true, guardFormulas = false } = options;
  // A spreadsheet may split at a semicolon or a tab as well, and a formula could start after it.
  const needsQuotes = guardFormulas ? /["\r\n\t;]|^\s|\s$|^$/ : /["\r\n]|^\s|\s$|^$/;
  const guarded = columns.map(({ type }) => guardFormulas && familyOf(type) !== 'number');

  function field(value: Value, guard = false): string {
    if (value === null) return '';
    const text = guard && formula.test(value) ? `'${value}` : value;
    return needsQuotes.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  return {
    head: header ? columns.map(({ name }) => field(name, guardFormulas)).join(delimiter) + newline : '',
    row: (values) => values.map((value, index) => field(value, guarded[index])).join(delimiter) + newline,
    tail: () => '',
  };
}
