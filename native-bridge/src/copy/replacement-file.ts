import { randomBytes } from 'node:crypto';
import { access, constants, open, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileError } from './copy-error';

export interface Replacement {
  write: (bytes: Buffer) => Promise<void>;
  finish: () => Promise<void>;
  discard: () => Promise<void>;
}

/** Writes beside a file and takes its place at the end, so that a failure leaves the old one whole. */
export async function openReplacement(path: string): Promise<Replacement> {
  const failed = (error: unknown): never => {
    throw fileError(error, 'write', path);
  };
  const target = await realpath(path).catch(() => path);
  const old = await stat(target).catch(() => undefined);
  if (old) await access(target, constants.W_OK).catch(failed);
  // A pipe or a device cannot be replaced, and has no content to lose.
  const direct = old !== undefined && !old.isFile();
  const draft = join(
    dirname(target),
    `.${basename(target).slice(0, 50)}.${randomBytes(4).toString('hex')}.part`,
  );
  const handle = await (direct ? open(target, 'w') : open(draft, 'wx', old?.mode)).catch(failed);

  async function discard(): Promise<void> {
    await handle.close().catch(() => undefined);
    await rm(draft, { force: true }).catch(() => undefined);
  }

  async function finish(): Promise<void> {
    if (direct) return handle.close();
    if (old) {
      // Not every user and file system may set these, and the content matters more.
      await handle.chown(old.uid, old.gid).catch(() => undefined);
      await handle.chmod(old.mode).catch(() => undefined);
    }
    await handle.sync();
    await handle.close();
    await rename(draft, target);
  }

  return {
    write: (bytes) => handle.writeFile(bytes).catch(failed),
    finish: () => finish().catch((error: unknown) => discard().then(() => failed(error))),
    discard,
  };
}
