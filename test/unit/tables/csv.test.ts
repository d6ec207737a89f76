// CSV files as people save them: each loads as the clean one does, or is refused with its cause.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import iconv from 'iconv-lite';
import { prepareFile } from '../../../server/src/tables/import/preview';
import { plainFormat } from '../../../session/src/values';

const folder = mkdtempSync(join(tmpdir(), 'ingres-csv-'));
after(() => rmSync(folder, { recursive: true }));

/** `types` are those that the user chooses, by field. */
async function read(content, { types = [], ...options } = {}) {
  const [path, table] = [join(folder, 'rows.csv'), { schema: 'me', name: 'loaded' }];
  writeFileSync(path, content);
  const choices = Object.fromEntries(types.map((type, at) => [at, { type }]));
  const server = { kind: 'ingres', format: plainFormat };
  const { preview } = await prepareFile({ path, options, table, create: true, choices }, { table }, server);
  return {
    ...preview,
    columns: preview.fields.map(({ column, type }) => `${column} ${type}`),
    lines: preview.sample.map(({ cells }) => cells.map((cell) => cell ?? 'NULL').join('|')),
  };
}

async function check(content, lines, options?) {
  const file = await read(content, options);
  assert.deepEqual([file.problems, file.lines], [[], lines]);
  return file;
}

async function checkRefused(content, cause, options?) {
  const problems = await read(content, options).then(
    (file) => file.problems,
    (error) => [error.message],
  );
  assert.match(problems.join('\n'), cause);
}

const clean = 'id,name,price,day\n1,Café €,1234.50,2024-02-29\n2,Bob,-0.75,2024-03-01\n';
const semicolons = clean.replaceAll(',', ';');
const savedAs = {
  'a BOM and CRLF': `\ufeff${clean.replaceAll('\n', '\r\n')}`,
  'carriage returns alone': clean.replaceAll('\n', '\r'),
  'Windows-1252': iconv.encode(clean, 'windows-1252'),
  'UTF-16 and tabs': iconv.encode(clean.replaceAll(',', '\t'), 'utf16le', { addBOM: true }),
  'semicolons and decimal commas': semicolons.replaceAll('.', ','),
  'marks between the thousands': semicolons.replaceAll('.', ',').replace('1234', '1.234'),
  'a line that names the delimiter': `sep=;\n${semicolons}`,
  'a title': `Prices, as of March\n\n${clean}`,
  'a title padded by a spreadsheet': `Prices;;;\n;;;\n${semicolons}`,
  'empty rows': clean.replaceAll('\n', '\n\n,,,\n'),
  'a delimiter after each line': clean.replaceAll('\n', ',\n'),
  'a delimiter after each row': clean.replace(/(?<=\d)\n/g, ',\n'),
  'a blank after each comma': clean.replaceAll(',', ', '),
  'quotes everywhere': clean.replace(/[^,\n]+/g, '"$&"'),
  'the day first': clean.replace('2024-02-29', '29/02/2024').replace('2024-03-01', '01/03/2024'),
  'the month first': clean.replace('2024-02-29', '2/29/2024').replace('2024-03-01', '3/1/2024'),
  'a header in capitals': clean.replace(/.*/, (header) => header.toUpperCase()),
};

for (const [how, content] of Object.entries(savedAs)) {
  test(`reads a file with ${how}`, async () => {
    const file = await check(content, ['1|Café €|1234.50|2024-02-29', '2|Bob|-0.75|2024-03-01']);
    assert.deepEqual(file.columns, ['id integer', 'name varchar(10)', 'price decimal(12,2)', 'day ansidate']);
  });
}

const refusals = [
  ['a number that reads two ways', 'a;b\n1.234;x\n', /^Line 2, a: '1\.234' may have decimals or thousands/],
  ['dollars that read two ways', 'a;b\n$1.230;x\n', /may have decimals or thousands/, { types: ['money'] }],
  ['a date that reads two ways', 'a,b\n01/02/2024,x\n', /^Line 2, a: .* the day or the month first/],
  ['a short row', 'a,b\n1,"x\ny"\n2\n', /^Line 4 has 1 field, where the header has 2/],
  ['a long row', 'a,b\n1,x\n2,y,z\n3,x\n', /^Line 3 has 3 fields/],
  ['a row that is shifted into an empty field', 'a,b,c\n1,x,y\n2,Webb, H,\n', /^Line 3 has 4 fields/],
  ['a quote that is not closed', 'a,b\n1,x\n2,"y\n3,z\n', /^Line 3 has a quote that is not closed/],
  ['a header that comes again', 'a,b\nx,y\na,b\n', /^Line 3 repeats the header/],
  ['a total', 'a,b\nx,1\ny,2\nTotal,3\n', /^Line 4 looks like a total/],
  [
    'a date as a serial number',
    'a\n45351\n',
    /^Line 2, a: .*format its column as dates/,
    { types: ['ansidate'] },
  ],
  ['a year of two digits', 'a\n1/2/24\n', /four digits/, { types: ['ansidate'] }],
  ['a day that does not exist', 'a\n2023-02-29\n', /^Line 2, a: .*2023-02-29/],
  ['a number that would be rounded', 'a,b\n1.25,x\n', /^Line 2, a: .*1\.25/, { types: ['decimal(5,1)'] }],
  ['a workbook', Buffer.from('504b030414000600', 'hex'), /workbook/],
  ['a header alone', 'a,b\n', /no rows/],
  ['an empty file', '', /no rows/],
];

for (const [what, content, cause, options] of refusals) {
  test(`names the cause for ${what}`, () => checkRefused(content, cause, options));
}

test('the user settles what is in doubt', async () => {
  await check('a;b\n1.234;01/02/2024\n', ['1234|2024-01-02'], { decimal: ',', dateOrder: 'mdy' });
  await check('a,b\nx,1\nTotal,1\n', ['x|1'], { lastLine: 2 });
  await check('a,b\nx,1\nTotal,1\n', ['x|1', 'Total|1'], { lastLine: 3 });
  await check(iconv.encode('a\nЖук\n', 'windows-1251'), ['Жук'], { encoding: 'windows-1251' });
});

test('"" is empty text unless the user says that it is NULL', async () => {
  const text = 'a,b,c\n1,"",\n2,x,y\n';
  assert.match((await check(text, ['1||NULL', '2|x|y'])).notes.join(), /^In b, "" is empty text/);
  await check(text, ['1|NULL|NULL', '2|x|y'], { nullText: '""' });
});

test('what may be a code stays text, and is a number where the column is one', async () => {
  const text = 'a,b,c,d\n007,(1.50),2-,１２\n';
  assert.equal((await check(text, ['007|(1.50)|2-|１２'])).notes.length, 4);
  await check(text, ['7|-1.50|-2|12'], { types: ['integer', 'decimal(5,2)', 'integer', 'integer'] });
});

test('a type holds every row, and not only the first', async () => {
  const file = await read(`a,b,c\n${'1,1,x\n'.repeat(30_000)}12345678901,0.125,${'é'.repeat(30)}\n`);
  assert.deepEqual(file.columns, ['a bigint', 'b decimal(13,3)', 'c varchar(100)']);
  assert.deepEqual([file.rows, file.problems], [30_001, []]);
});

test('a change of encoding far into a file is named by its line', async () => {
  const start = Buffer.from(`a,b\né,1\n${'x,1\n'.repeat(50_000)}`);
  await checkRefused(Buffer.concat([start, Buffer.from('é,2\n', 'latin1')]), /^Line 50003 is not utf-?8/i);
});

test('headings become names that Ingres takes', async () => {
  const file = await read('Unit Price,unit-price,2nd,,TID\nx,x,x,x,x\n');
  assert.deepEqual(
    file.fields.map(({ column }) => column),
    ['unit_price', 'unit_price_2', 'c2nd', 'column4', 'tid_2'],
  );
});
