/** Definition, references, rename and workspace symbols. */
import {
  DocumentHighlightKind,
  LSPErrorCodes,
  ResponseError,
  SymbolKind,
  type Location,
  type TextDocumentPositionParams,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { URI } from 'vscode-uri';
import type { Analysis } from '../analysis/analyze';
import { resolveIn } from '../analysis/catalog';
import { siteOf, type Meaning, type Site, type Use } from '../analysis/meaning';
import { readSource } from '../catalog/snapshot-queries';
import { identityOf, occurrencesOf, useAt, type Occurrence } from '../features/occurrences';
import { rename, RenameRefusal, requireRenamable } from '../features/rename';
import { sourceUriParts, StoredSource, type StoredProcedure } from '../protocol/source';
import { nameOf } from '../syntax';
import { isStoredSource, rangerOf, type Language } from './language-documents';

export function registerNavigation(language: Language): void {
  const { services, files, catalogs } = language;
  const { lsp, documents } = services;
  Object.assign(services.capabilities, {
    definitionProvider: true,
    referencesProvider: true,
    documentHighlightProvider: true,
    renameProvider: { prepareProvider: true },
    workspaceSymbolProvider: true,
  });

  function locate({ uri, node }: Site): Location[] {
    const document = files.document(uri);
    return document ? [{ uri, range: rangerOf(document)(node) }] : [];
  }

  function find({ textDocument, position }: TextDocumentPositionParams): Use | undefined {
    const document = documents.get(textDocument.uri);
    return document && useAt(language.analysisOf(document), document.offsetAt(position));
  }

  /** The files in which the name could stand for the same thing. */
  function searched(use: Use, uri: string): Analysis[] {
    const shared = typeof identityOf(use.meaning).key === 'string';
    const word = nameOf(use.node).split('"')[0] ?? '';
    return files
      .documents()
      .filter(
        (it) =>
          it.uri === uri || (shared && !isStoredSource(it.uri) && it.getText().toLowerCase().includes(word)),
      )
      .map((document) => language.analysisOf(document));
  }

  function storedAt(meaning: Meaning, owner: string): Location[] {
    const catalog = catalogs.snapshotOf(owner)?.catalog;
    const isProcedure =
      meaning.kind === 'variable' || (meaning.kind === 'object' && meaning.space === 'procedure');
    const named = isProcedure ? identityOf(meaning).owner : undefined;
    const procedure = catalog && named && resolveIn(catalog, catalog.procedures, named.name, named.schema);
    if (!procedure) return [];
    const uri = URI.from(sourceUriParts({ owner, ...procedure }));
    const top = { line: 0, character: 0 };
    return [{ uri: uri.toString(), range: { start: top, end: top } }];
  }

  lsp.onDefinition(async (params) => {
    await files.scan();
    const meaning = find(params)?.meaning;
    if (!meaning) return [];
    const { uri } = params.textDocument;
    const site = siteOf(meaning);
    if (site) return locate(site);
    const { owner } = identityOf(meaning);
    const inFiles =
      meaning.kind === 'object' ? files.named(meaning.space, meaning.name, '').map((it) => it.site) : [];
    if (meaning.kind === 'column' && owner) {
      const columns = files.named('relation', owner.name, '').flatMap((table) => table.columns);
      inFiles.push(...columns.filter(({ name }) => name === meaning.column.name).map((it) => it.site));
    }
    return [...inFiles.flatMap((it) => (it ? locate(it) : [])), ...storedAt(meaning, uri)];
  });

  lsp.onRequest(StoredSource, async ({ uri }) => {
    const { owner, schema, name } = JSON.parse(URI.parse(uri).query) as StoredProcedure;
    const text = await services.connectionOf(owner).aside((session) => readSource(session, { schema, name }));
    if (text === undefined)
      throw failure(`The source of ${schema}.${name} could not be read from the database.`);
    return text;
  });

  lsp.onReferences(async (params) => {
    await files.scan();
    const use = find(params);
    const all = use ? occurrencesOf(use.meaning, searched(use, params.textDocument.uri)) : [];
    return all
      .filter(({ role }) => params.context.includeDeclaration || role !== 'declaration')
      .flatMap(locate);
  });

  lsp.onDocumentHighlight((params) => {
    const [document, use] = [documents.get(params.textDocument.uri), find(params)];
    if (!document || !use) return [];
    return occurrencesOf(use.meaning, [language.analysisOf(document)]).map(({ node, role }) => ({
      range: rangerOf(document)(node),
      kind:
        role === 'write' || role === 'declaration' ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
    }));
  });

  function editOf(places: Occurrence[], newText: string): WorkspaceEdit {
    const asks = services.client?.capabilities.workspace?.workspaceEdit?.changeAnnotationSupport;
    const changes: Record<string, (TextEdit & { annotationId?: string })[]> = {};
    for (const place of places) {
      const annotation = asks && place.role === 'guess' ? { annotationId: 'guess' } : {};
      for (const { range } of locate(place))
        (changes[place.uri] ??= []).push({ range, newText, ...annotation });
    }
    if (!asks || !places.some(({ role }) => role === 'guess')) return { changes };
    return {
      documentChanges: Object.entries(changes).map(([uri, edits]) => ({
        textDocument: { uri, version: null },
        edits,
      })),
      changeAnnotations: {
        guess: { label: 'It may be a column of a table that is not known', needsConfirmation: true },
      },
    };
  }

  lsp.onPrepareRename((params) =>
    refusing(
      () => locate({ uri: params.textDocument.uri, node: requireRenamable(find(params)).node })[0]?.range,
    ),
  );
  lsp.onRenameRequest(async (params) => {
    await files.scan();
    return refusing(() => {
      const use = requireRenamable(find(params));
      const [skipped] = files.skipped;
      if (skipped && identityOf(use.meaning).owner) {
        throw new RenameRefusal(
          `The rename would be incomplete: ${skipped} is unreadable, or the workspace is too large.`,
        );
      }
      const { text, places } = rename(use, params.newName, searched(use, params.textDocument.uri));
      return editOf(places, text);
    });
  });

  lsp.onWorkspaceSymbol(async ({ query }) => {
    await files.scan();
    language.publishOpen();
    const letters = new RegExp(
      [...query.toLowerCase().replace(/[^\p{L}\p{N}_]/gu, '')]
        .map((it) => `[^${it}]*${it}`)
        .join('')
        .replace(/^/, '^'),
      'u',
    );
    const matching = files.all().filter(({ name }) => letters.test(name));
    return matching.slice(0, 1000).flatMap(({ label, kind, site }) =>
      (site ? locate(site) : []).map((location) => ({
        name: label,
        containerName: kind,
        kind: kind === 'procedure' ? SymbolKind.Function : SymbolKind.Struct,
        location,
      })),
    );
  });
}

function failure(message: string): ResponseError {
  return new ResponseError(LSPErrorCodes.RequestFailed, message);
}

function refusing<T>(work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    throw thrown instanceof RenameRefusal ? failure(thrown.message) : thrown;
  }
}
