/** A copy that does not keep alive the whole text that it was sliced from. */
export function detached(slice: string): string {
  return ` ${slice}`.slice(1);
}

const words = new Map<string, string>();

/** A word in lower case. Tokens share one string for it, as collecting garbage is most of a large parse. */
export function wordOf(written: string): string {
  let word = words.get(written);
  if (word === undefined) {
    if (words.size > 50_000) words.clear();
    const key = detached(written);
    words.set(key, (word = key.toLowerCase()));
  }
  return word;
}
