// npm run bench [NAME [ARGUMENT…]]   With no name: every benchmark in test/bench, one after another.
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { ensureDependencies, node, root } from './steps.mjs';

const suffix = '.bench.ts';
const names = readdirSync(`${root}/test/bench`)
  .filter((file) => file.endsWith(suffix))
  .map((file) => file.slice(0, -suffix.length));
const [asked, ...args] = process.argv.slice(2);

if (asked && !names.includes(asked)) {
  console.error(`There is no benchmark named ${asked}. There are: ${names.join(', ')}.`);
  process.exit(2);
}

ensureDependencies();
node('esbuild.mjs');
console.log(`Node.js ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0].model}`);
for (const name of asked ? [asked] : names) {
  console.log(`\n${name}`);
  node('--import', 'tsx', `test/bench/${name}${suffix}`, ...args);
}
