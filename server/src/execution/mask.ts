import type { Statement, Token } from '../syntax';

const secretWord = /pass(word|phrase)|secret|credential|access_key|access_token/;
const secretWithin = /pass(word|phrase)\s*=|pwd\s*=|\[[^\],]*,[^\]]*\][^ ]*::/i;
const keyedFunction = /^aes_(en|de)crypt/;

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
    if (next && names.length < 40 && secretWord.test(names)) {
      const assigned = next !== tokens[index + 1];
      if (isText(next) || (assigned && aboutLogins)) hidden.add(next);
    }
    if (token.word === 'identified' && next?.word === 'by' && tokens[index + 2])
      hidden.add(tokens[index + 2]!);
    if (keyedFunction.test(token.word)) {
      for (const inner of token.parent?.ancestor('Call')?.tokens() ?? [])
        if (isText(inner)) hidden.add(inner);
    }
  });
  let masked = text;
  for (const token of [...hidden].sort((a, b) => b.start - a.start)) {
    const mask = token.kind === 'comment' ? '/* *** */' : "'***'";
    masked = masked.slice(0, token.start - start) + mask + masked.slice(token.end - start);
  }
  return masked;
}

function isText({ kind }: Token): boolean {
  return kind === 'string' || kind === 'hex';
}
