/** One running procedure: its variables, and the means to send its SQL with them as parameters. */
import type {
  DbmsMessage,
  Listener,
  Outcome,
  ProcedureCall,
  Request,
  Session,
} from '../../../session/src/session';
import {
  typeText,
  type Column,
  type SqlType,
  type TypedValue,
  type Value,
  type ValueFormat,
} from '../../../session/src/values';
import { queryRows, type Answer } from '../execution/query-rows';
import { nameOf, namesOf, quoteName, type Node } from '../syntax';

export interface ProcedureHost {
  execute: Session['execute'];
  format: ValueFormat;
  /** Under a rule the first error ends the procedure, and the statement that fired it undoes its work. */
  firedByRule?: boolean;
  /** Awaited before each statement, and before each further test of an ELSEIF or a loop. */
  step?(node: Node, frame: Frame): Promise<void>;
  /** Carries out a nested call. Without it, the call goes to `execute`. */
  call?(call: ProcedureCall, listener: Listener, caller: Frame): Promise<Outcome>;
}

export interface Variable extends Column {
  value: Value;
}

/** A request of the procedure did not succeed. */
export class Failure extends Error {
  constructor(readonly outcome: Pick<Outcome, 'status' | 'errors'>) {
    super(outcome.errors[0]?.text);
  }
}

export function failure(id: string, code: number, sqlstate: string, text: string): Failure {
  const error: DbmsMessage = { type: 'error', id, code, sqlstate, text };
  return new Failure({ status: 'error', errors: [error] });
}

export interface Sql {
  text: string;
  parameters: TypedValue[];
}

/** With II_DECIMAL set to a comma, a separating comma needs a space after it. */
const castText = (sql: string, type: SqlType): string =>
  `cast((${sql}) as ${typeText(type).replace(',', ', ')})`;

export class Frame {
  readonly variables = new Map<string, Variable>();
  /** The session's temporary table that stands for a SET OF parameter. */
  set?: { name: string; table: string };
  transaction: Outcome['transaction'] = 'none';
  readonly #columnNames = new Map<string, string[]>();

  constructor(
    readonly host: ProcedureHost,
    readonly procedure: Node,
    readonly listener: Listener,
  ) {}

  /** Throws a `Failure` unless it succeeds. */
  async send(request: Request): Promise<Answer> {
    const message = (each: DbmsMessage): void => this.listener.message?.(each);
    const answer = await queryRows(
      (sent, rows) => this.host.execute(sent, { ...rows, message }),
      request,
      this.host.format,
    );
    this.transaction = answer.outcome.transaction;
    if (answer.outcome.status !== 'ok') throw new Failure(answer.outcome);
    return answer;
  }

  /** The node's text, with a marker for each variable and without the variables that a query fills. */
  async sqlOf(node: Node): Promise<Sql> {
    const edits: { start: number; end: number; text: string }[] = [];
    const parameters: TypedValue[] = [];
    for (const part of node.descendants('NamedParameter', 'ColumnRef', 'Into', 'SelectItem', 'TableRef')) {
      const { start, end } = part;
      if (part.kind === 'Into') edits.push({ start, end, text: '' });
      else if (part.kind === 'SelectItem') {
        if (part.child('Target') && !part.ancestor('Subquery'))
          edits.push({ start, end: part.expression()!.start, text: '' });
      } else if (part.kind === 'TableRef') edits.push({ start, end, text: this.#tableText(part) });
      else if (await this.#isVariable(part)) {
        const { type, value } = this.variables.get(nameOf(part))!;
        edits.push({ start, end, text: ' ? ' });
        parameters.push({ type, value });
      }
    }
    const text = edits.reduceRight(
      (whole, edit) =>
        whole.slice(0, edit.start - node.start) + edit.text + whole.slice(edit.end - node.start),
      node.text,
    );
    return { text, parameters };
  }

  #tableText(reference: Node): string {
    const { set } = this;
    if (!set || nameOf(reference.child()!) !== set.name) return reference.text;
    return `session.${quoteName(set.table)} ${reference.child('Alias')?.text ?? quoteName(set.name)}`;
  }

  /** A name without a colon is a column where a table in reach has one of that name. */
  async #isVariable(node: Node): Promise<boolean> {
    const name = nameOf(node);
    if (!this.variables.has(name)) return false;
    if (node.kind === 'NamedParameter') return true;
    if (namesOf(node).length > 1 || (node.parent?.kind === 'SetItem' && node.parent.child() === node))
      return false;
    for (const holder of node.ancestors()) {
      const reader =
        holder.kind === 'Query' && node.ancestor('OrderBy')?.parent === holder
          ? holder.child('Select')
          : holder;
      if (!reader || !['Select', 'Update', 'Delete'].includes(reader.kind)) continue;
      for (const table of reader
        .children('TableRef', 'From')
        .flatMap((each) => each.descendants('TableRef'))) {
        if ((await this.#columnsOf(table)).includes(name)) return false;
      }
    }
    return true;
  }

  async #columnsOf(table: Node): Promise<string[]> {
    const text = `select * from ${this.#tableText(table)}`;
    if (!this.#columnNames.has(text)) {
      const { columns } = await this.send({ kind: 'describe', text });
      this.#columnNames.set(
        text,
        columns.map(({ name }) => name),
      );
    }
    return this.#columnNames.get(text)!;
  }

  async #select({ text, parameters }: Sql): Promise<TypedValue> {
    const { columns, rows } = await this.send({ kind: 'sql', text: `select ${text}`, parameters });
    return { type: columns[0]!.type, value: rows[0]![0]! };
  }

  /** An expression's value: in the given type, or else in its own. */
  async evaluate(node: Node, type?: SqlType): Promise<TypedValue> {
    if (node.kind === 'Literal' && node.has('null'))
      return { type: type ?? { name: 'unknown' }, value: null };
    const { text, parameters } = await this.sqlOf(node);
    return this.#select({ text: type ? castText(text, type) : `(${text})`, parameters });
  }

  async holds(condition: Node): Promise<boolean> {
    const { text, parameters } = await this.sqlOf(condition);
    return (await this.#select({ text: `case when ${text} then 1 else 0 end`, parameters })).value === '1';
  }

  /** The value as a variable or a result column takes it. */
  async fit(typed: TypedValue, { type, nullable }: Column): Promise<Value> {
    if (typed.value === null && !nullable)
      throw failure('E_AD1012', 0x21012, '5000A', 'NULL cannot go where NOT NULL is declared.');
    if (typed.value === null || typeText(typed.type) === typeText(type)) return typed.value;
    return (await this.#select({ text: castText('?', type), parameters: [typed] })).value;
  }

  async assign(name: string, typed: TypedValue): Promise<void> {
    const variable = this.variables.get(name)!;
    variable.value = await this.fit(typed, variable);
  }
}
