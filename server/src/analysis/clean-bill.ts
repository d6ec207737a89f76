/** Telling, without binding a statement again, that a change to its tables gives it no finding. */
import { nameOf, type NodeKind, type Statement } from '../syntax';
import type { Binding } from './binder';
import { columnNamed, type DbObject } from './meaning';
import type { Objects } from './objects';

const dataKinds: readonly NodeKind[] = ['Query', 'Insert', 'Update', 'Delete', 'Merge'];

/** Whether it creates nothing, and looks for a table's columns by their names. */
export const asksByName = ({ node }: Statement): boolean => dataKinds.includes(node.kind);

/** The names of the columns that only one of two versions of a table has. Many statements ask for the same two. */
export class ColumnChanges {
  readonly #known = new Map<DbObject, { now: DbObject; names: string[] }>();

  between(before: DbObject, now: DbObject): string[] {
    const known = this.#known.get(before);
    if (known?.now === now) return known.names;
    const names = [...before.columns, ...now.columns]
      .map(({ name }) => name)
      .filter((name) => !columnNamed(before, name) || !columnNamed(now, name));
    this.#known.set(before, { now, names });
    return names;
  }
}

/** The objects against which a statement had no finding. */
export class CleanBill {
  #names: Set<string> | undefined = undefined;

  private constructor(
    private readonly statement: Statement,
    private readonly lookups: Binding['lookups'],
  ) {}

  static of(statement: Statement, { findings, lookups, countsColumns }: Binding): CleanBill | undefined {
    const isClean = findings.length === 0 && !countsColumns && asksByName(statement);
    return isClean ? new CleanBill(statement, lookups) : undefined;
  }

  /** Whether the statement would have none against these objects either. */
  covers(objects: Objects, index: number, changes: ColumnChanges): boolean {
    return this.lookups.every(({ space, wanted, object: before }) => {
      const now = objects.find(space, wanted, index);
      if (now === before) return true;
      if (space !== 'relation' || !before || !now || now.dropped || now.site?.uri !== before.site?.uri)
        return false;
      // No name is reported for a table whose columns are in doubt.
      if (!now.certain) return true;
      return before.certain && !changes.between(before, now).some((name) => this.#mentions(name));
    });
  }

  #mentions(name: string): boolean {
    this.#names ??= new Set(this.statement.node.descendants('Name').map((node) => nameOf(node)));
    return this.#names.has(name);
  }
}
