/**
 * Runs a procedure from its tree. Every statement and expression is sent to the host, so the values are
 * the database's own. As in Ingres, an error undoes the procedure's work so far, and the procedure goes on.
 */
import { textBlock } from '../../../native-bridge/src/codecs/block';
import type {
  DbmsMessage,
  Listener,
  Outcome,
  ProcedureArgument,
  ProcedureCall,
} from '../../../session/src/session';
import { familyOf, type Column, type Value } from '../../../session/src/values';
import { nameOf, namesOf, qualifiedNameOf, quoteString, type Node } from '../syntax';
import { bindArguments } from './arguments';
import { resultColumnsOf, targetsOf } from './declarations';
import { Failure, Frame, type ProcedureHost } from './frame';

/** How a statement leaves the list that it is in. */
type Exit = { kind: 'return' } | { kind: 'endloop'; label?: string } | undefined;

const integer = { name: 'integer' } as const;
let runs = 0;

/** `procedure` is a CreateProcedure that the database has accepted. Result rows go to the listener as text. */
export async function interpret(
  host: ProcedureHost,
  procedure: Node,
  call: ProcedureCall,
  listener: Listener,
): Promise<Outcome> {
  const frame = new Frame(host, procedure, listener);
  const run = new Run(frame, call.maxRows ?? Infinity);
  const out: Record<string, Value> = {};
  try {
    const names = await bindArguments(frame, call);
    await run.body();
    for (const [index, argument] of call.arguments.entries()) {
      if (!('value' in argument && argument.byReference)) continue;
      // A value comes back in the type that it was sent in.
      const { type, value } = frame.variables.get(names[index]!)!;
      const sent = argument.value.type.name === 'unknown' ? type : argument.value.type;
      out[argument.name ?? index + 1] = await frame.fit(
        { type, value },
        { name: '', type: sent, nullable: true },
      );
    }
  } catch (thrown) {
    if (!(thrown instanceof Failure)) throw thrown;
    return {
      status: thrown.outcome.status,
      errors: [...run.errors, ...thrown.outcome.errors],
      transaction: frame.transaction,
    };
  }
  const { errors, returnValue, rows, truncated } = run;
  return {
    status: errors.length > 0 ? 'error' : 'ok',
    errors,
    transaction: frame.transaction,
    returnValue,
    ...(Object.keys(out).length > 0 && { out }),
    ...(resultColumnsOf(procedure) && { rowCount: rows }),
    ...(truncated && { truncated }),
  };
}

class Run {
  readonly errors: DbmsMessage[] = [];
  returnValue = 0;
  rows = 0;
  truncated = false;
  readonly #savepoint = `procedure_${++runs}`;
  readonly #outputs = new Map<string, boolean>();
  readonly #columns: Column[] | undefined;

  constructor(
    private readonly frame: Frame,
    private readonly maxRows: number,
  ) {
    this.#columns = resultColumnsOf(frame.procedure)?.map(({ name, type, nullable }) => ({
      name,
      type,
      nullable,
    }));
  }

  async body(): Promise<void> {
    const { frame } = this;
    if (!frame.host.firedByRule) await frame.send({ kind: 'savepoint', name: this.#savepoint });
    if (this.#columns) frame.listener.columns?.(this.#columns);
    await this.#statements(frame.procedure.child('Block')!);
  }

  async #statements(parent: Node): Promise<Exit> {
    for (const statement of parent.child('Statements')?.children() ?? []) {
      await this.frame.host.step?.(statement, this.frame);
      try {
        const exit = await this.#statement(statement);
        if (exit) return exit;
      } catch (thrown) {
        await this.#recover(thrown, statement);
      }
    }
    return undefined;
  }

  async #recover(thrown: unknown, statement: Node): Promise<void> {
    const { frame } = this;
    // What the sandbox refuses is no error of Ingres's, so going on would give an answer that Ingres might not.
    const goesOn =
      thrown instanceof Failure &&
      thrown.outcome.status === 'error' &&
      thrown.outcome.errors.every(({ sqlstate }) => sqlstate !== '0A000');
    if (!goesOn || frame.host.firedByRule || frame.transaction === 'aborted') throw thrown;
    this.errors.push(...thrown.outcome.errors);
    // After a commit the savepoint is gone, and all that is open is the procedure's own work.
    const undone = await frame.host.execute({ kind: 'rollback', savepoint: this.#savepoint });
    if (undone.status !== 'ok') await frame.send({ kind: 'rollback' });
    const raised = statement.kind === 'RaiseError';
    this.#report(raised ? -1 : 0, raised ? 0 : thrown.outcome.errors[0]?.code);
  }

  #report(rowCount: number, errorNumber = 0): undefined {
    this.frame.variables.get('iirowcount')!.value = String(rowCount);
    this.frame.variables.get('iierrornumber')!.value = String(errorNumber);
  }

  async #statement(node: Node): Promise<Exit> {
    const { frame } = this;
    switch (node.kind) {
      case 'Assignment': {
        const name = nameOf(node.child('Target')!);
        const value = node.expression();
        if (!value) return this.#call(node.child('ExecuteProcedure')!, node.child('Target'));
        await frame.assign(name, await frame.evaluate(value, frame.variables.get(name)!.type));
        return this.#report(1);
      }
      case 'If':
        for (const branch of node.children()) {
          if (branch !== node.child() && branch.kind === 'Branch') await frame.host.step?.(branch, frame);
          if (branch.kind === 'Else' || (await frame.holds(branch.expression()!)))
            return this.#statements(branch);
        }
        return undefined;
      case 'While':
        return this.#loop(node, () => frame.holds(node.expression()!));
      case 'Repeat':
        return this.#loop(node, async (turn) => turn === 0 || !(await frame.holds(node.expression()!)));
      case 'For': {
        const next = await this.#open(node.child('Query')!);
        return this.#loop(node, next);
      }
      case 'Query':
        await (
          await this.#open(node, 1)
        )(0);
        return undefined;
      case 'Endloop':
        return { kind: 'endloop', label: node.child('Name') && nameOf(node) };
      case 'Return':
        if (node.expression())
          this.returnValue = Number((await frame.evaluate(node.expression()!, integer)).value);
        return { kind: 'return' };
      case 'ReturnRow':
        return this.#returnRow(node.child('Row')!);
      case 'Message':
        frame.listener.message?.({
          type: 'message',
          id: '',
          sqlstate: '5000G',
          ...(await this.#numberAndText(node)),
        });
        return this.#report(-1);
      case 'RaiseError':
        throw new Failure({
          status: 'error',
          errors: [{ type: 'error', id: '', sqlstate: '50009', ...(await this.#numberAndText(node)) }],
        });
      case 'ExecuteProcedure':
        return this.#call(node, node.child('Into')?.child());
      case 'Commit':
      case 'Rollback':
        await frame.send({ kind: node.kind === 'Commit' ? 'commit' : 'rollback' });
        return this.#report(-1);
      default: {
        const { outcome } = await frame.send({ kind: 'sql', ...(await frame.sqlOf(node)) });
        return this.#report(outcome.rowCount ?? -1);
      }
    }
  }

  async #loop(node: Node, goesOn: (turn: number) => Promise<boolean>): Promise<Exit> {
    const label = node.child('Label') && nameOf(node.child('Label')!);
    for (let turn = 0; await goesOn(turn); turn++) {
      const exit = await this.#statements(node);
      if (exit) return exit.kind === 'endloop' && (exit.label ?? label) === label ? undefined : exit;
      await this.frame.host.step?.(node, this.frame);
    }
    return undefined;
  }

  /** Runs a query, and gives a function that puts one of its rows into the variables, if there is that row. */
  async #open(query: Node, maxRows?: number): Promise<(row: number) => Promise<boolean>> {
    const { frame } = this;
    const { columns, rows } = await frame.send({ kind: 'sql', ...(await frame.sqlOf(query)), maxRows });
    const names = targetsOf(query).map((target) => nameOf(target));
    return async (number) => {
      const row = rows[number];
      for (const [index, value] of row?.entries() ?? [])
        await frame.assign(names[index]!, { type: columns[index]!.type, value });
      this.#report(row ? 1 : 0);
      return row !== undefined;
    };
  }

  async #returnRow(row: Node): Promise<Exit> {
    const { frame } = this;
    if (this.rows >= this.maxRows) {
      this.truncated = true;
      return { kind: 'return' };
    }
    const values: Value[] = [];
    for (const [index, node] of row.expressions().entries()) {
      const column = this.#columns![index]!;
      values.push(await frame.fit(await frame.evaluate(node, column.type), column));
    }
    this.rows++;
    await frame.listener.block?.(textBlock([values]));
    return undefined;
  }

  async #numberAndText(node: Node): Promise<{ code: number; text: string }> {
    const parts = { code: 0, text: '' };
    for (const each of node.expressions()) {
      const { type, value } = await this.frame.evaluate(each);
      if (familyOf(type) === 'number') parts.code = Number(value);
      else parts.text = value ?? '';
    }
    return parts;
  }

  /** A variable goes by reference, so that it gets the value of an OUT or INOUT parameter. */
  async #call(node: Node, result: Node | undefined): Promise<Exit> {
    const { frame } = this;
    const written = node.child('Arguments')?.children() ?? [];
    const values: ProcedureArgument[] = [];
    const returning = new Map<string, string>();
    for (const [index, argument] of written.entries()) {
      const name = argument.child('Name') && nameOf(argument);
      const value = argument.children().at(-1)!;
      const isName = ['ByRef', 'NamedParameter', 'ColumnRef'].includes(value.kind);
      const variable = isName ? frame.variables.get(nameOf(value.child('Target') ?? value)) : undefined;
      if (name && value.kind === 'ColumnRef' && namesOf(value)[0] === 'session')
        values.push({ name, table: nameOf(value) });
      else if (!variable) values.push({ name, value: await frame.evaluate(value) });
      else {
        const byReference = value.kind === 'ByRef' || (await this.#isOutput(node, name, index));
        values.push({ name, value: { type: variable.type, value: variable.value }, byReference });
        if (byReference) returning.set(name ?? String(index + 1), variable.name);
      }
    }
    const { schema, name } = qualifiedNameOf(node.child('QualifiedName')!);
    const call: ProcedureCall = { kind: 'procedure', owner: schema, name, arguments: values };
    const listener: Listener = { message: (message) => frame.listener.message?.(message) };
    const outcome = await (frame.host.call?.(call, listener, frame) ?? frame.host.execute(call, listener));
    frame.transaction = outcome.transaction;
    // With a return value it ran to its end, and has dealt with its own errors.
    if (outcome.returnValue === undefined || (outcome.errors.length > 0 && frame.host.firedByRule))
      throw new Failure(outcome);
    this.errors.push(...outcome.errors);
    for (const [key, variable] of returning)
      frame.variables.get(variable)!.value = outcome.out?.[key] ?? null;
    if (result) await frame.assign(nameOf(result), { type: integer, value: String(outcome.returnValue) });
    return this.#report(-1);
  }

  async #isOutput(call: Node, parameter: string | undefined, index: number): Promise<boolean> {
    const { schema, name } = qualifiedNameOf(call.child('QualifiedName')!);
    const owners = schema ? quoteString(schema) : "dbmsinfo('username'), dbmsinfo('dba')";
    const which = parameter ? `param_name = ${quoteString(parameter)}` : `param_sequence = ${index + 1}`;
    const text = `select 1 from iiproc_params where procedure_name = ${quoteString(name)} and procedure_owner in (${owners})
      and ${which} and (param_output = 'Y' or param_inout = 'Y')`;
    if (!this.#outputs.has(text))
      this.#outputs.set(text, (await this.frame.send({ kind: 'sql', text })).rows.length > 0);
    return this.#outputs.get(text)!;
  }
}
