import { secretWords } from '../protocol/secrets';
import type { Statement, Token } from '../syntax';

const secretWithin = /(passw(or)?d|passphrase|pwd)\s*=|\[[^\],]*,[^\]]*\][^ ]*::/i;

/** The statement with every password hidden. It goes by tokens, so that a mistyped statement is masked too. */
export function maskedText({ node, comments, kind }: Statement): string {
  const { text, start } = node;
  const tokens = node.tokens();
  const hidden = new Set<Token>(
    comments.filter((comment) => comment.start > start && secretWithin.test(comment.text)),
  );
  const aboutLogins = /user|role|profile|passphrase|^unknown$|^connect/.test(kind);
  tokens.forEach((token, index) => {
    const next = tokens[index + (tokens[index + 1]?.word === '=' ? 2 : 1)];
    const names = token.kind === 'word' ? token.word : token.text.toLowerCase().replace(/['"]/g, '');
    if (token.kind === 'string' && secretWithin.test(token.text)) hidden.add(token);
    if (next && names.length < 40 && secretWords.test(names)) {
      const assigned = next !== tokens[index + 1];
      if (isText(next) || (assigned && aboutLogins)) hidden.add(next);
    }
    if (token.word === 'identified' && next?.word === 'by' && tokens[index + 2])
      hidden.add(tokens[index + 2]!);
    if (token.kind !== 'string' && secretWords.test(names))
      for (const inner of valuesFor(token)) if (isText(inner)) hidden.add(inner);
  });
  let masked = text;
  for (const token of [...hidden].sort((a, b) => b.start - a.start)) {
    const mask = token.kind === 'comment' ? '/* *** */' : "'***'";
    masked = masked.slice(0, token.start - start) + mask + masked.slice(token.end - start);
  }
  return masked;
}

/** Where the token names a routine or an inserted column, any of the values that follow may be the secret. */
function valuesFor(token: Token): Token[] {
  const name = token.parent?.kind === 'Name' ? token.parent.parent : token.parent;
  const taker = name?.kind === 'QualifiedName' || name?.kind === 'NameList' ? name.parent : name;
  const kinds = name?.kind === 'NameList' ? ['Insert'] : ['Call', 'ExecuteProcedure', 'TableProcedure'];
  return taker && kinds.includes(taker.kind) ? taker.tokens() : [];
}

function isText({ kind }: Token): boolean {
  return kind === 'string' || kind === 'hex';
}
