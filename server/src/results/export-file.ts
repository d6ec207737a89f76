import { randomUUID } from 'node:crypto';
import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';

const causes: Record<string, (path: string) => string> = {
  ENOSPC: () => 'the disk is full',
  ENOENT: (path) => `the folder ${dirname(path)} does not exist`,
  EACCES: () => 'you may not write there',
  EPERM: () => 'you may not write there, or another program has it open',
  EBUSY: () => 'another program has it open',
  EISDIR: () => 'it is a folder',
};

/** Writes beside the target and then takes its place, so that a failure leaves an earlier file whole. */
export async function writeWhole<Result>(
  path: string,
  write: (descriptor: number) => Result | Promise<Result>,
): Promise<Result> {
  const target = await realpath(path).catch(() => path);
  const partial = `${target}.${randomUUID().slice(0, 8)}.partial`;
  try {
    const earlier = await stat(target).catch(() => undefined);
    const file = await open(partial, 'wx', earlier?.mode);
    let result: Result;
    try {
      result = await write(file.fd);
    } finally {
      await file.close();
    }
    await rename(partial, target);
    return result;
  } catch (thrown) {
    await rm(partial, { force: true });
    const cause = causes[(thrown as NodeJS.ErrnoException).code ?? ''];
    throw cause ? new Error(`${path} was not written: ${cause(path)}.`, { cause: thrown }) : thrown;
  }
}
