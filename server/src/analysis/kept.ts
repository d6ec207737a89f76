import type { Statement, Withheld } from '../syntax';
import { bind } from './bind-statement';
import type { Binding } from './binder';
import { asksByName, CleanBill, type ColumnChanges } from './clean-bill';
import type { Finding } from './findings';
import type { Objects } from './objects';

/** What is known of one statement, between edits. */
export class Kept {
  /** A monitor command elsewhere can withhold a statement that is itself unchanged. */
  readonly withheld: Withheld | undefined;
  #binding: Binding;
  #isBrief = false;
  #bill: CleanBill | undefined;

  constructor(
    private readonly statement: Statement,
    binding: Binding,
  ) {
    this.withheld = statement.withheld;
    this.#binding = binding;
    this.#bill = CleanBill.of(statement, this.#binding);
  }

  bindingIn(objects: Objects, index: number, changes: ColumnChanges): Binding {
    const { statement } = this;
    if (!holds(this.#binding, objects, index)) {
      // Later statements refer to the objects that this one makes, so those are made only once.
      if (!asksByName(statement)) return this.bindInFull(objects, index);
      if (this.#bill?.covers(objects, index, changes)) return new DeferredBinding([], this, objects, index);
      this.#binding = bind(statement, objects, index, true);
      this.#isBrief = true;
      this.#bill = CleanBill.of(statement, this.#binding) ?? this.#bill;
    }
    return this.#isBrief ? new DeferredBinding(this.#binding.findings, this, objects, index) : this.#binding;
  }

  bindInFull(objects: Objects, index: number): Binding {
    this.#isBrief = false;
    return (this.#binding = bind(this.statement, objects, index));
  }
}

/** Of a statement whose tables have changed. Diagnostics do not wait for what its names now stand for. */
class DeferredBinding implements Binding {
  readonly changes = [];
  #full: Binding | undefined = undefined;

  constructor(
    readonly findings: Finding[],
    private readonly kept: Kept,
    private readonly objects: Objects,
    private readonly index: number,
  ) {}

  get uses(): Binding['uses'] {
    return this.#bound().uses;
  }

  get lookups(): Binding['lookups'] {
    return this.#bound().lookups;
  }

  #bound(): Binding {
    return (this.#full ??= this.kept.bindInFull(this.objects, this.index));
  }
}

function holds({ lookups }: Binding, objects: Objects, index: number): boolean {
  return lookups.every((it) => objects.find(it.space, it.wanted, index) === it.object);
}
