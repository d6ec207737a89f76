/** What a user must know of a procedure's loops, where Ingres 10.1 does not do what the text says. */
import type { Node } from '../syntax';

export function caveatsOf(procedure: Node, untilEndsLoop: boolean): string[] {
  const caveats: string[] = [];
  if (procedure.descendants('Repeat').length > 0) {
    const here = untilEndsLoop
      ? 'This run ends the loop then, so check what your server does'
      : 'So does this run';
    caveats.push(`Ingres 10.1 goes on with a REPEAT loop while its UNTIL condition is true. ${here}.`);
  }
  const first = procedure.child('Block')?.child('Statements')?.child();
  if (procedure.child('Declare') && (first?.kind === 'While' || first?.kind === 'Repeat')) {
    caveats.push(
      'Where a loop is the first statement, Ingres 10.1 resets the variables at each turn. This run does not. Put a statement before the loop.',
    );
  }
  return caveats;
}
