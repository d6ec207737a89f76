/** A debug run's transaction: what it has changed, whether it holds locks, and the COMMITs that it skipped. */
import { ownError } from '../../../session/src/outcomes';
import type { Listener, Outcome, Request } from '../../../session/src/session';
import type { Lease } from '../execution/connection';
import type { Node } from '../syntax';

const skippedCommit = 'skipped_commit';
const labelsKept = 5;
const labelLength = 80;

interface Changes {
  count: number;
  latest: string[];
}

const none: Changes = { count: 0, latest: [] };

const aborted: Outcome = {
  status: 'error',
  errors: [ownError('The server has rolled back the transaction, so the run cannot go on.', '40001')],
  transaction: 'aborted',
};

export class Transaction {
  changes = none;
  lockedSince?: number;
  /** Whether anything of the run has been committed. */
  committed = false;
  committing = false;
  #aborted = false;
  /** The changes as they stood at each savepoint, oldest first. */
  readonly #savepoints = new Map<string, Changes>();

  constructor(private readonly lease: Lease) {}

  /** For a procedure or the console. It never commits: a COMMIT only marks how far a later ROLLBACK goes back. */
  async execute(request: Request, listener?: Listener, source?: Node): Promise<Outcome> {
    if (this.#aborted) return aborted;
    if (request.kind === 'commit') return this.#mark(skippedCommit);
    if (request.kind === 'savepoint') return this.#mark(request.name);
    if (request.kind === 'rollback') {
      const savepoint = [request.savepoint, skippedCommit].find((name) => name && this.#savepoints.has(name));
      return savepoint ? this.#rollBackTo(savepoint) : this.end('rollback');
    }
    const label = source && isChange(source) ? labelOf(source) : undefined;
    if (label || source?.descendants('TableRef', 'TableProcedure', 'SequenceValue')[0])
      this.lockedSince ??= Date.now();
    const outcome = await this.lease.execute(request, listener, label ? { kind: 'write', label } : undefined);
    if (outcome.transaction === 'aborted' || outcome.status === 'lost') this.#forget();
    else if (label && outcome.status === 'ok') {
      const { count, latest } = this.changes;
      this.changes = { count: count + 1, latest: [...latest, label].slice(-labelsKept) };
    }
    this.#aborted = outcome.transaction === 'aborted';
    return outcome;
  }

  /** The only way to commit. */
  async end(kind: 'commit' | 'rollback'): Promise<Outcome> {
    this.committing = kind === 'commit';
    const outcome = await this.lease.execute({ kind }).finally(() => (this.committing = false));
    this.committed ||= kind === 'commit' && outcome.status === 'ok';
    if (outcome.transaction !== 'open') this.#forget();
    return outcome;
  }

  async #mark(name: string): Promise<Outcome> {
    const outcome = await this.lease.execute({ kind: 'savepoint', name });
    this.#savepoints.delete(name);
    if (outcome.status === 'ok') this.#savepoints.set(name, this.changes);
    return outcome;
  }

  async #rollBackTo(savepoint: string): Promise<Outcome> {
    const outcome = await this.lease.execute({ kind: 'rollback', savepoint });
    if (outcome.status !== 'ok') return outcome;
    this.changes = this.#savepoints.get(savepoint)!;
    const names = [...this.#savepoints.keys()];
    for (const later of names.slice(names.indexOf(savepoint) + 1)) this.#savepoints.delete(later);
    return outcome;
  }

  #forget(): void {
    this.changes = none;
    this.lockedSince = undefined;
    this.#savepoints.clear();
  }
}

/** In doubt a statement changes something. */
function isChange({ kind, isExpression }: Node): boolean {
  return (
    !isExpression && kind !== 'Query' && kind !== 'Set' && !/^(Raise|Register|Remove)Dbevent$/.test(kind)
  );
}

/** Only a change of rows is quoted: another statement may hold a password. */
function labelOf(node: Node): string {
  const isQuoted = ['Insert', 'Update', 'Delete'].includes(node.kind);
  const text = isQuoted ? node.text.replace(/\s+/g, ' ') : `${node.keywords().slice(0, 2).join(' ')} …`;
  return text.length > labelLength ? `${text.slice(0, labelLength - 1)}…` : text;
}
