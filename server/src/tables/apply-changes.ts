/**
 * Writes changes to rows that are still exactly as the user saw them. The comparison is made here, on
 * canonical text: the server's `=` ignores trailing blanks, may ignore case, and takes no long value.
 */
import { isDeepStrictEqual } from 'node:util';
import { readBlock } from '../../../native-bridge/src/codecs/block';
import type { BatchItem } from '../../../session/src/session';
import type { Column, Value } from '../../../session/src/values';
import { queryRows } from '../execution/query-rows';
import { miscount, WriteFault, type Writer } from './atomic-write';
import { rowTitle, searched, type Change } from './changes';
import type { Query, Table } from './table';

type Alteration = Extract<Change, { old: Value[] }>;

const conflictsNamed = 5;

export async function applyChanges(writer: Writer, table: Table, changes: Change[]): Promise<number> {
  const keyed = table.key.length > 0;
  const conflicts = new Map<number, string>();
  for (const change of changes) {
    if (change.kind === 'insert') continue;
    const conflict = await (keyed ? conflictOf : changeAtCursor)(writer, table, change);
    if (conflict) conflicts.set(change.row, `${rowTitle(change.row)} ${conflict}.`);
  }
  if (conflicts.size > 0) {
    const more = conflicts.size > conflictsNamed ? [`So have ${conflicts.size - conflictsNamed} more.`] : [];
    const named = [...conflicts.values()].slice(0, conflictsNamed);
    throw new WriteFault([...named, ...more].join(' '), [...conflicts.keys()]);
  }
  const batched = changes.filter(({ kind }) => keyed || kind === 'insert');
  const items = batched.map((change): BatchItem => ({ kind: 'sql', ...searched(table, change) }));
  await writer.oneRowEach(items, (item, reason) => faultIn(batched[item]!, reason));
  return changes.length;
}

function faultIn({ row }: Change, reason: string): WriteFault {
  return new WriteFault(`${rowTitle(row)}: ${reason}`, [row]);
}

function candidates(table: Table, old: Value[]): Query {
  const { text, parameters } = table.locating(old);
  return { text: `SELECT ${table.names.join(', ')} FROM ${table.sql}${text}`, parameters };
}

/** The read's lock keeps the row as it is until the batch has run. */
async function conflictOf(writer: Writer, table: Table, { old }: Alteration): Promise<string | undefined> {
  const { rows } = await queryRows(
    writer.read,
    { kind: 'sql', ...candidates(table, old) },
    writer.server.format,
  );
  const [now] = rows;
  if (!now) return 'has been deleted since it was read, or its key changed';
  const column = old.findIndex((value, at) => value !== now[at]);
  if (column < 0) return undefined;
  const value = now[column] ?? null;
  const shown = value === null ? 'NULL' : value.length > 60 ? 'another value' : `'${value}'`;
  return `has been changed since it was read: ${table.columns[column]!.name} is now ${shown}`;
}

/** Rows that are alike in every column can stand in for each other, so the first such row is the one. */
async function changeAtCursor(writer: Writer, table: Table, change: Alteration): Promise<string | undefined> {
  let columns: Column[] = [];
  const opened = await writer.read(
    { kind: 'openCursor', ...candidates(table, change.old), updatable: true, scrollable: false },
    { columns: (described) => (columns = described) },
  );
  const cursor = opened.cursor!;
  async function next(): Promise<Value[] | undefined> {
    let row: Value[] | undefined;
    await writer.read(
      { kind: 'fetch', cursor, rows: 1 },
      { block: (block) => void (row = readBlock(columns, block, writer.server.format).row(0)) },
    );
    return row;
  }
  let row = await next();
  while (row && !isDeepStrictEqual(row, change.old)) row = await next();
  if (row) {
    const request = { kind: 'changeRow', cursor, change: change.kind, ...change.statement } as const;
    const { rowCount } = await writer.write(request, (reason) => faultIn(change, reason));
    if (rowCount !== 1) throw faultIn(change, miscount(rowCount));
  }
  // A deferred update takes effect, and can fail, when its cursor closes.
  await writer.write({ kind: 'closeCursor', cursor }, (reason) => faultIn(change, reason));
  return row ? undefined : 'has been changed or deleted since it was read';
}
