/** Asks for the values of `:name` and `?`. */
import * as vscode from 'vscode';
import { AskParameters, type ParameterPrompt, type Value } from '../../../server/src/protocol/runs';
import type { App } from '../app';
import { oneLine, withoutIcons, withoutLinks } from '../wording';
import { isSecret, ParameterMemory, type Remembered } from './parameter-memory';
import { typesFor } from './parameter-types';

type Given = Required<Remembered>;

export function registerParameters(app: App): void {
  const memory = new ParameterMemory(app.context.workspaceState);

  app.server.onRequest(AskParameters, async ({ statement, parameters }, token) => {
    const given: Given[] = [];
    const ask = async (index: number): Promise<boolean> => {
      const parameter = parameters[index]!;
      const last = given[index] ?? memory.recall(statement, parameter.name);
      const answer = await askOne(statement, parameter, last, token);
      if (answer) memory.remember(statement, parameter.name, (given[index] = answer));
      return answer !== undefined;
    };

    let reused = false;
    for (const [index, { name, problem }] of parameters.entries()) {
      const { type, value } = memory.recall(statement, name) ?? {};
      if (type && value !== undefined && !problem) [given[index], reused] = [{ type, value }, true];
      else if (!(await ask(index))) return null;
    }
    // A remembered value is never sent unseen.
    while (reused) {
      const choice = await review(statement, parameters, given, token);
      if (choice === 'run') break;
      if (choice === undefined) return null;
      await ask(choice);
    }
    return given;
  });
}

async function review(
  statement: string,
  parameters: ParameterPrompt[],
  given: Given[],
  token: vscode.CancellationToken,
): Promise<number | 'run' | undefined> {
  const items = [
    { label: '$(play) Run with these values', choice: 'run' as const },
    ...given.map(({ type, value }, choice) => {
      const { name } = parameters[choice]!;
      const shown = value === null ? 'NULL' : isSecret(statement, name) ? '••••' : `'${oneLine(value)}'`;
      return { label: withoutIcons(`${name} = ${shown}`), description: type, choice };
    }),
  ];
  const options = {
    title: oneLine(statement),
    placeHolder: 'Run, or choose a parameter to change',
    ignoreFocusOut: true,
  };
  return (await vscode.window.showQuickPick(items, options, token))?.choice;
}

async function askOne(
  statement: string,
  { name, problem }: ParameterPrompt,
  last: Remembered | undefined,
  token: vscode.CancellationToken,
): Promise<Given | undefined> {
  const box = vscode.window.createInputBox();
  box.title = `Value of ${name} in ${oneLine(statement, 60)}`;
  box.prompt = 'Without quotes. Dates are YYYY-MM-DD. For NULL, use the button above.';
  box.value = last?.value ?? '';
  box.password = isSecret('', name);
  box.validationMessage = problem && withoutLinks(problem);
  box.buttons = [{ iconPath: new vscode.ThemeIcon('circle-slash'), tooltip: 'Use NULL' }];
  const value = await answerOf<Value>(box, token, (settle) => {
    box.onDidChangeValue(() => (box.validationMessage = undefined));
    box.onDidAccept(() => settle(box.value));
    box.onDidTriggerButton(() => settle(null));
  });
  if (value === undefined) return undefined;

  const types = typesFor(value, last?.type);
  const list = vscode.window.createQuickPick();
  list.title = `Type of ${name}`;
  list.placeholder = 'Choose a type, or write any other';
  list.items = types.map((label) => ({ label }));
  const type = await answerOf<string>(list, token, (settle) => {
    list.onDidChangeValue((written) => {
      list.items = [...new Set([written.trim(), ...types])].filter(Boolean).map((label) => ({ label }));
    });
    list.onDidAccept(() => {
      // An Enter that follows the typing at once can come before the list has caught up with it.
      const [written, chosen] = [list.value.trim(), list.selectedItems[0]?.label];
      settle(chosen?.toLowerCase().includes(written.toLowerCase()) ? chosen : written || undefined);
    });
  });
  return type === undefined ? undefined : { type, value };
}

function answerOf<T>(
  input: vscode.QuickInput,
  token: vscode.CancellationToken,
  listen: (settle: (answer?: T) => void) => void,
): Promise<T | undefined> {
  return new Promise<T | undefined>((settle) => {
    listen(settle);
    input.onDidHide(() => settle(undefined));
    token.onCancellationRequested(() => settle(undefined));
    input.ignoreFocusOut = true;
    input.show();
  }).finally(() => void input.dispose());
}
