/** Runs a change, and then for each changed row its checks and its rules. */
import type { ProcedureCall } from '../../../../session/src/session';
import type { Value } from '../../../../session/src/values';
import { nameOf, namesOf, qualifiedNameOf, type Node } from '../../syntax';
import type { Dictionary, Table } from '../dictionary';
import { allowOnly, fault, unavailable } from '../errors';
import { parse, parseExpression } from '../parse';
import { condition } from '../translate/conditions';
import { expression } from '../translate/expressions';
import { whereClause } from '../translate/query';
import { fieldsOf, type Scope, type Translation } from '../translate/scope';
import { loaded, type Term } from '../translate/terms';
import type { Change } from './changes';
import { targetAlias } from './target';

export function rowScope(translation: Translation, table: Table, alias: string, name = table.name): Scope {
  return translation.scope([{ name, table: table.name, fields: fieldsOf(table.columns, alias) }]);
}

interface Firing {
  when: string;
  procedure: { owner?: string; name: string };
  arguments: { name?: string; term: Term }[];
}

/** An inserted row is its own old row, and a deleted one its own new row. */
export function translateRule(
  translation: Translation,
  table: Table,
  rule: Node,
  event: Change['event'],
): Firing {
  const correlations = rule.child('Referencing')?.children() ?? [];
  const [before, after] = (['old', 'new'] as const).map((age) => {
    const label = correlations.find((each) => each.has(age));
    return rowScope(translation, table, event === 'update' ? age : targetAlias, label ? nameOf(label) : age)
      .sources[0]!;
  });
  const scope = { ...rowScope(translation, table, targetAlias), outer: translation.scope([before!, after!]) };
  const call = rule.child('ExecuteProcedure')!;
  allowOnly(call, 'QualifiedName', 'Arguments');
  const { schema, name } = qualifiedNameOf(call.child('QualifiedName')!);
  const values = (call.child('Arguments')?.children() ?? []).map((argument) => ({
    name: argument.child('Name') && nameOf(argument),
    term: expression(scope, argument.children().at(-1)!),
  }));
  return { when: whereClause(scope, rule) ?? 'true', procedure: { owner: schema, name }, arguments: values };
}

function rulesFor({ event, target, columns }: Change, dictionary: Dictionary): Node[] {
  const matches = (written: Node): boolean => {
    const list = written.child('NameList');
    return written.has(event) && (!list || columns.some(({ name }) => namesOf(list).includes(name)));
  };
  return dictionary
    .all('rule')
    .filter((rule) => rule.table === target.table.id)
    .map(({ text }) => parse(text).node)
    .filter((rule) => rule.children('RuleEvent').some(matches));
}

/** PostgreSQL carries out a foreign key's action, out of sight of the rules. */
function cascadesToRules(table: Table, dictionary: Dictionary, seen = new Set<Table>()): boolean {
  return dictionary.all('table').some((child) => {
    if (
      seen.has(child) ||
      !child.constraints.some(({ references }) => references?.table === table.id && references.cascades)
    )
      return false;
    return (
      dictionary.all('rule').some((rule) => rule.table === child.id) ||
      cascadesToRules(child, dictionary, seen.add(child))
    );
  });
}

function guardsOf(translation: Translation, { event, target }: Change): { broken: string; error(): Error }[] {
  if (event === 'delete') return [];
  const { table, checked } = target;
  const scope = rowScope(translation, table, targetAlias);
  return [
    ...checked.map(({ view, sql }) => ({
      broken: `${sql} is not true`,
      error: () => fault('US1910', `A row would fall outside view '${view}', which has the CHECK OPTION.`),
    })),
    ...table.constraints
      .filter(({ kind }) => kind === 'check')
      .map(({ name, text }) => ({
        broken: `${condition(scope, parseExpression(text))} is false`,
        error: () =>
          fault('US1905', `A row would break the check constraint '"${name}"' of table '"${table.name}"'.`),
      })),
  ];
}

export interface Applied {
  count: number;
  /** The procedures that rules now fire, in order. */
  calls: ProcedureCall[];
  /** Where the last changed row now is. */
  ctid?: Value;
}

export function applyChange(translation: Translation, change: Change, wantsCtid: boolean): Applied {
  const { postgres, dictionary, settings } = translation.database;
  const { table } = change.target;
  const rules = settings.rules ? rulesFor(change, dictionary) : [];
  const keys = table.constraints.flatMap(({ kind, columns }) =>
    kind === 'primary' || kind === 'unique' ? columns : [],
  );
  const movesKeys = change.event === 'delete' || change.columns.some(({ id }) => keys.includes(id));
  if (movesKeys && cascadesToRules(table, dictionary))
    throw unavailable('A referential action on a table that has rules');
  if (change.ambiguity && postgres.run(change.ambiguity).rows.length > 0) {
    throw fault('US125D', 'The UPDATE has several different values for one row.');
  }
  const guards = guardsOf(translation, change);
  const firings = rules.map((rule) => translateRule(translation, table, rule, change.event));
  const returned = [
    ...guards.map(({ broken }) => broken),
    ...firings.flatMap(({ when, arguments: values }) => [
      when,
      ...values.map(({ term }) => `case when ${when} then ${term.sql} end`),
    ]),
    ...(wantsCtid ? [`${targetAlias}.ctid`] : []),
  ];
  const { rows, count } = postgres.run(
    returned.length > 0 ? `${change.sql} returning ${returned.join(', ')}` : change.sql,
  );
  const calls: ProcedureCall[] = [];
  for (const row of rows) {
    let place = 0;
    for (const guard of guards) if (row[place++] === 't') throw guard.error();
    for (const firing of firings) {
      const fires = row[place++] === 't';
      const values = firing.arguments.map(({ name, term: { type } }) => ({
        name,
        value: { type, value: loaded(row[place++]!, type) },
      }));
      if (fires) calls.push({ kind: 'procedure', ...firing.procedure, arguments: values });
    }
  }
  return { count, calls, ctid: wantsCtid ? rows.at(-1)?.at(-1) : undefined };
}
