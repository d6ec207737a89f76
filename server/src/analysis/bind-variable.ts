import { nameOf, type Node } from '../syntax';
import type { Binder } from './binder';
import { builtInVariables } from './builtins/functions';
import { edge, type Repair } from './findings';
import type { Variable } from './meaning';

const predeclared = new Map<string, Variable>(
  [...builtInVariables.keys()].map((name) => [name, { name, label: name, type: 'integer', nullable: false }]),
);

/** Binds a Name that must be a variable. Outside a procedure it is a parameter marker, and may be anything. */
export function bindVariable(b: Binder, name: Node | undefined, role?: 'write'): Variable | undefined {
  const { procedure } = b;
  if (!procedure || !name) return undefined;
  const key = nameOf(name);
  const variable = procedure.variables.get(key) ?? predeclared.get(key);
  if (!variable) {
    const candidates = [...procedure.variables.values(), ...predeclared.values()];
    const repairs = declaring(name, procedure.node);
    b.reportUnknown('undeclared-variable', name, `${name.text} is not declared.`, candidates, { repairs });
    return undefined;
  }
  if (role === 'write' && !variable.site) {
    b.report('read-only-variable', name, `${name.text} is set by Ingres, and cannot be assigned to.`);
  }
  procedure.mentioned.add(variable);
  b.note(name, { kind: 'variable', variable }, role);
  return variable;
}

/** The variable that a Target names. */
export function bindTarget(b: Binder, target: Node): void {
  bindVariable(b, target.child('Name'), 'write');
}

function declaring(name: Node, procedure: Node): Repair[] {
  const last = procedure.child('Declare')?.children('Declaration').at(-1);
  const block = procedure.child('Block');
  if (!block) return [];
  const isText = name.ancestor('Assignment')?.expression()?.token()?.kind === 'string';
  const declaration = `${name.text} ${isText ? 'varchar(100)' : 'integer'} not null;`;
  const edit = last
    ? { at: edge(last, 'end'), text: `${breakBefore(last)}${declaration}` }
    : { at: edge(block, 'start'), text: `declare ${declaration}${breakBefore(block)}` };
  return [{ title: `Declare ${name.text}`, edits: [edit] }];
}

/** The line break and indent that precede a node, or a space if it does not start its line. */
function breakBefore({ origin, start }: Node): string {
  const before = origin.text.slice(Math.max(0, start - origin.offset - 200), start - origin.offset);
  return /\r?\n[ \t]*$/.exec(before)?.[0] ?? ' ';
}
