import { brokenBodies } from './broken-bodies';
import { limits } from './limits';
import { Problem } from './problems';
import type { MonitorCommand, ParseOptions, Script, Statement, Withheld } from './script';
import { endOf, ParsedStatement, readSegment, type Segment } from './segments';
import { detached } from './strings';
import { Node, type Token } from './tree';

/** What a script was made of, for the next edit. In a WeakMap each tree would outlive every minor collection. */
const madeOf = Symbol('segments');
type Reusable = Script & { [madeOf]?: readonly Segment[] };
/** The one statement that a run of segments was read as, by the first of them. */
const joinedRuns = new WeakMap<Segment, { members: readonly Segment[]; joined: Segment }>();

/** Splits and parses a script. It never throws. */
export function parseScript(text: string, options: ParseOptions = {}): Script {
  if (text.length > limits.scriptLength) return tooLong(text, options);
  const segments: Segment[] = [];
  while (readNext(text, options, segments));
  return assemble(text, options, segments);
}

/**
 * The script after an edit. Untouched statements are the same objects as before, moved to their new
 * offsets, so a WeakMap by statement is a valid cache and `previous` must not be used again.
 */
export function reparseScript(previous: Reusable, text: string): Script {
  const { options } = previous;
  const old = previous[madeOf];
  if (!old || text.length > limits.scriptLength) return parseScript(text, options);
  if (text === previous.text) return previous;
  previous[madeOf] = undefined;
  const shorter = Math.min(text.length, previous.text.length);
  const prefix = sharedLength(shorter, (from, to) => text.slice(from, to) === previous.text.slice(from, to));
  const tail = (whole: string, from: number, to: number): string =>
    whole.slice(whole.length - to, whole.length - from);
  const suffix = sharedLength(
    shorter - prefix,
    (from, to) => tail(text, from, to) === tail(previous.text, from, to),
  );
  const growth = text.length - previous.text.length;

  // Where a segment ends may depend on the first words of the next.
  let kept = 0;
  while (kept + 2 < old.length && endOf(old[kept + 1]!) < prefix) kept++;
  const segments = old.slice(0, kept);
  let candidate = kept;
  while (readNext(text, options, segments)) {
    const fresh = segments.at(-1)!;
    // Otherwise each edited statement would hold on to its own version of the document.
    fresh.origin.text = detached(fresh.origin.text);
    const same = old[segments.length - 1];
    if (same && endOf(fresh) < prefix && endOf(same) === endOf(fresh)) segments[segments.length - 1] = same;
    const position = endOf(fresh);
    if (position < text.length - suffix) continue;
    while (candidate < old.length && old[candidate]!.origin.offset + growth < position) candidate++;
    const next = old[candidate];
    if (next?.origin.offset !== position - growth || next.quel !== isQuelAfter(fresh)) continue;
    for (const segment of old.slice(candidate)) {
      segment.origin.offset += growth;
      segments.push(segment);
    }
    break;
  }
  return assemble(text, options, segments);
}

/** How far two texts agree. Comparing slices is many times faster than comparing characters. */
function sharedLength(most: number, agree: (from: number, to: number) => boolean): number {
  let length = 0;
  for (let step = 1 << 14; step > 0; step >>= 1) {
    while (length + step <= most && agree(length, length + step)) length += step;
  }
  return length;
}

function isQuelAfter({ quel, commands }: Segment): boolean {
  const name = commands.at(-1)?.name;
  return name === 'quel' || (quel && name !== 'sql');
}

function readNext(text: string, { decimal }: ParseOptions, segments: Segment[]): boolean {
  const last = segments.at(-1);
  const offset = last ? endOf(last) : 0;
  if (offset >= text.length) return false;
  segments.push(readSegment(text, offset, last ? isQuelAfter(last) : false, decimal === ','));
  return true;
}

function joinBrokenBodies(
  text: string,
  options: ParseOptions,
  segments: readonly Segment[],
): readonly Segment[] {
  const runs = brokenBodies(segments);
  if (runs.length === 0) return segments;
  const parts: (readonly Segment[])[] = [];
  let next = 0;
  for (const [first, last] of runs) {
    const members = segments.slice(first, last + 1);
    const { offset } = members[0]!.origin;
    let run = joinedRuns.get(members[0]!);
    if (run?.members.length !== members.length || run.members.some((each, at) => each !== members[at])) {
      run = {
        members,
        joined: readSegment(text, offset, false, options.decimal === ',', endOf(members.at(-1)!)),
      };
      joinedRuns.set(members[0]!, run);
    }
    run.joined.origin.offset = offset;
    parts.push(segments.slice(next, first), [run.joined]);
    next = last + 1;
  }
  return [...parts, segments.slice(next)].flat();
}

/** Follows the terminal monitor's buffer through the script, to see what it would send. */
function assemble(text: string, options: ParseOptions, segments: readonly Segment[]): Reusable {
  const items: (Statement | MonitorCommand)[] = [];
  const statements: ParsedStatement[] = [];
  const errors: Problem[] = [];
  const comments: Token[] = [];
  let sent = 0;
  let buffer: 'empty' | 'filled' | 'sent' = 'empty';
  let hasQuit = false;
  const withhold = (reason: Withheld): void => {
    for (; sent < statements.length; sent++) statements[sent]!.withheld ??= reason;
  };
  for (const segment of joinBrokenBodies(text, options, segments)) {
    const { statement } = segment;
    for (const comment of segment.comments) comments.push(comment);
    for (const problem of statement?.errors ?? segment.problems) errors.push(problem);
    if (statement) {
      statement.withheld = hasQuit
        ? 'quit'
        : segment.quel
          ? 'quel'
          : segment.incomplete
            ? 'incomplete'
            : undefined;
      statements.push(statement);
      items.push(statement);
      buffer = 'filled';
    }
    for (const command of segment.commands) {
      items.push(command);
      if (command.name === 'include') buffer = 'filled';
      else if (command.name === 'go') {
        command.repeats = buffer === 'sent';
        if (buffer === 'filled') buffer = 'sent';
        sent = statements.length;
      } else if (segment.endsBuffer && command === segment.commands.at(-1)) {
        hasQuit ||= command.name === 'quit';
        withhold(hasQuit ? 'quit' : 'reset');
        buffer = 'empty';
      }
    }
  }
  return { text, options, items, statements, errors, comments, [madeOf]: segments };
}

function tooLong(text: string, options: ParseOptions): Script {
  const origin = { offset: 0, text };
  const [length, limit] = [text.length, limits.scriptLength].map((count) => count.toLocaleString('en'));
  const message = `This script is not read: it has ${length} characters, and the limit is ${limit}. Split it into files.`;
  const errors = [new Problem(origin, { start: 0, end: 1 }, message, undefined, 'limit')];
  const statement = new ParsedStatement('unknown', new Node('Error', [], origin, 0, text.length), errors, []);
  statement.withheld = 'limit';
  return { text, options, items: [statement], statements: [statement], errors, comments: [] };
}
