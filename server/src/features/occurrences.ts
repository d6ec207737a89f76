/** Which names stand for the same thing. */
import type { Analysis } from '../analysis/analyze';
import { siteOf, type Meaning, type Use } from '../analysis/meaning';
import { statementAt, type Node, type QualifiedName } from '../syntax';

export function useAt({ script, bindings }: Analysis, offset: number): Use | undefined {
  const statement = statementAt(script, offset);
  const uses = statement && bindings[script.statements.indexOf(statement)]?.uses;
  return uses?.find(({ node }) => node.start <= offset && offset <= node.end);
}

/** A thing of the database has a key that holds in every file. Any other is known by its declaration. */
export interface Identity {
  key: string | Node | undefined;
  /** The table or procedure that it is, or belongs to. */
  owner?: QualifiedName;
}

export function identityOf(meaning: Meaning): Identity {
  const shared = (kind: string, owner: QualifiedName, member = ''): Identity => ({
    key: `${kind}\0${owner.name}\0${member}`,
    owner,
  });
  if (meaning.kind === 'object') return shared(meaning.space, meaning);
  if (meaning.kind === 'function') return { key: meaning.builtIn.name };
  if (meaning.kind === 'column' && meaning.column.table) {
    return shared('column', meaning.column.table, meaning.column.name);
  }
  if (meaning.kind === 'variable' && meaning.variable.procedure) {
    return shared('parameter', meaning.variable.procedure, meaning.variable.name);
  }
  return { key: siteOf(meaning)?.node };
}

export interface Occurrence extends Use {
  uri: string;
}

export function occurrencesOf(meaning: Meaning, analyses: Analysis[]): Occurrence[] {
  const { key, owner } = identityOf(meaning);
  if (key === undefined) return [];
  const namesakes: (Occurrence & { schema?: string })[] = [];
  for (const { bindings, objects } of analyses) {
    for (const use of bindings.flatMap((binding) => binding.uses)) {
      const other = identityOf(use.meaning);
      if (other.key === key) namesakes.push({ ...use, uri: objects.around.uri, schema: other.owner?.schema });
    }
  }
  // `t` and `hr.t` are taken for one table, unless the files name it in several schemas or create both.
  const declared = new Set(namesakes.filter((it) => it.role === 'declaration').map((it) => it.schema));
  const written = new Set(namesakes.flatMap((it) => it.schema ?? []));
  if (declared.size <= 1 && written.size <= 1) return namesakes;
  const [home] = declared.size === 1 ? declared : [];
  return namesakes.filter((it) => (it.schema ?? home) === (owner?.schema ?? home));
}
