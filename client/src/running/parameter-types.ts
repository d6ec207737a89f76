/** The types offered for a parameter. */

const usualTypes = [
  'integer',
  'bigint',
  'decimal(15,2)',
  'float',
  'money',
  'varchar(255)',
  'nvarchar(255)',
  'ansidate',
  'timestamp',
  'ingresdate',
  'boolean',
];

/** The likeliest first: the one last used, then one that holds the value exactly. */
export function typesFor(value: string | null, remembered?: string): string[] {
  const likely = [remembered, value === null ? undefined : typeOf(value)].filter(
    (type) => type !== undefined,
  );
  return [...new Set([...likely, ...usualTypes])];
}

function typeOf(value: string): string {
  // Digits after a leading zero are a code, which a number would not keep.
  const [, whole, fraction = ''] = /^-?(0|[1-9]\d*)(?:\.(\d+))?$/.exec(value) ?? [];
  if (whole && !fraction && whole.length <= 18) return whole.length <= 9 ? 'integer' : 'bigint';
  if (whole && whole.length + fraction.length <= 39) {
    return `decimal(${Math.max(15, whole.length + fraction.length)},${fraction.length})`;
  }
  if (/^\d{4}-\d\d-\d\d$/.test(value)) return 'ansidate';
  if (/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d{1,6})?$/.test(value)) return 'timestamp';
  return `varchar(${Math.max(255, Buffer.byteLength(value))})`;
}
