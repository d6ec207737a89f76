import { element, onKeys } from '../results/dom';

export interface CellInput {
  label: string;
  text: string;
  /** The text is what the user has typed, and not what the cell holds. */
  typed: boolean;
  /** With no text, nothing was changed. `move` is in rows and columns. */
  done(text: string | undefined, move?: [number, number]): void;
}

/** A text area turns every line end into a line feed. Only one kind can be put back as it was. */
export function isEditable(text: string): boolean {
  return !text.includes('\r') || !/\r(?!\n)|(?<!\r)\n/.test(text);
}

/** Lies over the cell until the user has finished with it. */
export function openCellInput(cell: HTMLElement, input: CellInput): void {
  const area = element('textarea.cell-input', {
    ariaLabel: input.label,
    spellcheck: false,
    rows: 1,
    value: input.text,
  });
  const { left, top, width } = cell.getBoundingClientRect();
  const untouched = input.typed ? undefined : area.value;
  let touched = false;
  let open = true;

  function finish(keep: boolean, move?: [number, number]): void {
    if (!open) return;
    open = false;
    area.remove();
    // Typing and then deleting is the way from NULL to the empty string.
    const changed = keep && (area.value !== untouched || (touched && untouched === ''));
    const text = input.text.includes('\r\n') ? area.value.replaceAll('\n', '\r\n') : area.value;
    input.done(changed ? text : undefined, move);
  }
  function fit(): void {
    area.style.height = '0';
    const height = Math.min(area.scrollHeight + 2, innerHeight / 2);
    area.style.height = `${height}px`;
    area.style.top = `${Math.min(top, innerHeight - height)}px`;
  }

  onKeys(area, {
    Enter: () => finish(true, [1, 0]),
    Tab: () => finish(true, [0, 1]),
    'Shift+Tab': () => finish(true, [0, -1]),
    Escape: () => finish(false, [0, 0]),
    'Shift+Enter': () => {
      area.setRangeText('\n', area.selectionStart, area.selectionEnd, 'end');
      fit();
    },
  });
  area.oninput = () => {
    touched = true;
    fit();
  };
  area.onblur = () => finish(true);
  const wide = Math.min(Math.max(width, input.text.length > 40 ? 420 : 120), innerWidth - 8);
  Object.assign(area.style, {
    left: `${Math.max(0, Math.min(left, innerWidth - wide - 4))}px`,
    width: `${wide}px`,
  });
  document.body.append(area);
  fit();
  area.focus();
  area.setSelectionRange(input.typed ? area.value.length : 0, area.value.length);
}
