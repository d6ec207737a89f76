import type { RowBlock } from '../../../session/src/values';
import { readBlock } from '../codecs/block';
import { atRow } from './copy-error';
import type { CopyContext, CopyMap } from './copy-map';
import { fieldsOf } from './fields';
import { openReplacement } from './replacement-file';
import { pathOf } from './statement-text';
import { fieldWriter } from './write-field';

export interface CopyFile {
  /** Takes rows of all the table's columns. */
  write(block: RowBlock): Promise<void>;
  /** Puts the file in its place. Until then, a file of that name is as it was. */
  finish(): Promise<void>;
  /** Never rejects, and does nothing after `finish` has succeeded. */
  discard(): Promise<void>;
}

/** Padding can make a block's rows far larger in the file, so they are written out as they gather. */
const piecesPerWrite = 8192;

export async function openCopyInto(map: CopyMap, context: CopyContext): Promise<CopyFile> {
  const fields = fieldsOf(map, context).map((field) => ({
    ...field,
    write: fieldWriter(field, context.format),
  }));
  const file = await openReplacement(pathOf(map, context));
  let rows = 0;
  return {
    async write(block) {
      const reader = readBlock(map.columns, block, context.format);
      const pieces: Buffer[] = [];
      for (let row = 0; row < block.rows; row++) {
        rows++;
        for (const { column, label, write } of fields) {
          try {
            write(column ? reader.bytes(row, column.index) : null, pieces);
          } catch (error) {
            throw atRow(error, rows, label);
          }
        }
        if (pieces.length >= piecesPerWrite) await file.write(Buffer.concat(pieces.splice(0)));
      }
      await file.write(Buffer.concat(pieces));
    },
    finish: file.finish,
    discard: file.discard,
  };
}
