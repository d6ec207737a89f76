/**
 * Tests of the packaged extension in code-server. One editor serves all the tests of a suite:
 *
 *     editorSuite('running', { files: { 'a.sql': 'select 1' } }, (editor, test) => {
 *       test('shows rows', async () => { await editor.open('a.sql'); await editor.connect(); … });
 *     });
 *
 * CODE_SERVER and CHROMIUM name the programs, where they are not on PATH.
 */
import { after, before, describe, it } from 'node:test';
import { findChromium, findCodeServer, installCodeServer } from '../../../scripts/programs.mjs';
import { Editor } from './editor';
import { launch, patienceMs, type EditorOptions } from './launch';
import { lackOfSsh } from './ssh';

export { alive, eventually, eventuallyPasses, type Editor, type Problem } from './editor';

/** A test that fails leaves a screenshot in .cache/screenshots. */
export type EditorTest = (
  name: string,
  body: () => Promise<void>,
  options?: { skip?: string | false },
) => void;

export function editorSuite(
  name: string,
  options: EditorOptions & { skip?: string | false },
  define: (editor: Editor, test: EditorTest) => void,
) {
  const chromium = findChromium();
  const codeServer = chromium && (findCodeServer() ?? installCodeServer());
  const lack = !chromium
    ? 'Chromium is not on PATH. Install it, or name it in CHROMIUM.'
    : !codeServer
      ? 'code-server is not on PATH. Install it or micromamba, or name it in CODE_SERVER.'
      : options.ssh && lackOfSsh;
  if (lack && process.env.CI) throw new Error(lack);
  const skip = lack ? `NOT RUN: ${lack}` : options.skip;
  if (skip) return void it(name, { skip }, () => {});

  describe(name, () => {
    const editor = new Editor();
    const cleanups: (() => unknown)[] = [];
    before(async () => {
      editor.launched = await launch({ codeServer, chromium }, options, cleanups);
    });
    after(async () => {
      for (const cleanup of cleanups.reverse()) await cleanup();
    });
    define(editor, (title, body, testOptions = {}) => {
      it(title, testOptions, async (context) => {
        try {
          await body();
        } catch (error) {
          context.diagnostic(await editor.screenshot(`failed-${title.replace(/\W+/g, '-')}`));
          await editor.press('Escape');
          // The tests that follow build on this one, and are likely to fail too.
          editor.page.setDefaultTimeout(patienceMs / 5);
          throw error;
        }
      });
    });
  });
}
