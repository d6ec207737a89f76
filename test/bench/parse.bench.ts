// Parsing against node-sql-parser, growth with size, and refusals.  Argument: the larger size in lines.
import assert from 'node:assert/strict';
import { Parser } from 'node-sql-parser';
import { engine } from './language/engine';
import { portable, scriptOf } from './language/scripts';
import { row, timed, times } from './language/timing';

const { analyze, formatScript, limits, parseScript } = engine;
const lines = Number(process.argv[2] ?? 100_000);
const table = {};

async function againstRival() {
  const shared = Array.from({ length: 200 }, (_, n) => portable(n)).flat();
  const rival = new Parser();
  async function warm(parse) {
    // The first rounds measure the JIT compiler.
    await timed(20, () => shared.forEach(parse));
    return timed(11, () => shared.forEach(parse));
  }
  const theirs = await warm((sql) => rival.astify(sql));
  const ours = await warm((sql) => assert.equal(parseScript(sql).errors.length, 0));
  table['1,000 statements, node-sql-parser'] = row(theirs, `${times(theirs, ours)} ours`);
  table['1,000 statements, ours'] = row(ours);
}

const check = (text) => analyze(parseScript(text), { uri: '' });
const format = (text) => formatScript(parseScript(text));
const oneProcedure = (count) =>
  `create procedure p as declare i integer; begin\n${'if i < 9 then i = i + 1; endif;\n'.repeat(count)}end`;
const faulty = (count) => 'select a, from t where;\n'.repeat(count);

async function growth() {
  for (const [name, work, textOf] of [
    ['parse', parseScript, scriptOf],
    ['check', check, scriptOf],
    ['format', format, scriptOf],
    ['check one procedure', check, oneProcedure],
    ['check an error on each line', check, faulty],
  ]) {
    const [small, large] = [textOf(lines / 10), textOf(lines)];
    // Ten small trees are kept at once, so that the garbage collector has as much to do for either size.
    const tenSmall = await timed(3, () => Array.from({ length: 10 }, () => work(small)));
    const oneLarge = await timed(3, () => work(large));
    table[`${name}, ${lines} lines`] = row(oneLarge, `${times(oneLarge, tenSmall)} ten tenths`);
  }
}

async function refusals() {
  for (const [name, text] of Object.entries({
    '100,000 nested parentheses': `select ${'('.repeat(100_000)}1${')'.repeat(100_000)}`,
    'a script past the size limit': 'x'.repeat(limits.scriptLength + 1),
  })) {
    table[`refuse ${name}`] = row(
      await timed(3, () => assert.equal(parseScript(text).errors[0].code, 'limit')),
    );
  }
}

async function main() {
  for (const part of [againstRival, growth, refusals]) await part();
  console.table(table);
}
void main();
