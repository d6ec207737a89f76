/** What a deploy would do to other objects, found before it takes a lock. */
import type { Session } from '../../../session/src/session';
import { procedureSource } from '../catalog/script-procedure';
import type { ObjectName } from '../protocol/catalog';
import type { Parameter } from '../protocol/procedures';
import { nameOf, qualifiedNameOf, type NameCase, type Node, type Statement } from '../syntax';
import { readAttachments } from './attachments';
import { givesRows, parseStored, sameName, titleOf } from './definition';
import { usersOf } from './dependencies';
import { signatureOf } from './signature';

export interface Foreseen {
  losses: string[];
  /** The calls that the new parameters no longer fit. Ingres would say so only when they run. */
  misfits: string[];
  rules: ObjectName[];
}

export async function foresee(
  session: Session,
  procedure: ObjectName,
  statement: Statement,
): Promise<Foreseen> {
  const { server } = session;
  const stored = await procedureSource(session, procedure);
  if (stored === undefined) return { losses: [], misfits: [], rules: [] };
  const old = parseStored(stored, server);
  const { losses } = await readAttachments(session, procedure, givesRows(old));
  const users = await usersOf(session, procedure);
  // The server refuses a text with errors, and says why better than a guess at its parameters would.
  const callers = users.filter(
    (user) => statement.errors.length === 0 && !(user.kind === 'procedure' && sameName(user, procedure)),
  );
  const misfits = callers.flatMap((user) =>
    parseStored(user.text, server)
      .node.descendants('ExecuteProcedure', 'TableProcedure')
      .flatMap((call) => {
        const name = call.child('QualifiedName');
        if (
          !name ||
          !sameName({ schema: procedure.schema, ...qualifiedNameOf(name, server.nameCase) }, procedure)
        )
          return [];
        const [before, after] = [old, statement].map((version) =>
          misfit(call, signatureOf(version, server.nameCase), server.nameCase),
        );
        return after && !before ? [`The ${user.kind} ${titleOf(user)} will fail: ${after}.`] : [];
      }),
  );
  return { losses, misfits: [...new Set(misfits)], rules: users.filter(({ kind }) => kind === 'rule') };
}

function misfit(call: Node, parameters: Parameter[], nameCase?: NameCase): string | undefined {
  // A rule FOR EACH STATEMENT names the columns of the set.
  if (parameters.some(({ mode }) => mode === 'set')) return undefined;
  const passed = (call.child('Arguments')?.children('Argument') ?? []).map((argument, at) => {
    const label = argument.child('Name');
    return label ? nameOf(label, nameCase) : (parameters[at]?.name ?? `an argument in place ${at + 1}`);
  });
  const unknown = passed.find((name) => !parameters.some((each) => each.name === name));
  if (unknown) return `it passes ${unknown}, which is no longer a parameter`;
  const needed = parameters.find(({ name, fallback }) => fallback === undefined && !passed.includes(name));
  return needed && `it does not pass ${needed.name}, which is NOT DEFAULT`;
}
