import { Option, type Command } from 'commander';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { ConnectError } from '../../../session/src/connect-error';
import { analyze, type Analysis } from '../analysis/analyze';
import { Snapshot } from '../catalog/snapshot';
import { placed, serverCanJudge, serverErrors } from '../catalog/snapshot-check';
import { Connection } from '../execution/connection';
import { reportsOf, type Report } from '../features/diagnostics';
import { FileError, readText } from '../files/read-text';
import { parseScript, type Script } from '../syntax';
import { specFrom, withTargetOptions, type TargetOptions } from './target';

interface CheckOptions extends TargetOptions {
  format: 'text' | 'json';
  decimal?: string;
}

interface Database {
  connection: Connection;
  snapshot: Snapshot;
}

export function registerCheck(program: Command): void {
  withTargetOptions(program.command('check'))
    .description('find faults in SQL files without running them; with a target, also against its catalog')
    .argument('<files...>', 'SQL files; - is standard input')
    .addOption(new Option('--format <format>', 'how to report').choices(['text', 'json']).default('text'))
    .addOption(
      new Option('--decimal <mark>', 'the decimal mark of the files')
        .choices(['.', ',', 'comma'])
        .env('II_DECIMAL'),
    )
    .action(check);
}

async function check(paths: string[], options: CheckOptions): Promise<void> {
  const spec = await specFrom(options);
  const connection = spec && (await Connection.open(spec));
  try {
    const database = connection && { connection, snapshot: await snapshotOf(connection) };
    const mark = options.decimal ?? connection?.state.server.format.decimal ?? '.';
    let status = 0;
    for (const path of paths) {
      try {
        const script = parseScript((await readText(path)).text, { decimal: mark === '.' ? '.' : ',' });
        const reports = await reportsFor(path, script, database);
        process.stdout.write(written(path, script, reports, options.format));
        if (reports.some((report) => report.severity === 'error')) status = Math.max(status, 1);
      } catch (thrown) {
        if (!(thrown instanceof FileError)) throw thrown;
        console.error(`error: ${thrown.message}`);
        status = 2;
      }
    }
    process.exitCode = status;
  } finally {
    await connection?.close();
  }
}

async function snapshotOf(connection: Connection): Promise<Snapshot> {
  const snapshot = await Snapshot.take((work) => connection.aside(work));
  if (snapshot?.catalog.relations) return snapshot;
  const message = "The database's catalogs could not be read.";
  const nextStep = 'Try again when no session has uncommitted DDL, or check without a target.';
  throw new ConnectError({ cause: 'other', message, nextStep });
}

async function reportsFor(uri: string, script: Script, database?: Database): Promise<Report[]> {
  const analyse = (): Analysis => analyze(script, { uri, catalog: database?.snapshot.catalog });
  const analysis = database ? await database.snapshot.settle(analyse) : analyse();
  // Hints only dim text in an editor.
  const reports = reportsOf(analysis).filter((report) => report.severity !== 'hint');
  if (!database) return reports;
  for (const [index, statement] of script.statements.entries()) {
    if (!serverCanJudge(analysis, index)) continue;
    const errors = await database.connection.aside((session) => serverErrors(session, statement));
    for (const { error, span } of placed(statement, errors)) {
      reports.push({
        severity: 'error',
        code: error.id,
        message: error.text.trim(),
        at: span,
        repairs: () => [],
      });
    }
  }
  return reports.sort((one, other) => one.at.start - other.at.start);
}

function written(path: string, script: Script, reports: Report[], format: CheckOptions['format']): string {
  const document = TextDocument.create(path, 'ingres-sql', 0, script.text);
  const diagnostics = reports.map(({ severity, code, message, at }) => {
    const [start, end] = [document.positionAt(at.start), document.positionAt(at.end)];
    const from = { line: start.line + 1, column: start.character + 1 };
    return { severity, code, message, ...from, endLine: end.line + 1, endColumn: end.character + 1 };
  });
  if (format === 'text') {
    return diagnostics
      .map((it) => `${path}:${it.line}:${it.column}: ${it.severity}: ${it.message} [${it.code}]\n`)
      .join('');
  }
  const lineAt = (offset: number): number => document.positionAt(offset).line + 1;
  const statements = script.statements.map(({ kind, start, end }) => ({
    kind,
    line: lineAt(start),
    endLine: lineAt(end),
  }));
  return `${JSON.stringify({ path, statements, diagnostics })}\n`;
}
