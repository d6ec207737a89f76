/** The requests for opening, comparing, deploying and executing procedures. */
import { definedName, definitionAt } from '../authoring/definition';
import { checkArguments, signatureOf } from '../authoring/signature';
import * as protocol from '../protocol/procedures';
import { answer } from './answer';
import type { Services } from './services';

export function registerProcedures(services: Services): void {
  const { lsp } = services;

  answer(lsp, protocol.DescribeProcedure, ({ uri, position }) => {
    const { server } = services.connectionOf(uri).state;
    const document = services.documents.get(uri);
    if (!document) throw new Error('The document is not open as Ingres SQL.');
    const statement = definitionAt(services.scriptOf(document), document.offsetAt(position));
    return { ...definedName(statement, server), parameters: signatureOf(statement, server.nameCase) };
  });
  answer(lsp, protocol.CheckArguments, ({ uri, parameters, given }) =>
    checkArguments(parameters, given, services.connectionOf(uri).state.server),
  );
}
