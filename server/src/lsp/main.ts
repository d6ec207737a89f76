import { createConnection } from 'vscode-languageserver/node';
import { startServer } from './server';

// The transport is the one that the command line names: --node-ipc or --stdio.
startServer(createConnection());
