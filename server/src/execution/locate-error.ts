/**
 * Finds the token that a DBMS error is about. A message gives at most a line and some quoted names,
 * never a column, so the names are looked up in our tree.
 */
import type { DbmsMessage } from '../../../session/src/session';
import { storedName, stringValue, type NodeKind, type Statement, type Token } from '../syntax';
import type { Span } from './edits';

type Role = (token: Token) => boolean;

const holder = (token: Token): NodeKind | undefined =>
  (token.parent?.kind === 'Name' ? token.parent.parent : token.parent)?.kind;
const isLastName = (token: Token): boolean => token.parent?.parent?.children('Name').at(-1) === token.parent;
const isLoneName = (token: Token): boolean => token.parent?.parent?.children('Name').length === 1;
const within =
  (...kinds: NodeKind[]): Role =>
  (token) =>
    kinds.includes(holder(token) ?? 'Error');

const isCalled: Role = (token) => token.parent?.parent?.parent?.kind === 'Call';
const object: Role = (token) => holder(token) === 'QualifiedName' && isLastName(token) && !isCalled(token);
const column: Role = (token) =>
  within('ColumnRef', 'NameList', 'Key', 'CopyColumn')(token) && isLastName(token);
const bareColumn: Role = (token) => column(token) && isLoneName(token);
const qualifier: Role = (token) =>
  within('ColumnRef', 'Star')(token) && (holder(token) === 'Star' || !isLastName(token));
const variable: Role = (token) => within('Target', 'NamedParameter')(token) || bareColumn(token);

interface Locator {
  /** Which of the message's quoted texts names the culprit; negative counts from the end. */
  clue?: number;
  role?: Role;
  /** The second of two equal names is the one at fault. */
  duplicate?: boolean;
  /** Where the message names nothing: the tokens that it can be about. */
  suspects?: Role;
}

const words =
  (...list: string[]): Role =>
  (token) =>
    list.includes(token.word);
const target: Role = (token) =>
  object(token) && /^(Insert|Update|Delete|Modify)$/.test(token.parent?.parent?.parent?.parent?.kind ?? '');
const aggregate: Role = (token) => isCalled(token) && words('count', 'sum', 'avg', 'min', 'max')(token);

const locators: Record<string, Locator> = {
  E_US0845: { clue: 0, role: object },
  E_US0AC1: { clue: -1, role: object },
  E_US07DA: { clue: 0, role: object },
  E_US0965: { clue: 0, role: object },
  E_US0834: { clue: -1, role: column },
  E_US0835: { clue: 0, role: bareColumn },
  E_US0836: { clue: 0, role: bareColumn },
  E_US0846: { clue: 0, role: qualifier },
  E_US0B5A: { clue: 0, role: isCalled },
  E_US096D: { clue: 0, role: variable },
  E_US0967: { clue: 0, role: within('Endloop') },
  E_US0966: { clue: 0, role: within('Label'), duplicate: true },
  E_US096E: { clue: 0, role: within('Declaration', 'Parameter'), duplicate: true },
  E_US07DD: { clue: 0, duplicate: true },
  E_US0AD9: { clue: 0, suspects: words('null') },
  E_US0974: { suspects: words('begin'), duplicate: true },
  E_US0975: {
    suspects: (token) => token.word !== 'return' && token.parent?.ancestor('Return') !== undefined,
  },
  E_US0976: {
    suspects: (token) => variable(token) && token.parent?.ancestor('Message', 'RaiseError') !== undefined,
  },
  E_US0B62: {
    suspects: (token) => aggregate(token) && token.parent?.ancestor('Where', 'Select')?.kind === 'Where',
  },
  E_US0B63: { suspects: isUngrouped },
  E_US0AD7: { suspects: (token) => token.word === 'values' },
  E_US1069: { suspects: words('/', 'mod') },
  E_US106B: { suspects: words('/') },
  E_US1194: { suspects: target },
};

export function locateError(statement: Statement, error: DbmsMessage): Span {
  const tokens = statement.node.tokens();
  const line = lineSpan(statement, error.text);
  const clues = [...error.text.matchAll(/'(.*?)'(?=[\s.,:;)]|$)/gs)].map((match) => match[1]!.trim());
  if (error.sqlstate === '42000' && (/syntax error/i.test(error.text) || !error.id)) {
    return syntaxFault(statement, tokens, clues[0], line);
  }
  const { clue, role, duplicate, suspects } = locators[error.id] ?? {};
  const named = (clue === undefined ? clues : clues.slice(clue).slice(0, 1)).map((text) =>
    tokens.filter(spelling(text)),
  );
  const groups = [
    ...(role ? named.map((group) => narrowed(group.filter(role), error, clues)) : []),
    ...(clue === undefined && suspects ? [tokens.filter(suspects)] : []),
    ...named,
    suspects ? tokens.filter(suspects) : [],
  ];
  const candidates = groups.find((group) => group.length > 0);
  if (candidates) return copy(duplicate ? (candidates[1] ?? candidates[0]!) : nearest(candidates, line));
  const onLine = line ? tokens.filter(({ start }) => start >= line.start && start < line.end) : [];
  if (onLine[0]) return { start: onLine[0].start, end: onLine.at(-1)!.end };
  const subject = statement.node.child('QualifiedName', 'TableRef') ?? tokens[0] ?? statement;
  return copy(subject);
}

/** The server names the last token that it read. Where it repeats on the line, our parser tells which. */
function syntaxFault(statement: Statement, tokens: Token[], clue: string | undefined, line?: Span): Span {
  const [ours] = statement.errors;
  if (clue === 'EOF') return copy(tokens.at(-1) ?? statement);
  // Keywords of two words are one token to the server.
  const matches = clue === undefined ? [] : tokens.filter(spelling(clue.split(' ')[0] || clue));
  const onLine = matches.filter(({ start }) => !line || (start >= line.start && start < line.end));
  const agreed = ours && onLine.find(({ end }) => end >= ours.start);
  return copy(
    agreed ??
      (ours && onLine.length === 0 ? ours : (onLine.at(-1) ?? ours ?? firstOn(tokens, line) ?? statement)),
  );
}

function spelling(clue: string): Role {
  const wanted = storedName(clue).replace(/\s+$/, '');
  return (token) => {
    if (token.kind === 'string') return stringValue(token).trim() === clue;
    return storedName(token.text) === wanted;
  };
}

/** Of several columns of one name, those in a statement that mentions the table that lacks it. */
function narrowed(group: Token[], { id }: DbmsMessage, [table]: string[]): Token[] {
  if (id !== 'E_US0834' || table === undefined) return group;
  const fitting = group.filter((token) => {
    const scope = token.parent
      ?.ancestors()
      .find((node) => node.parent?.kind === 'Statements' || !node.parent);
    const tables = scope?.descendants('TableRef').filter((ref) => ref.tokens().some(spelling(table))) ?? [];
    const owner =
      token.parent?.parent?.kind === 'ColumnRef' ? token.parent.parent.children('Name').at(-2) : undefined;
    return tables.some((ref) => !owner || ref.tokens().some(spelling(owner.text)));
  });
  return fitting.length > 0 ? fitting : group;
}

/** The server has often read on past the culprit, so one before its line is likelier than one after. */
function nearest(candidates: Token[], line?: Span): Token {
  if (!line) return candidates[0]!;
  const onLine = candidates.find(({ start }) => start >= line.start && start < line.end);
  return onLine ?? candidates.findLast(({ start }) => start < line.start) ?? candidates[0]!;
}

function isUngrouped(token: Token): boolean {
  const item = column(token) ? token.parent?.ancestor('SelectItem', 'Call') : undefined;
  if (item?.kind !== 'SelectItem') return false;
  return !item.parent?.child('GroupBy')?.tokens().some(spelling(token.text));
}

function lineSpan({ text, start }: Statement, message: string): Span | undefined {
  const number = Number(/\bline (\d+)/i.exec(message)?.[1]);
  const lines = text.split('\n');
  if (!(number >= 1 && number <= lines.length)) return undefined;
  const offset = lines.slice(0, number - 1).reduce((sum, each) => sum + each.length + 1, start);
  return { start: offset, end: offset + lines[number - 1]!.length + 1 };
}

function firstOn(tokens: Token[], line?: Span): Token | undefined {
  return tokens.find(({ start }) => start >= (line?.start ?? 0));
}

function copy({ start, end }: Span): Span {
  return { start, end };
}
