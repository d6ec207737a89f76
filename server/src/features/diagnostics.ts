/** Syntax errors and findings as one list, and the repairs for them. */
import type { Analysis } from '../analysis/analyze';
import { labelIn, listOf } from '../analysis/catalog-objects';
import { replacement, severities, type Finding, type Repair, type Severity } from '../analysis/findings';
import { likeliest } from '../analysis/spelling';
import type { Range } from '../syntax';

export interface Report {
  severity: Severity;
  code: string;
  message: string;
  at: Range;
  /** Worked out on request: a search among all of a database's names is too slow for every keystroke. */
  repairs(): Repair[];
}

export const reportCodes = ['syntax', 'limit', 'monitor-command', ...Object.keys(severities)];

const none = (): Repair[] => [];

/** In order of position. */
export function reportsOf(analysis: Analysis): Report[] {
  const { script, findings } = analysis;
  const reports = script.errors.map((problem): Report => {
    const { code, message, fix } = problem;
    const repairs = (): Repair[] =>
      fix ? [{ title: fix.title, edits: [{ at: fix, text: fix.newText }] }] : [];
    return { severity: 'error', code, message, at: problem, repairs };
  });
  for (const finding of findings) {
    const { severity, code, message, at } = finding;
    reports.push({
      severity,
      code,
      message,
      at,
      repairs: () => finding.repairs ?? respellings(analysis, finding),
    });
  }
  for (const item of script.items) {
    if (item.type !== 'command' || !(item.repeats || item.name === 'shell')) continue;
    const message = item.repeats
      ? 'The terminal monitor would send the last buffer again here. ingres-dev does not.'
      : 'ingres-dev never runs a shell command.';
    reports.push({ severity: 'warning', code: 'monitor-command', message, at: item, repairs: none });
  }
  return reports.sort((one, other) => one.at.start - other.at.start);
}

function respellings({ objects }: Analysis, { missing, at }: Finding): Repair[] {
  const { catalog } = objects.around;
  if (!missing || !catalog) return [];
  const list = listOf(catalog, missing.space);
  const own = objects.standing().filter((object) => object.space === missing.space);
  const owners = missing.schema === undefined ? (list?.named(missing.name) ?? []) : [];
  const labels = [
    ...owners.map(({ schema, name }) => `${labelIn(catalog, schema)}.${labelIn(catalog, name)}`),
    ...likeliest(missing.name, own, (object) => object.name).map((object) => object.label),
    ...likeliest(missing.name, list?.entries ?? [], ([key]) => key).map(([key, [entry]]) =>
      labelIn(catalog, entry?.name ?? key),
    ),
  ];
  return [...new Set(labels)].map((label) => replacement(at, label));
}
