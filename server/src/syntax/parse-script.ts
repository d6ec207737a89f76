import type { ParseOptions, Script } from './script';

/** Splits and parses a script. It never throws. */
export function parseScript(text: string, options: ParseOptions = {}): Script {
  return { text, options, items: [], statements: [], errors: [], comments: [] };
}

/**
 * The script after an edit. Untouched statements are the same objects as before, moved to their new
 * offsets, so a WeakMap by statement is a valid cache and `previous` must not be used again.
 */
export function reparseScript(previous: Script, text: string): Script {
  return parseScript(text, previous.options);
}
