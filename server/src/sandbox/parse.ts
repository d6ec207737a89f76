import { parseScript, type Node, type NodeKind, type Statement } from '../syntax';
import { fault, lineOf, unavailable } from './errors';

/** Ingres has a syntax error of its own for each kind of statement. */
const syntaxErrors: Partial<Record<NodeKind, string>> = {
  Query: 'US09C5',
  Insert: 'US09C7',
  Update: 'US09C8',
  Delete: 'US09C9',
  CreateTable: 'US0F0F',
  Drop: 'US09CC',
  CreateIndex: 'US09CE',
  Modify: 'US09CF',
  CreateView: 'US09D5',
  Grant: 'US0A18',
  CreateProcedure: 'US0A1B',
  If: 'US0A1E',
  Return: 'US0A1F',
  Message: 'US0A20',
  Declare: 'US0A21',
  While: 'US0A22',
  Assignment: 'US0A23',
  DeclareTable: 'US0F06',
  AlterTable: 'US0F2E',
  ExecuteProcedure: 'US0F0D',
  For: 'US0F23',
  CreateSequence: 'US0F27',
};

/** Procedures, rules, views and constraints send the same few texts again and again. */
const recent = new Map<string, Statement>();
const mostRecent = 500;

export function parse(text: string): Statement {
  const known = recent.get(text);
  if (known) return known;
  const { statements, items, errors } = parseScript(text);
  const [statement] = statements;
  const [problem] = errors;
  if (problem?.code === 'limit')
    throw unavailable(`A statement past the parser's limits (${problem.message})`);
  if (problem) {
    const token = statement?.node.tokens().find(({ end }) => end > problem.start);
    const last = token ?? statement?.node.tokens().at(-1);
    const place = `line ${last ? lineOf(last) : 1}, Syntax error at '${token?.text ?? 'EOF'}'.`;
    const around = [...(token?.parent?.ancestors() ?? []), statement?.node];
    const id = around.map((node) => node && syntaxErrors[node.kind]).find(Boolean);
    if (token && token === statement?.node.tokens()[0] && !token.isKeyword)
      throw fault('US081C', `${place} ${problem.message}`);
    // Ingres knows which statement it is in only after INSERT INTO or DELETE FROM.
    const unnamed = /^(insert(?!\s+into\b)|delete(?!\s+from\b))/i.test(statement?.text ?? '');
    throw fault(unnamed || !id ? 'US09C4' : id, `${place} ${problem.message}`);
  }
  if (!statement || items.length > 1) throw unavailable('A request that is not exactly one statement');
  if (recent.size >= mostRecent) recent.clear();
  recent.set(text, statement);
  return statement;
}

/** A value or a condition that the dictionary holds as text. */
export function parseExpression(text: string): Node {
  return parse(`select 1 from t where ${text}`).node.descendants('Where')[0]!.expression()!;
}
