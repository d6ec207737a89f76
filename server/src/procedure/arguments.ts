/** Gives a new frame its parameters and variables. */
import type { ProcedureCall } from '../../../session/src/session';
import { familyOf, type TypedValue } from '../../../session/src/values';
import { nameOf } from '../syntax';
import { parametersOf, variablesOf, type Declared } from './declarations';
import { Failure, failure, type Frame } from './frame';

/** A variable that is NOT NULL starts as zero, or blank. */
async function initialValue(frame: Frame, { initial, nullable, type }: Declared): Promise<TypedValue> {
  if (initial) return frame.evaluate(initial, type);
  if (nullable) return { type, value: null };
  if (type.name === 'boolean') return { type, value: 'FALSE' };
  if (familyOf(type) === 'number') return { type: { name: 'integer' }, value: '0' };
  const isAnsiDate = familyOf(type) === 'datetime' && type.name !== 'ingresdate';
  if (!isAnsiDate) return { type: { name: 'varchar', length: 1 }, value: '' };
  const { columns, rows } = await frame.send({ kind: 'sql', text: 'select current_timestamp' });
  return { type: columns[0]!.type, value: rows[0]![0]! };
}

/** The name of the parameter that each argument is for. */
export async function bindArguments(frame: Frame, call: ProcedureCall): Promise<string[]> {
  const parameters = parametersOf(frame.procedure);
  const set = frame.procedure.child('Parameters')?.child('SetParameter');
  const names = call.arguments.map(({ name }, index) => name ?? parameters[index]?.name ?? `${index + 1}`);
  for (const name of ['iirowcount', 'iierrornumber']) {
    frame.variables.set(name, { name, type: { name: 'integer' }, nullable: false, value: '0' });
  }
  const unknown = names.find(
    (name) => name !== (set && nameOf(set)) && !parameters.some((each) => each.name === name),
  );
  if (unknown) throw failure('E_QE0123', 0x60123, '42000', `The procedure has no parameter '${unknown}'.`);
  for (const argument of call.arguments) if ('table' in argument) frame.set = argument;

  for (const declared of [...parameters, ...variablesOf(frame.procedure)]) {
    const { name, type, nullable } = declared;
    const argument = parameters.includes(declared) ? call.arguments[names.indexOf(name)] : undefined;
    if (!argument && declared.mandatory && parameters.includes(declared)) {
      throw failure(
        'E_QE011B',
        0x6011b,
        '42000',
        `Parameter '${name}' of procedure '${call.name}' needs a value.`,
      );
    }
    frame.variables.set(name, { name, type, nullable, value: null });
    const given = argument && 'value' in argument && declared.mode !== 'out' ? argument.value : undefined;
    try {
      await frame.assign(name, given ?? (await initialValue(frame, declared)));
    } catch (thrown) {
      const misfit =
        thrown instanceof Failure && thrown.outcome.errors[0]?.id && given && given.value !== null;
      throw misfit
        ? failure('E_QE0113', 0x60113, '42000', `The value for parameter '${name}' does not fit its type.`)
        : thrown;
    }
  }
  return names;
}
