import type { RowBlock, WireType } from '../../../session/src/values';
import { entryOffset, newBlockBytes, viewOf, writeEntry } from './block-layout';
import { storageOf, unitOf, type Storage } from './wire-types';

/**
 * The buffer that many rows are fetched into. It starts with the IIAPI_DATAVALUE array, row by row, so
 * its address is gc_columnData. The slots that the dv_values point at follow, column by column.
 */
export interface FetchLayout {
  /** The rows that fit: gc_rowCount. */
  rows: number;
  byteLength: number;
  columns: Slots[];
}

interface Slots {
  start: number;
  width: number;
  storage: Storage;
  unit: number;
}

/** IIAPI_DATAVALUE on 64-bit platforms. */
const dataValue = { size: 16, null: 0, length: 4, value: 8 };
/** gc_rowCount is a signed 16-bit number. */
const mostRows = 32767;
/** Above this many bytes, a native copy beats a loop. */
const shortCell = 96;

/** Lays out as many rows as fit in about `budget` bytes, and at least one. No column may be long. */
export function fetchLayout(wires: readonly WireType[], maxRows = mostRows, budget = 1 << 20): FetchLayout {
  const rowBytes = wires.reduce((sum, wire) => sum + dataValue.size + wire.length, 0);
  const rows = Math.max(1, Math.min(maxRows, mostRows, Math.floor(budget / rowBytes)));
  let end = rows * wires.length * dataValue.size;
  const columns = wires.map((wire) => {
    const start = end;
    end += Math.ceil((rows * wire.length) / 8) * 8;
    return { start, width: wire.length, storage: storageOf(wire), unit: unitOf(wire.id) };
  });
  return { rows, byteLength: end, columns };
}

/** Points each dv_value at its slot. `address` is the buffer's own. Once is enough for any number of fetches. */
export function pointDataValues(layout: FetchLayout, buffer: Uint8Array, address: bigint): void {
  const view = viewOf(buffer);
  const high = Number(address >> 32n);
  const low = Number(address & 0xffffffffn);
  let at = dataValue.value;
  for (let row = 0; row < layout.rows; row++) {
    for (const { start, width } of layout.columns) {
      const slot = low + start + row * width;
      view.setUint32(at, slot >>> 0, true);
      view.setUint32(at + 4, slot > 0xffffffff ? high + 1 : high, true);
      at += dataValue.size;
    }
  }
}

/** Copies the first `rows` rows into a new block. The buffer may be fetched into again at once. */
export function packBlock(layout: FetchLayout, buffer: Uint8Array, rows: number): RowBlock {
  const source = viewOf(buffer);
  const stride = layout.columns.length * dataValue.size;
  const measured = layout.columns.map((slots, column) => measure(source, slots, column, stride, rows));
  let end = entryOffset(measured.length);
  const bytes = newBlockBytes(
    measured.reduce((sum, { size }) => sum + size, end),
    measured.length,
  );
  measured.forEach(({ slots, nulls, lengths, size }, column) => {
    const cells = nulls ? end + rows : end;
    if (nulls) bytes.set(nulls, end);
    writeEntry(bytes, column, nulls ? end : 0, lengths ? 0 : slots.width, cells);
    if (lengths) copyVarying(buffer, slots, lengths, bytes, cells);
    else bytes.set(buffer.subarray(slots.start, slots.start + rows * slots.width), cells);
    end += size;
  });
  return { rows, bytes };
}

interface Measured {
  slots: Slots;
  size: number;
  nulls?: Uint8Array;
  lengths?: Uint16Array;
}

function measure(source: DataView, slots: Slots, column: number, stride: number, rows: number): Measured {
  const { start, width, storage, unit } = slots;
  const lengths = storage === 'fixed' && width > 0 ? undefined : new Uint16Array(rows);
  let nulls: Uint8Array | undefined;
  let size = lengths ? (rows + 1) * 4 : rows * width;
  const counted = storage === 'counted';
  for (let row = 0, at = column * dataValue.size; row < rows; row++, at += stride) {
    if (source.getInt32(at + dataValue.null, true) !== 0) {
      (nulls ??= new Uint8Array(rows))[row] = 1;
    } else if (lengths) {
      const length = counted
        ? source.getUint16(start + row * width, true) * unit
        : source.getUint16(at + dataValue.length, true);
      if (length > (counted ? width - 2 : width)) {
        throw new Error(`The server sent a value that is longer than column ${column + 1}.`);
      }
      lengths[row] = length;
      size += length;
    }
  }
  return { slots, size: nulls ? size + rows : size, nulls, lengths };
}

function copyVarying(
  buffer: Uint8Array,
  slots: Slots,
  lengths: Uint16Array,
  bytes: Buffer,
  offsets: number,
): void {
  const source = viewOf(buffer);
  const target = viewOf(bytes);
  let from = slots.start + (slots.storage === 'counted' ? 2 : 0);
  let to = offsets + (lengths.length + 1) * 4;
  for (let row = 0; row < lengths.length; row++, from += slots.width) {
    target.setUint32(offsets + row * 4, to, true);
    const length = lengths[row] ?? 0;
    if (length > shortCell) {
      bytes.set(buffer.subarray(from, from + length), to);
    } else {
      let done = 0;
      for (; done + 4 <= length; done += 4)
        target.setInt32(to + done, source.getInt32(from + done, true), true);
      for (; done < length; done++) target.setUint8(to + done, source.getUint8(from + done));
    }
    to += length;
  }
  target.setUint32(offsets + lengths.length * 4, to, true);
}
