// The standard requests, with places given as text: `|` marks the cursor in the first stretch that matches.
import { TextDocument } from 'vscode-languageserver-textdocument';

export function placeIn(document, marked) {
  const start = document.getText().indexOf(marked.replace('|', ''));
  if (start < 0) throw new Error(`${document.uri} has no ${marked}`);
  return { textDocument: { uri: document.uri }, position: document.positionAt(start + marked.indexOf('|')) };
}

export function requestsOf(lsp) {
  const ask = (method, document, marked, more = {}) =>
    lsp.sendRequest(`textDocument/${method}`, { ...placeIn(document, marked), ...more });
  return {
    ask,
    hover: async (document, marked) => (await ask('hover', document, marked))?.contents.value,
    labels: async (document, marked) =>
      (await ask('completion', document, marked)).items.map(({ label }) => label),
    references: (document, marked) =>
      ask('references', document, marked, { context: { includeDeclaration: true } }),
  };
}

/** The line of a range, with the range itself in «…». */
export function lineOf(text, { start, end }) {
  const line = text.split(/\r?\n/)[start.line];
  const parts = [line.slice(0, start.character), line.slice(start.character, end.character)];
  return `${parts[0]}«${parts[1]}»${line.slice(end.character)}`.trim();
}

export const applied = (text, edits = []) =>
  TextDocument.applyEdits(TextDocument.create('', 'ingres-sql', 0, text), edits);
