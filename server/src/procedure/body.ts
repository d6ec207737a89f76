/** Carries out a procedure's statements. As in Ingres, an error undoes the work so far, and the procedure goes on. */
import { ownError } from '../../../session/src/outcomes';
import { familyOf } from '../../../session/src/values';
import { nameOf, type Node } from '../syntax';
import { callNested } from './calls';
import { targetsOf } from './declarations';
import type { Frame } from './frame';
import { Failure, unsupported } from './host';
import type { ResultRows } from './result-rows';

/** How a statement leaves the list that it is in. */
type Exit = { kind: 'return' } | { kind: 'endloop'; label?: string } | void;

const integer = { name: 'integer' } as const;

/** A FOR loop's rows are read before its first turn, since a session with an open cursor can set no savepoint. */
export const mostLoopRows = 100_000;

export class Body {
  constructor(
    private readonly frame: Frame,
    private readonly rows?: ResultRows,
  ) {}

  async run(): Promise<void> {
    const block = this.frame.procedure.child('Block')!;
    await this.#statements(block);
    await this.#reach(block);
  }

  async #reach(stop: Node): Promise<void> {
    this.frame.at = stop;
    await this.frame.execution.host.step?.(this.frame);
  }

  async #statements(parent: Node): Promise<Exit> {
    for (const statement of parent.child('Statements')?.children() ?? []) {
      await this.#reach(statement);
      try {
        const exit = await this.#statement(statement);
        if (exit) return exit;
      } catch (thrown) {
        await this.#recover(thrown);
      }
    }
  }

  async #recover(thrown: unknown): Promise<void> {
    const { frame } = this;
    const { execution } = frame;
    if (!(thrown instanceof Failure) || thrown.outcome.status !== 'error') throw thrown;
    const { errors } = thrown.outcome;
    const isFinal = errors.some(({ sqlstate }) => sqlstate === unsupported);
    if (isFinal || execution.host.firedByRule || execution.transaction === 'aborted') throw thrown;
    execution.errors.push(...errors);
    const raised = frame.at.kind === 'RaiseError';
    frame.report(raised ? -1 : 0, raised ? 0 : errors[0]?.code);
    await execution.host.failed?.(errors, frame);
    await execution.undoChanges();
  }

  async #statement(node: Node): Promise<Exit> {
    const { frame } = this;
    const { execution } = frame;
    switch (node.kind) {
      case 'Assignment': {
        const { name, type } = frame.variable(nameOf(node.child('Target')!));
        const value = node.expression();
        if (!value) return this.#call(node.child('ExecuteProcedure')!, node.child('Target'));
        await frame.assign(name, await frame.evaluate(value, type));
        return frame.report(1);
      }
      case 'If':
        return this.#choose(node);
      case 'While':
        return this.#loop(node, () => frame.holds(node.expression()!));
      case 'Repeat':
        return this.#loop(node, async (turn) => turn === 0 || !(await frame.holds(node.expression()!)));
      case 'For':
        return this.#loop(node, await this.#open(node.child('Query')!, mostLoopRows));
      case 'Query': {
        const fill = await this.#open(node, 1);
        return void (await fill(0));
      }
      case 'Endloop':
        return { kind: 'endloop', label: node.child('Name') && nameOf(node) };
      case 'Return':
        if (node.expression())
          frame.returnValue = Number((await frame.evaluate(node.expression()!, integer)).value);
        return { kind: 'return' };
      case 'ReturnRow':
        return this.rows?.add(node.child('Row')!, frame);
      case 'Message':
        execution.listener.message?.({
          type: 'message',
          id: '',
          sqlstate: '5000G',
          ...(await this.#said(node)),
        });
        return frame.report(-1);
      case 'RaiseError':
        throw new Failure({
          status: 'error',
          errors: [{ type: 'error', id: '', sqlstate: '50009', ...(await this.#said(node)) }],
        });
      case 'ExecuteProcedure':
        return this.#call(node, node.child('Into')?.child());
      case 'Commit':
      case 'Rollback':
        await execution.send({ kind: node.kind === 'Commit' ? 'commit' : 'rollback' }, node);
        execution.keepChanges();
        return frame.report(-1);
      default: {
        const { outcome } = await execution.change({ kind: 'sql', ...(await frame.sqlOf(node)) }, node);
        return frame.report(outcome.rowCount ?? -1);
      }
    }
  }

  async #choose(node: Node): Promise<Exit> {
    for (const [index, branch] of node.children().entries()) {
      if (index > 0 && branch.kind === 'Branch') await this.#reach(branch);
      if (branch.kind === 'Else' || (await this.frame.holds(branch.expression()!)))
        return this.#statements(branch);
    }
  }

  async #loop(node: Node, goesOn: (turn: number) => Promise<boolean>): Promise<Exit> {
    const label = node.child('Label') && nameOf(node.child('Label')!);
    for (let turn = 0; await goesOn(turn); turn++) {
      const exit = await this.#statements(node);
      if (exit) return exit.kind === 'endloop' && (exit.label ?? label) === label ? undefined : exit;
      await this.#reach(node.kind === 'Repeat' ? node.expression()! : node);
    }
  }

  /** Runs a query, and gives a function that puts one of its rows into the variables, if there is that row. */
  async #open(query: Node, maxRows: number): Promise<(row: number) => Promise<boolean>> {
    const { frame } = this;
    const request = { kind: 'sql', ...(await frame.sqlOf(query)), maxRows } as const;
    const { outcome, columns, rows } = await frame.execution.attempt(request, query);
    if (outcome.status !== 'ok' && (outcome.status !== 'error' || outcome.transaction === 'aborted')) {
      throw new Failure(outcome);
    }
    if (outcome.truncated && maxRows > 1) {
      const text = `A FOR loop over more than ${maxRows.toLocaleString('en')} rows can run only on an Ingres server itself.`;
      throw new Failure({ status: 'error', errors: [ownError(text, unsupported)] });
    }
    const names = targetsOf(query).map((target) => nameOf(target));
    return async (number) => {
      const row = rows[number];
      // Ingres would come upon the error only at this row.
      if (!row && outcome.status !== 'ok') throw new Failure(outcome);
      for (const [index, value] of row?.entries() ?? []) {
        await frame.assign(names[index]!, { type: columns[index]!.type, value });
      }
      frame.report(row ? 1 : 0);
      return row !== undefined;
    };
  }

  async #said(node: Node): Promise<{ code: number; text: string }> {
    const parts = { code: 0, text: '' };
    for (const each of node.expressions()) {
      const { type, value } = await this.frame.evaluate(each);
      if (familyOf(type) === 'number') parts.code = Number(value);
      else parts.text = value ?? '';
    }
    return parts;
  }

  async #call(node: Node, result: Node | undefined): Promise<void> {
    const { frame } = this;
    const status = await callNested(frame, node, (callee) => new Body(callee).run());
    if (result) await frame.assign(nameOf(result), { type: integer, value: String(status) });
    frame.report(-1);
  }
}
