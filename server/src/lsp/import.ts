/** Importing CSV files. */
import * as protocol from '../protocol/import';
import { importCsv } from '../tables/import/load';
import { prepareImport } from '../tables/import/preview';
import { answer } from './answer';
import type { Services } from './services';

export function registerImport(services: Services): void {
  const { lsp } = services;

  answer(lsp, protocol.PreviewImport, async ({ uri, ...asked }, signal) => {
    return (await prepareImport(services.connectionOf(uri), asked, signal)).preview;
  });
  answer(lsp, protocol.ImportCsv, async ({ uri, ...asked }, signal) => {
    const progress = (rows: number, of: number): void =>
      void lsp.sendNotification(protocol.ImportProgress, { uri, rows, of });
    const result = await importCsv(services.connectionOf(uri), asked, { signal, progress });
    if (asked.create && result.fate !== 'rolled-back') services.statementRan.emit(uri, 'create table');
    return result;
  });
}
