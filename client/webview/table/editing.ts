import type { TableRequests } from '../../src/tables/messages';
import { onKeys } from '../results/dom';
import type { MenuItem } from '../results/menu';
import { isEditable, openCellInput } from './cell-input';
import { askerOf } from './host';
import type { Sheet } from './sheet';

const ask = askerOf<TableRequests>();

export type EditAction =
  'edit' | 'paste' | 'setNull' | 'setDefault' | 'add' | 'delete' | 'revert' | 'undo' | 'discard';

/** The ways in which the user changes a sheet, by key, menu or button. */
export class Editing {
  readonly #actions: Record<EditAction, () => unknown>;

  /** `refusal` tells why nothing can be edited just now. */
  constructor(
    private readonly sheet: Sheet,
    private readonly refusal: () => string | undefined,
    private readonly failed: (error: Error) => void,
  ) {
    const { edits, grid, view } = sheet;
    this.#actions = {
      edit: () => this.#edit(),
      setNull: () => sheet.fill(null),
      paste: () => this.#paste(),
      setDefault: () => edits.set(sheet.selectedCells),
      add: () => {
        edits.add();
        sheet.redraw();
        sheet.goTo(
          -edits.added,
          Math.max(
            0,
            view.columns.findIndex(({ writable }) => writable),
          ),
        );
      },
      delete: () => edits.delete(sheet.selectedRows),
      revert: () => edits.revert(sheet.selectedRows),
      undo: () => edits.undo(),
      discard: () => edits.discard(),
    };
    onKeys(grid.element, {
      F2: () => this.act('edit'),
      Delete: () => this.act('setNull'),
      'Ctrl+Delete': () => this.act('delete'),
      'Ctrl+Backspace': () => this.act('delete'),
      'Ctrl+I': () => this.act('add'),
      'Ctrl+V': () => this.act('paste'),
      'Ctrl+Z': () => this.act('undo'),
    });
    grid.element.addEventListener('keydown', (event) => {
      // Windows reports AltGr as Ctrl with Alt.
      const shortcut = event.metaKey || (event.ctrlKey && !event.altKey);
      if (event.defaultPrevented || shortcut || [...event.key].length !== 1) return;
      event.preventDefault();
      void this.#attempt(() => this.#edit(event.key));
    });
  }

  get menu(): MenuItem[] {
    const item = (label: string, action: EditAction, keys?: string): MenuItem => ({
      label,
      keys,
      run: () => this.act(action),
    });
    return [
      item('Edit Cell', 'edit', 'F2'),
      item('Paste', 'paste', 'Ctrl+V'),
      item('Set to NULL', 'setNull', 'Delete'),
      item('Revert Cells', 'setDefault'),
      'separator',
      item('Add Row', 'add', 'Ctrl+I'),
      item('Delete Rows', 'delete', 'Ctrl+Delete'),
      item('Revert Rows', 'revert'),
      item('Undo', 'undo', 'Ctrl+Z'),
    ];
  }

  act(action: EditAction): Promise<void> {
    return this.#attempt(async () => {
      const done = this.#actions[action]();
      if (action !== 'edit') this.sheet.redraw();
      await done;
    });
  }

  async #attempt(work: () => Promise<void>): Promise<void> {
    try {
      const refusal = this.refusal();
      if (refusal) throw new Error(refusal);
      await work();
    } catch (error) {
      this.failed(error as Error);
    }
  }

  async #paste(): Promise<void> {
    const lines = await ask('paste', {});
    await this.#attempt(() => Promise.resolve(this.sheet.paste(lines)));
  }

  async #edit(typed?: string): Promise<void> {
    const { sheet } = this;
    const { grid, view, edits } = sheet;
    const { row, column } = sheet.active;
    const { name, writable } = view.columns[column]!;
    if (grid.rows === 0) return;
    if (!writable) throw new Error(`${name} cannot be given a value.`);
    if (edits.kindOf(row) === 'delete') throw new Error('This row is to be deleted. Revert it first.');
    const known = edits.cellAt(row, column) ?? (row < 0 ? { value: null } : undefined);
    const text = typed ?? (known ?? (await ask('value', { result: view.view, row, column }))).value ?? '';
    if (!isEditable(text))
      throw new Error('This value has line ends that editing here would alter. Use an UPDATE.');
    sheet.goTo(row, column);
    if (!grid.activeNode) return;
    openCellInput(grid.activeNode, {
      label: `New value of ${name}`,
      text,
      typed: typed !== undefined,
      done(value, move) {
        if (value !== undefined) sheet.write([{ row, column, value }]);
        if (move) sheet.goTo(row + move[0], column + move[1]);
      },
    });
  }
}
