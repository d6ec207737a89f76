// A second extension in the editor under test. It runs the harness's functions against the editor's API.
const { connect } = require('node:net');
const { createInterface } = require('node:readline');
const vscode = require('vscode');

exports.activate = () => {
  const socket = connect(process.env.EDITOR_TEST_SOCKET);
  createInterface({ input: socket }).on('line', async (line) => {
    const { id, source, argument } = JSON.parse(line);
    const reply = (answer) => socket.write(`${JSON.stringify({ id, ...answer })}\n`);
    try {
      // tsx wraps named functions in calls of __name.
      const work = new Function('__name', 'require', `return ${source}`)((named) => named, require);
      reply({ value: await work(vscode, argument) });
    } catch (error) {
      reply({ error: String(error?.stack ?? error) });
    }
  });
};
