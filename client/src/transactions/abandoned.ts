/** An extension cannot hold up a window that closes. So the next window says what that rolled back. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { App } from '../app';
import { titleOf } from '../editors';
import { tell } from '../tell';
import { counted } from '../wording';
import { isBusy } from './settle';

export function registerAbandonedWork(app: App): void {
  // A file of plain text for each window, since the editor's own storage takes no more writes by then.
  const folder = join(app.context.globalStorageUri.fsPath, 'abandoned.v1');

  function record(): void {
    const when = new Date().toLocaleString();
    const lines = [...app.connections.all].flatMap(([uri, state]) => {
      const writes = state.transaction?.writes ?? 0;
      if (writes === 0 && !isBusy(state)) return [];
      const fate = isBusy(state)
        ? 'A statement was running. It is not known whether it took effect: check the data.'
        : `That rolled back ${counted(writes, 'uncommitted change')}.`;
      return `The window of ${titleOf(uri)} on ${state.name} closed at ${when}. ${fate}`;
    });
    if (lines.length === 0) return;
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${Date.now()}-${process.pid}.txt`), lines.join('\n'), { mode: 0o600 });
  }

  async function report(): Promise<void> {
    for (const name of await readdir(folder)) {
      const text = await readFile(join(folder, name), 'utf8');
      await rm(join(folder, name));
      for (const line of text.split('\n')) tell('warning', line);
    }
  }

  app.own({ dispose: record });
  report().catch((error: NodeJS.ErrnoException) => error.code === 'ENOENT' || app.output.warn(error.message));
}
