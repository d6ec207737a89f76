import { charsetOf } from '../../../../native-bridge/src/codecs/charsets';
import {
  familyOf,
  type Column,
  type SqlType,
  type Value,
  type ValueFormat,
} from '../../../../session/src/values';
import { quoteName, quoteString } from '../../syntax/names';
import { exactFloat } from './exact-float';
import type { TextWriter } from './writer';

/** SQL text for a value. A number has the decimal mark of the installation that it came from. */
export function literalOf(value: Value, type: SqlType, format: ValueFormat): string {
  if (value === null) return 'NULL';
  switch (familyOf(type)) {
    case 'number':
      return numberLiteral(value, type).replace('.', format.decimal);
    case 'boolean':
      return value;
    case 'bytes':
      return value === '' ? "varbyte('')" : `X'${value}'`;
    case 'text':
      return /n(var)?char$/.test(type.name) ? unicodeLiteral(value) : textLiteral(value, format);
    case 'interval':
      return `INTERVAL '${value}' ${type.name === 'interval year to month' ? 'YEAR TO MONTH' : 'DAY TO SECOND(9)'}`;
    case 'datetime':
      // Ingres reads yyyy_mm_dd under every II_DATE_FORMAT.
      if (type.name === 'ingresdate') return quoteString(value.replace(/^(\d{4})-(\d\d)-/, '$1_$2_'));
      return `${type.name === 'ansidate' ? 'DATE' : type.name.split(' ')[0]!.toUpperCase()} '${value}'`;
    case 'other':
      return quoteString(value);
  }
}

/** Without an exponent, Ingres would read a float's digits as a decimal first. */
function numberLiteral(value: string, { name }: SqlType): string {
  if (/[IN]/.test(value)) return quoteString(value);
  return name.startsWith('float') && !value.includes('e') ? `${value}e0` : value;
}

/** For SQL that is to be run, where a float has to come back to the last bit. */
function exactLiteral(value: Value, type: SqlType, format: ValueFormat): string {
  const exact = value !== null && type.name.startsWith('float') && exactFloat(value, type.name === 'float4');
  return exact ? `${exact} /* ${value} */` : literalOf(value, type, format);
}

/** Control characters, which an editor or a clipboard would alter. */
const fragile = /([^\t\n -\u{10ffff}])/u;

function textLiteral(value: string, format: ValueFormat): string {
  // A UTF-8 server drops bytes that are no character when it works on text, but stores a whole constant as it is.
  if (/\p{Cs}/u.test(value))
    return `X'${charsetOf(format.charset).encode(value).toString('hex').toUpperCase()}'`;
  if (!fragile.test(value)) return quoteString(value);
  const byte = (part: string): string =>
    (part.charCodeAt(0) & 0xff).toString(16).padStart(2, '0').toUpperCase();
  return value
    .split(fragile)
    .flatMap((part, index) => (index % 2 === 1 ? `varchar(X'${byte(part)}')` : part ? quoteString(part) : []))
    .join(' || ');
}

/** Escapes reach the column whatever the installation's character set is. */
function unicodeLiteral(value: string): string {
  if (!/[^ -~]/.test(value)) return `N${quoteString(value)}`;
  const escaped = value.replace(/[^ -[\]-~]/gu, (character) => {
    const code = character.codePointAt(0)!.toString(16).toUpperCase();
    return code.length > 4 ? `\\+${code.padStart(6, '0')}` : `\\${code.padStart(4, '0')}`;
  });
  return `U&${quoteString(escaped)}`;
}

/** `table` is SQL text. */
export function insertWriter(columns: readonly Column[], format: ValueFormat, table: string): TextWriter {
  const start = `INSERT INTO ${table} (${columns.map(({ name }) => quoteName(name)).join(', ')}) VALUES (`;
  return {
    head: '',
    row: (values) =>
      `${start}${values.map((value, at) => exactLiteral(value, columns[at]!.type, format)).join(', ')});\n`,
    tail: () => '',
  };
}

/** Each value once. NULL is left out: it matches nothing, and would make NOT IN match nothing at all. */
export function inListWriter(columns: readonly Column[], format: ValueFormat): TextWriter {
  const listed = new Set<string>();
  function item(value: Value, at: number): string {
    if (value === null) return '';
    const { type } = columns[at]!;
    const exact = exactLiteral(value, type, format);
    // A float4 is widened for the comparison, and would then differ from the float with its digits.
    const literal = type.name === 'float4' ? `float4(${exact})` : exact;
    if (listed.has(literal)) return '';
    return listed.add(literal).size === 1 ? literal : `, ${literal}`;
  }
  return { head: '(', row: (values) => values.map(item).join(''), tail: () => (listed.size ? ')' : 'NULL)') };
}
