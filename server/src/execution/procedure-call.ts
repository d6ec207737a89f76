/**
 * EXECUTE PROCEDURE as a call, since only a call brings back the return status and OUT values. A call
 * takes values, so the server works out the arguments' expressions first.
 */
import type {
  Outcome,
  ProcedureArgument,
  ProcedureCall,
  Request,
  ServerInfo,
} from '../../../session/src/session';
import { typeText, type SqlType, type TypedValue } from '../../../session/src/values';
import {
  nameOf,
  namesOf,
  parseType,
  qualifiedNameOf,
  quoteString,
  type Node,
  type QualifiedName,
  type Statement,
} from '../syntax';
import type { Lease } from './connection';
import { withMarkers, type Bindings } from './parameters';
import { queryRows, type Answer } from './query-rows';

interface Formal {
  name: string;
  type: SqlType;
  nullable: boolean;
  mode: 'in' | 'out' | 'inout';
}

interface Actual {
  name?: string;
  formal?: Formal;
  node: Node;
}

/** The call, or the outcome of the query that failed on the way to it. */
export async function procedureCall(
  statement: Statement,
  bindings: Bindings,
  lease: Lease,
  { format, nameCase }: ServerInfo,
): Promise<ProcedureCall | Outcome> {
  const read = (request: Request): Promise<Answer> =>
    queryRows((...args) => lease.execute(...args, { kind: 'read' }), request, format);
  const procedure = qualifiedNameOf(statement.node.child('QualifiedName')!, nameCase);
  const signature = await read({ kind: 'sql', text: signatureQuery(procedure) });
  if (signature.outcome.status !== 'ok') return signature.outcome;
  const formals = formalsOf(signature);

  const actuals = (statement.node.child('Arguments')?.children('Argument') ?? []).map(
    (argument, index): Actual => {
      const written = argument.child('Name');
      const name = written ? nameOf(written, nameCase) : formals[index]?.name;
      return {
        name,
        formal: formals.find((formal) => formal.name === name),
        node: argument.children().at(-1)!,
      };
    },
  );
  const computed = actuals.filter(({ node }) => !isNull(node) && !isTable(node));
  const values = new Map<Actual, TypedValue>();
  if (computed.length > 0) {
    const { outcome, columns, rows } = await read(evaluation(statement, computed, bindings));
    if (outcome.status !== 'ok') return outcome;
    computed.forEach((actual, index) =>
      values.set(actual, { type: columns[index]!.type, value: rows[0]![index]! }),
    );
  }

  const given = actuals.map((actual): ProcedureArgument => {
    const { name, formal, node } = actual;
    if (isTable(node)) return { name: name ?? '', table: nameOf(node, nameCase) };
    const value = values.get(actual) ?? { type: formal?.type ?? { name: 'varchar' }, value: null };
    return { name, value, byReference: comesBack(actual) };
  });
  const omitted = formals.filter(
    (formal) => formal.mode === 'out' && !actuals.some((a) => a.formal === formal),
  );
  const outputs = omitted.map(({ name, type }) => ({
    name,
    value: { type, value: null },
    byReference: true,
  }));
  return {
    kind: 'procedure',
    owner: procedure.schema,
    name: procedure.name,
    arguments: [...given, ...outputs],
  };
}

/** A name without a schema is the user's own procedure, or else the DBA's, or else the system's. */
function signatureQuery({ schema, name }: QualifiedName): string {
  const owners = schema ? [quoteString(schema)] : ["dbmsinfo('username')", "dbmsinfo('dba')", "'$ingres'"];
  const rank = owners.map((owner, index) => `when p.procedure_owner = ${owner} then ${index}`).join(' ');
  return `select distinct case ${rank} end, a.param_sequence, trim(a.param_name), trim(a.param_datatype),
      a.param_length, a.param_scale, a.param_nulls, a.param_output, a.param_inout
    from iiprocedures p left join iiproc_params a
      on a.procedure_name = p.procedure_name and a.procedure_owner = p.procedure_owner
    where p.procedure_name = ${quoteString(name)} and p.procedure_owner in (${owners.join(', ')})
    order by 1, 2`;
}

function formalsOf({ rows }: Answer): Formal[] {
  return rows.flatMap(([rank, , name, datatype, length, scale, nulls, output, inout]): Formal[] => {
    if (rank !== rows[0]?.[0] || !name || !datatype) return [];
    const mode = inout === 'Y' ? 'inout' : output === 'Y' ? 'out' : 'in';
    return [
      { name, type: catalogType(datatype, Number(length), Number(scale)), nullable: nulls === 'Y', mode },
    ];
  });
}

/** The catalogs give INTEGER and FLOAT with a size in bytes, and a time's precision as its scale. */
function catalogType(datatype: string, length: number, scale: number): SqlType {
  if (/^(integer|float)$/i.test(datatype)) return parseType(`${datatype}${length}`);
  return parseType(
    /^(time|interval)/i.test(datatype) ? `${datatype}(${scale})` : `${datatype}(${length},${scale})`,
  );
}

/** A value comes back in the type that it was sent in, so one that comes back goes in the parameter's type. */
function evaluation(statement: Statement, actuals: Actual[], bindings: Bindings): Request {
  const parts = actuals.map((actual) => {
    const { text, parameters } = withMarkers(statement, actual.node, bindings);
    const type = comesBack(actual) && actual.formal?.type;
    return {
      parameters,
      text: type ? `cast((${text}) as ${typeText(type).replace(',', ', ')})` : `(${text})`,
    };
  });
  const text = `select ${parts.map((part) => part.text).join(', ')}`;
  return { kind: 'sql', text, parameters: parts.flatMap((part) => part.parameters) };
}

function comesBack({ formal, node }: Actual): boolean {
  return node.kind === 'ByRef' || (formal !== undefined && formal.mode !== 'in');
}

function isNull(node: Node): boolean {
  return node.kind === 'Literal' && node.has('null');
}

function isTable(node: Node): boolean {
  return node.kind === 'ColumnRef' && namesOf(node).length === 2 && namesOf(node)[0] === 'session';
}
