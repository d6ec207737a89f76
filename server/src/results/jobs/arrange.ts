import type { Column } from '../../../../session/src/values';
import type { Arrangement } from '../../protocol/results';
import type { BlockCursor } from '../block-cursor';
import { filterTest, textTest } from '../filter';
import { orderKeyOf } from '../order';
import { Scan, ScratchWriter, type RowsLayout, type Workspace } from '../scan';
import type { JobContext } from './context';
import { Sorter } from './sorter';

/** Writes the numbers of the rows that pass, in their order, to `output`, and gives how many there are. */
export function arrange(
  { layout, workspace }: JobContext,
  params: Arrangement & { output: Workspace },
): number {
  const passes = rowTest(layout, params);
  const keys = params.sort.map((key) => ({ ...key, keyOf: orderKeyOf(columnAt(layout, key.column).type) }));
  const output = new ScratchWriter(params.output);
  const sorter = keys.length > 0 ? new Sorter(workspace) : undefined;
  for (const scan = new Scan(layout); scan.next();) {
    if (!passes(scan.cursor)) continue;
    if (!sorter) {
      output.number(scan.row);
      continue;
    }
    for (const { column, descending, keyOf } of keys) {
      const value = scan.cursor.value(column);
      sorter.part(value === null ? null : keyOf(value), descending);
    }
    sorter.endKey(scan.row);
  }
  sorter?.drain((row) => output.number(row));
  output.flush();
  return output.position / 4;
}

export function columnAt({ columns }: RowsLayout, index: number): Column {
  const column = columns[index];
  if (!column) throw new RangeError(`The result has no column ${index + 1}.`);
  return column;
}

function rowTest(layout: RowsLayout, { filters, search }: Arrangement): (cursor: BlockCursor) => boolean {
  const tests = filters.map((filter) => {
    const test = filterTest(filter, columnAt(layout, filter.column), layout.format);
    return (cursor: BlockCursor) => test(cursor.value(filter.column));
  });
  if (search) {
    const cellTests = layout.columns.map(({ type }) => textTest(search, type, layout.format));
    tests.push((cursor) => cellTests.some((test, column) => test(cursor.value(column))));
  }
  return tests.length === 0 ? () => true : (cursor) => tests.every((test) => test(cursor));
}
