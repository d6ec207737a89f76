import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const outside = (folders) => `(^|/)(${folders.join('|')})(/|$)`;
const rule = (regex, message) => ({ regex, message });

const noEditor = rule('^vscode$', 'Only client/src imports vscode.');
const noKoffi = rule('^koffi$', 'Only native-bridge knows koffi.');
const noIo = rule('^node:', 'This layer does no I/O: pass in what it needs.');
const noClient = rule(`^\\..*${outside(['client'])}`, 'Nothing imports the client.');
const noServer = rule(`^\\..*${outside(['server'])}`, 'This layer lies below the server.');
const onlyCodecs = rule('native-bridge/src/(?!codecs/)', 'Reach Ingres through a Session.');
const onlyProtocol = rule(
  '(server/src/(?!protocol(/|$))|native-bridge/|session/src/)',
  'The client imports only the protocol.',
);
const above = (...folders) => rule(`^(\\.\\./)+(${folders.join('|')})(/|$)`, 'Imports point downwards.');

const fronts = ['lsp', 'cli'];
const effects = [...fronts, 'execution', 'results', 'catalog', 'procedure', 'debug', 'sandbox'];
const server = [noEditor, noKoffi, noClient, onlyCodecs];

/** Which imports each layer is denied. A later row replaces an earlier one for the same file. */
const boundaries = [
  ['client/src', [noKoffi, onlyProtocol]],
  ['client/webview', [noEditor, noKoffi, noIo, onlyProtocol]],
  ['session/src', [noEditor, noKoffi, noClient, noServer, rule('native-bridge/', 'The bridge lies above.')]],
  ['native-bridge/src', [noEditor, noClient, noServer]],
  ['native-bridge/src/codecs', [noEditor, noClient, noServer, noKoffi, noIo]],
  ['server/src', [...server, above(...fronts)]],
  ['server/src/{lsp,cli}', server],
  ['server/src/{features,trace}', [...server, noIo, above(...effects)]],
  ['server/src/analysis', [...server, noIo, above(...effects, 'features')]],
  // From here `../catalog` is the analysis's own.
  [
    'server/src/analysis/builtins',
    [...server, noIo, rule('^\\.\\./\\.\\./(?!syntax)', 'Imports point downwards.')],
  ],
  ['server/src/syntax', [...server, noIo, above(...effects, 'features', 'analysis')]],
];

export default defineConfig(
  { ignores: ['dist', '.cache'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.ts'], extends: [ts.configs.recommended] },
  {
    files: ['{client,server,session,native-bridge}/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      eqeqeq: 'error',
    },
  },
  boundaries.map(([folder, patterns]) => ({
    files: [`${folder}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  })),
);
