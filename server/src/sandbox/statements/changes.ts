/** INSERT, UPDATE and DELETE. */
import { nameOf, type Node } from '../../syntax';
import type { TableColumn } from '../dictionary';
import { allowOnly, fault, laterSyntax, unavailable } from '../errors';
import { parseExpression } from '../parse';
import { expression } from '../translate/expressions';
import { outputs, query, whereClause } from '../translate/query';
import { fieldIn, type Scope, type Translation } from '../translate/scope';
import { fromClause } from '../translate/sources';
import { assigned, constant, converted, type Term } from '../translate/terms';
import { bigint } from '../values/types';
import { targetAlias, targetOf, type Target } from './target';

export interface Change {
  event: 'insert' | 'update' | 'delete';
  target: Target;
  /** Without a RETURNING clause. */
  sql: string;
  /** The columns that an UPDATE sets. */
  columns: TableColumn[];
  /** A query that gives a row if an UPDATE has several different values for one row. */
  ambiguity?: string;
}

/** `current` is the ctid of a cursor's row, to which the change is then confined. */
export function translateChange(translation: Translation, node: Node, current?: string): Change {
  const target = targetOf(translation.scope(), node.child('TableRef')!);
  if (current) target.filters.push(`${targetAlias}.ctid = '${current}'`);
  if (node.kind === 'Insert') return insertion(translation.scope(), target, node);
  if (node.kind === 'Update') return update(translation, target, node);
  allowOnly(node, 'TableRef', 'Where');
  const where = filter(translation.scope([target.source]), target, node);
  return {
    event: 'delete',
    target,
    columns: [],
    sql: `delete from ${target.table.id} ${targetAlias} where ${where}`,
  };
}

function filter(scope: Scope, { filters }: Target, node: Node): string {
  return [...filters, whereClause(scope, node) ?? 'true'].join(' and ');
}

function columnOf({ source }: Target, name: Node): TableColumn {
  const { column } = fieldIn(source, name);
  if (!column) throw unavailable('Changing a column that a view computes', name);
  return column;
}

export function defaultOf(scope: Scope, column: TableColumn): Term {
  if (column.identity)
    return converted(scope, { sql: `nextval('${column.id}')`, type: bigint, nullable: false }, column.type);
  if (column.mandatory) throw fault('US0ADB', `Column '${column.name}' has no default, so it needs a value.`);
  if (column.default === undefined) return constant(null, column.type);
  return converted(scope, expression(scope, parseExpression(column.default)), column.type);
}

function valueFor(scope: Scope, column: TableColumn, node: Node, nullError: string): Term {
  if (node.kind === 'Default') return defaultOf(scope, column);
  const term = expression(scope, node);
  if (term.type.name === 'unknown' && node.kind === 'Literal' && !column.nullable) {
    throw fault(nullError, `Column '${column.name}' is NOT NULL, so it cannot be set to NULL.`);
  }
  return assigned(scope, term, column.type, node);
}

function insertion(scope: Scope, target: Target, node: Node): Change {
  allowOnly(node, 'TableRef', 'NameList', 'Values', 'Query');
  const [row, secondRow] = node.child('Values')?.children() ?? [];
  if (secondRow) throw laterSyntax('VALUES with several rows', secondRow);
  if (node.has('user')) throw unavailable('OVERRIDING USER VALUE', node);
  const written = node.child('Query');
  const listed = node
    .child('NameList')
    ?.children()
    .map((name) => columnOf(target, name));
  const columns = listed ?? (row || written ? target.source.fields.map(({ column }) => column) : []);
  const repeated = columns.find((column, index) => columns.indexOf(column) < index);
  if (repeated) throw fault('US0AD6', `The INSERT names column '${repeated.name}' twice.`);

  const selected = written && query(scope, written);
  const values = selected ? outputs(selected.fields, 'selected') : (row?.expressions() ?? []);
  if (values.length !== columns.length)
    throw fault('US0AD7', 'The INSERT has more or fewer values than columns.');
  const given = new Map(
    values.map((value, index) => {
      const column = columns[index];
      if (!column) throw unavailable('Inserting into a column that a view computes', node);
      if (
        column.identity === 'always' &&
        !node.has('overriding') &&
        !('kind' in value && value.kind === 'Default')
      ) {
        throw fault(
          'PS04BB',
          `Column '${column.name}' is GENERATED ALWAYS. To give it a value, write OVERRIDING SYSTEM VALUE.`,
        );
      }
      return [
        column,
        'term' in value
          ? assigned(scope, value.term, column.type, node)
          : valueFor(scope, column, value, 'US0AD9'),
      ];
    }),
  );
  const { table } = target;
  const terms = table.columns.map((column) => (given.get(column) ?? defaultOf(scope, column)).sql);
  const sql = `insert into ${table.id} as ${targetAlias} (${table.columns.map(({ id }) => id).join()})
    select ${terms.join(', ')} ${selected ? `from (${selected.sql}) selected` : ''}`;
  return { event: 'insert', target, columns: [], sql };
}

function update(translation: Translation, target: Target, node: Node): Change {
  allowOnly(node, 'TableRef', 'From', 'SetClause', 'Where');
  const from = fromClause(translation.scope(), node.child('From'));
  if (from.sources.some(({ name }) => name === target.source.name))
    throw unavailable('Naming the updated table again in FROM', node.child('From'));
  const scope = translation.scope([target.source, ...from.sources]);
  const items = node
    .child('SetClause')!
    .children()
    .map((item) => {
      const [name, value] = item.children() as [Node, Node];
      if (name.kind !== 'ColumnRef') throw laterSyntax('Setting several columns at once', item);
      const column = columnOf(target, name);
      if (column.identity === 'always' && value.kind !== 'Default')
        throw unavailable(`Setting the identity column ${nameOf(name)}`, name);
      return { column, sql: valueFor(scope, column, value, 'US0ADC').sql };
    });
  const table = `${target.table.id} ${targetAlias}`;
  const where = filter(scope, target, node);
  const sets = items.map(({ column, sql }) => `${column.id} = ${sql}`);
  const sql = `update ${table} set ${sets.join(', ')} ${from.sql && `from ${from.sql}`} where ${where}`;
  if (from.sql && translation.sequences.size > 0) throw unavailable('A sequence in UPDATE with FROM', node);
  const ambiguity =
    from.sql &&
    `select 1 from ${table}, ${from.sql} where ${where} group by ${targetAlias}.ctid
      having count(distinct row(${items.map((item) => item.sql).join()})) > 1 limit 1`;
  return { event: 'update', target, columns: items.map(({ column }) => column), sql, ambiguity };
}
