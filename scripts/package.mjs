// npm run package [TARGET]…   Writes a VSIX for each target, or for all of them.
import { rmSync } from 'node:fs';
import { ensureDependencies, node, root } from './steps.mjs';
import { buildVsix, targets } from './vsix.mjs';

const asked = process.argv.slice(2);
const unknown = asked.find((target) => !targets.includes(target));
if (unknown) {
  console.error(`${unknown} is not a target. The targets are ${targets.join(', ')}.`);
  process.exit(2);
}

ensureDependencies();
rmSync(`${root}/dist`, { recursive: true, force: true });
node('esbuild.mjs');
for (const target of asked.length > 0 ? asked : targets) console.log(await buildVsix(target, root));
