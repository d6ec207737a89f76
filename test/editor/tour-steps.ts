import type { Editor } from './harness';

/** With the cursor in the tour's procedure `sell`: sets a breakpoint there, and debugs a sale up to it. */
export async function debugSale(editor: Editor) {
  await editor.press('F9');
  await editor.page.locator('.codicon-debug-breakpoint').first().waitFor();
  await editor.press('F5');
  const form = await editor.webview('.fields');
  await form.getByLabel(/^book_id/).fill('2');
  await form.getByLabel(/^quantity/).fill('1');
  await form.getByRole('button', { name: 'Debug' }).click();
  await editor.page.locator('.pane-header', { hasText: 'Paused on breakpoint' }).waitFor();
  await editor.page.locator('.debug-variables .expression', { hasText: /^title.*Persuasion/ }).waitFor();
}
