// The tour with no editor, through the CLI.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Which of the tour's numbered steps each run takes, and how it should end. The slow query needs a user to cancel it. */
const legs = [
  { title: 'Create tables, load rows, query, and run a procedure', steps: /^[1-4]\./, status: 0 },
  { title: 'Meet an error inside a procedure, on purpose', steps: /^5\./, status: 1 },
  { title: 'Tidy up', steps: /^7\./, status: 0 },
];

/** Stops at the first surprise: in a database that has a table `book` of its own, going on would drop it. */
export function runTour([program, ...args], tourPath, target, stdio = 'inherit') {
  const steps = readFileSync(tourPath, 'utf8').split(/^-- (?=\d\. )/m);
  const folder = mkdtempSync(join(tmpdir(), 'ingres-tour-'));
  const database = target && target !== 'sandbox' ? target : `sandbox:${join(folder, 'database')}`;
  const runs = [];
  try {
    for (const leg of legs) {
      if (stdio === 'inherit') console.log(`\n== ${leg.title}\n`);
      // The other steps leave their line ends, so that an error has its line in the file.
      const input = steps
        .map((step) => (leg.steps.test(step) ? `-- ${step}` : step.replace(/./g, '')))
        .join('');
      const options = { input, stdio: ['pipe', stdio, stdio], encoding: 'utf8' };
      runs.push(spawnSync(program, [...args, 'run', '-', '--target', database], options));
      if (runs.at(-1).status !== leg.status) return { finished: false, runs };
    }
    return { finished: true, runs };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
