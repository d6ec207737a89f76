import { readBlock, type BlockReader } from '../../../native-bridge/src/codecs/block';
import type { RowBlock, Value } from '../../../session/src/values';
import { readScratch } from './scratch-file';
import type { BlockLayout } from './store';

/** Stands on one row of a stored result, with only that row's block in memory. */
export class BlockCursor {
  #buffer = Buffer.alloc(0);
  #block: RowBlock = { rows: 0, bytes: this.#buffer };
  #reader?: BlockReader;
  #firstRow = 0;
  #endRow = 0;
  #row = 0;

  constructor(private readonly layout: BlockLayout) {}

  moveTo(row: number): this {
    if (!(row >= this.#firstRow && row < this.#endRow)) this.#load(this.#blockOf(row));
    this.#row = row - this.#firstRow;
    return this;
  }

  /** The block that it stands in, undecoded, and its row there. The bytes are valid until it moves. */
  get place(): { block: RowBlock; row: number } {
    return { block: this.#block, row: this.#row };
  }

  value(column: number): Value {
    return this.#reader!.value(this.#row, column);
  }

  values(firstColumn: number, columns: number): Value[] {
    const values: Value[] = [];
    for (let index = 0; index < columns; index++) values.push(this.value(firstColumn + index));
    return values;
  }

  #blockOf(row: number): number {
    const { firstRows } = this.layout;
    if (!(row >= 0 && row < firstRows.at(-1)!)) throw new RangeError(`The result has no row ${row + 1}.`);
    let [low, high] = [0, firstRows.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (firstRows[middle]! <= row) low = middle;
      else high = middle;
    }
    return low;
  }

  #load(index: number): void {
    const { columns, format, file, firstRows, firstBytes } = this.layout;
    const size = firstBytes[index + 1]! - firstBytes[index]!;
    if (this.#buffer.length < size) this.#buffer = Buffer.allocUnsafeSlow(Math.ceil(size * 1.25));
    const bytes = readScratch(file, firstBytes[index]!, this.#buffer.subarray(0, size));
    this.#firstRow = firstRows[index]!;
    this.#endRow = firstRows[index + 1]!;
    this.#block = { rows: this.#endRow - this.#firstRow, bytes };
    this.#reader = readBlock(columns, this.#block, format);
  }
}
