/** Finding the delimiter, the title lines and the header from the start of a file. */
import type { Value } from '../../../../session/src/values';
import type { CsvOptions } from '../../protocol/import';
import { isEmpty, recordsOf, type CsvRecord, type Dialect } from './csv-records';
import { looksLikeValue } from './field-profile';

export interface Layout extends Dialect {
  header: boolean;
  /** Empty where the header gives none. */
  headings: string[];
  /** With the empty ones that delimiters at the end of each line make. */
  mostFields: number;
}

/** Where two fit equally the earlier wins: a comma is the likeliest to be part of a value. */
const delimiters = ['\t', ';', '|', ','];
const sampleRecords = 200;
const mostTitleRecords = 20;
const mostColumns = 1024;

/** `names` tells whether a text is the name of a column of the table. */
export async function layoutOf(
  start: string,
  options: CsvOptions,
  names: (text: string) => boolean,
): Promise<Layout> {
  // Excel's own way to name the delimiter.
  const hint = /^"?sep=(.)"?[\t;,]*[\r\n]/i.exec(start)?.[1];
  const from = options.firstLine ?? (hint ? 2 : 1);
  const sampled = (delimiter: string, spaced = false): Promise<CsvRecord[]> =>
    sampleOf(start, { delimiter, spaced, firstLine: from });
  const delimiter = options.delimiter ?? hint ?? (await bestDelimiter(sampled));
  const spaced = isSpaced(await sampled(delimiter));
  const records = await sampled(delimiter, spaced);
  const heads = ({ fields }: CsvRecord): boolean =>
    fields.some((field) => field && names(field)) || !fields.some((field) => field && looksLikeValue(field));
  const first = (options.firstLine === undefined && belowTitles(records, heads)) || records[0];
  if (!first) return { delimiter, spaced, firstLine: from, header: false, headings: [], mostFields: 0 };
  const header = options.header ?? heads(first);
  const rest = records.filter(({ line }) => line >= first.line);
  // Delimiters at the ends of the lines make no column.
  const width = Math.min(first.fields.length, Math.max(...rest.map(({ fields }) => filledWidth(fields))));
  const fields = header ? first.fields.slice(0, width) : first.fields.map(() => '');
  if (fields.length > mostColumns) throw new Error(`Line ${first.line} has more than ${mostColumns} fields.`);
  const below = rest.slice(1).map((record) => record.fields.length);
  return {
    delimiter,
    spaced,
    firstLine: first.line,
    header,
    headings: fields.map((field) => field?.trim() ?? ''),
    mostFields: Math.max(first.fields.length, below.length > 0 ? Math.min(...below) : 0),
  };
}

export function filledWidth(fields: Value[]): number {
  return fields.findLastIndex((field) => field?.trim()) + 1;
}

async function sampleOf(start: string, dialect: Dialect): Promise<CsvRecord[]> {
  let sample: CsvRecord[] = [];
  try {
    for await (const records of recordsOf([start], dialect)) sample = sample.concat(records);
  } catch {
    // The sample may end within a quoted field. A true fault is met again when the file is read.
  }
  return sample.filter((record) => !isEmpty(record)).slice(0, sampleRecords);
}

/** The commonest number, and how often it comes. Of two as common, the greater. */
function modeOf(numbers: number[]): { value: number; times: number } {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  const [value, times] = [...counts].sort((left, right) => right[1] - left[1] || right[0] - left[0])[0] ?? [
    0, 0,
  ];
  return { value, times };
}

async function bestDelimiter(sampled: (delimiter: string) => Promise<CsvRecord[]>): Promise<string> {
  let best = { delimiter: '', score: 0 };
  for (const delimiter of delimiters) {
    const records = await sampled(delimiter);
    const split = records.map(({ fields }) => fields.length).filter((length) => length > 1);
    const { times } = modeOf(split);
    // Splitting at the wrong character leaves the quotes of quoted fields in the text.
    const strays = records.filter(({ fields }) => fields.some((field) => /^"|"$/.test(field ?? ''))).length;
    const score = split.length - strays / 2 + times / 2;
    const widespread =
      split.length * 2 >= records.length || (split.length > 1 && records.at(-1)!.fields.length > 1);
    if (widespread && score > best.score && !isOneColumn(records, delimiter)) best = { delimiter, score };
  }
  return best.delimiter;
}

/** One heading, and then values such as `1,5`. */
function isOneColumn([first, ...others]: CsvRecord[], delimiter: string): boolean {
  if (delimiter !== ',' || first?.fields.length !== 1) return false;
  const lines = others.map(({ fields }) => fields.join(','));
  return lines.every((line) => /^-?[\d.]+(,\d+)?$/.test(line));
}

function isSpaced(records: CsvRecord[]): boolean {
  const later = records.flatMap(({ fields }) => fields.slice(1).filter((field) => field !== null));
  const spaced = later.filter((field) => field.startsWith(' '));
  const first = records.find(({ fields }) => fields.length > 1)?.fields.slice(1) ?? [];
  return first.every((field) => field?.startsWith(' ')) && spaced.length > later.length * 0.9;
}

/** The header, if lines with too few values to be rows stand above it. */
function belowTitles(records: CsvRecord[], heads: (record: CsvRecord) => boolean): CsvRecord | undefined {
  const filled = ({ fields }: CsvRecord): number => fields.filter((field) => field?.trim()).length;
  const { value: width } = modeOf(
    records.map(({ fields }) => filledWidth(fields)).filter((length) => length > 1),
  );
  const isWide = (record: CsvRecord): boolean =>
    record.fields.length >= width && filled(record) >= Math.max(Math.min(2, width), width * 0.6);
  const found = records.slice(0, mostTitleRecords).find(isWide);
  const above = records.filter(({ line }) => found && line < found.line);
  // A header that lacks a name or two is still the header.
  return found && heads(found) && above.every((record) => filled(record) <= Math.max(1, width / 2))
    ? found
    : undefined;
}
