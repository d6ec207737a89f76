// npm test [LAYER | FILE]…   With no argument: lint, types and every test layer.
import { readdirSync } from 'node:fs';
import { ensureDependencies, node, npm, root } from './steps.mjs';

const layers = ['unit', 'contract', 'stand-in', 'editor'];
const asked = process.argv.slice(2);

function filesOf(name) {
  if (!layers.includes(name)) return [name];
  const folder = `test/${name}`;
  return readdirSync(`${root}/${folder}`, { recursive: true })
    .filter((path) => path.endsWith('.test.ts'))
    .map((path) => `${folder}/${path}`);
}

ensureDependencies();
if (asked.length === 0) {
  npm('run', 'lint');
  npm('run', 'types');
}
node('esbuild.mjs');
// One file at a time: the live suite shares a database, and the editor suite a display.
node(
  ...['--import', 'tsx', '--test', '--test-concurrency=1', '--test-reporter=spec'],
  ...(asked.length === 0 ? layers : asked).flatMap(filesOf),
);
