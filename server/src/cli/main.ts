#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { description, version } from '../../../package.json';
import { ConnectError } from '../../../session/src/connect-error';
import { FileError } from '../files/read-text';
import { registerCheck } from './check';
import { registerDap } from './dap';
import { registerDoctor } from './doctor';
import { registerFormat } from './format';
import { registerLsp } from './lsp';
import { registerPlan } from './plan';
import { registerRun } from './run';

const commands = [
  registerRun,
  registerDoctor,
  registerLsp,
  registerFormat,
  registerPlan,
  registerCheck,
  registerDap,
];

const program = new Command('ingres-dev').description(description).version(version).exitOverride();
for (const register of commands) register(program);

program.parseAsync().catch((thrown: unknown) => {
  if (thrown instanceof CommanderError) {
    process.exitCode = thrown.exitCode === 0 ? 0 : 2;
  } else if (thrown instanceof ConnectError || thrown instanceof FileError) {
    console.error(`error: ${thrown.message}`);
    process.exitCode = 2;
  } else {
    console.error(thrown);
    process.exit(2);
  }
});
