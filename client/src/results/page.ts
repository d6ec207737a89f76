import { randomBytes } from 'node:crypto';

/** The panel's page. It loads its own script, styles and icon font, and can reach nothing else. */
export function resultsPage(source: string, addressOf: (file: string) => string): string {
  const nonce = randomBytes(18).toString('base64');
  const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src ${source} 'nonce-${nonce}'; font-src ${source}; base-uri 'none'; form-action 'none'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>Ingres Results</title>
<link rel="stylesheet" href="${addressOf('webview/results.css')}">
</head>
<body data-vscode-context='{"preventDefaultContextMenuItems": true}'>
<script nonce="${nonce}" src="${addressOf('webview/results.js')}"></script>
</body>
</html>`;
}
