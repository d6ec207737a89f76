/** Packages the VSIX and installs it into an empty extensions folder, once for each build. */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join, relative } from 'node:path';
import { codeServerEnvironment } from '../../../scripts/programs.mjs';
import { root } from '../../../scripts/steps.mjs';
import { buildVsix, hostTarget, shipped } from '../../../scripts/vsix.mjs';

const folder = join(root, '.cache/editor');
const driver = relative(root, join(__dirname, 'driver'));

/** Returns the extensions folder from the root, since conda-forge's launcher splits arguments at spaces. */
export async function installExtension(codeServer: string, commonArguments: string[]): Promise<string> {
  const extensions = relative(root, join(folder, 'extensions'));
  const stamp = join(folder, digestOf(['package.json', 'package-lock.json', 'scripts', driver, ...shipped]));
  if (existsSync(stamp)) return extensions;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  cpSync(join(root, driver), join(root, extensions, 'ingres-dev-tests.driver-0.0.0'), { recursive: true });
  const vsix = relative(root, await buildVsix(hostTarget, folder));
  execFileSync(
    codeServer,
    [...commonArguments, '--extensions-dir', extensions, '--install-extension', vsix],
    {
      cwd: root,
      env: codeServerEnvironment(codeServer),
    },
  );
  writeFileSync(stamp, '');
  return extensions;
}

function digestOf(names: string[]): string {
  const hash = createHash('sha256');
  const add = (path: string) => {
    if (!statSync(path).isDirectory()) hash.update(path).update(readFileSync(path));
    else for (const name of readdirSync(path)) add(join(path, name));
  };
  names
    .map((name) => join(root, name))
    .filter(existsSync)
    .forEach(add);
  return hash.digest('hex');
}
