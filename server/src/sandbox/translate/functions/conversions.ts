/** CAST, and the functions that are named after a type. */
import type { SqlType } from '../../../../../session/src/values';
import { parseType } from '../../../syntax';
import { unavailable } from '../../errors';
import { serverInfo, user } from '../../identity';
import { withoutPadding } from '../../values/convert';
import {
  decimal,
  digitsOf,
  isBytes,
  isInteger,
  isLong,
  isNumber,
  isText,
  isUnicode,
  longestString,
  mostDigits,
  varchar,
  widthOf,
} from '../../values/types';
import { computed, converted, unicodeLength, type Term } from '../terms';
import { expect, type FunctionTable, type Invocation } from './invocation';

/** The size that a type gets where the conversion names none. */
function sized(call: Invocation, from: SqlType, to: SqlType): SqlType {
  if (to.name === 'decimal' && to.precision === undefined) {
    expect(call, { type: from } as Term, isNumber);
    return decimal(isInteger(from) ? digitsOf(from).precision : 15, 0);
  }
  if (/^time|second$/.test(to.name)) return { ...to, precision: to.precision ?? 9 };
  if (!(isText(to) || isBytes(to)) || isLong(to) || to.length !== undefined) return to;
  if (widthOf(from) === undefined) throw unavailable(`Converting ${from.name} without a length`, call.node);
  if (isUnicode(to)) return { ...to, length: to.name === 'nchar' ? widthOf(from) : unicodeLength(from) };
  return { ...to, length: isUnicode(from) ? 3 * from.length! + (to.name === 'char' ? 2 : 1) : widthOf(from) };
}

export function castTo(call: Invocation, term: Term, to: SqlType): Term {
  return converted(call.scope, term, sized(call, term.type, to), call.node);
}

function size({ name, node }: Invocation, term: Term, least: number, most: number): number {
  const value = isInteger(term.type) ? Number(term.value ?? NaN) : NaN;
  if (value >= least && value <= most) return value;
  throw unavailable(`${name}() with this size`, node);
}

const typeNamed = ({ name }: Invocation): SqlType => ({ name: parseType(name).name });

const facts: Record<string, string> = {
  username: user,
  session_user: user,
  system_user: user,
  initial_user: user,
  dba: user,
  database: serverInfo.database,
  _version: serverInfo.version,
  db_name_case: 'LOWER',
  db_delimited_case: 'LOWER',
  date_format: 'US',
  decimal_format: '.',
  date_type_alias: 'ingresdate',
  query_language: 'sql',
};

export const conversionFunctions: FunctionTable = [
  [
    'int1 int2 int4 int8 tinyint smallint int integer bigint float4 float8 money boolean date ingresdate ansidate time timestamp',
    1,
    1,
    (call, term) => castTo(call, term, typeNamed(call)),
  ],
  ['long_varchar', 1, 1, (call, term) => castTo(call, term, { name: 'long varchar' })],
  [
    'char varchar nchar nvarchar',
    1,
    2,
    (call, term, length?: Term) =>
      castTo(call, term, { ...typeNamed(call), length: length && size(call, length, 1, longestString) }),
  ],
  [
    'decimal dec numeric',
    1,
    3,
    (call, term, precision?: Term, scale?: Term) => {
      const digits = precision && size(call, precision, 1, mostDigits);
      return castTo(
        call,
        term,
        digits ? decimal(digits, scale ? size(call, scale, 0, digits) : 0) : typeNamed(call),
      );
    },
  ],
  [
    'dbmsinfo',
    1,
    1,
    (call, request) =>
      computed(call.scope, 'dbmsinfo', [expect(call, request, isText)], varchar(64), (written) => {
        const name = withoutPadding(written).toLowerCase();
        if (name === 'autocommit_state')
          return call.scope.translation.database.settings.autocommit ? '1' : '0';
        if (!Object.hasOwn(facts, name)) throw unavailable(`dbmsinfo('${name}')`);
        return facts[name]!;
      }),
  ],
];
