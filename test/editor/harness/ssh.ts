/**
 * Runs the editor's server as Remote SSH does: an SSH session starts it, with none of this process's
 * environment, and the window reaches it through a forwarded port. sshd speaks over a pipe, and listens nowhere.
 */
import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from '../../../scripts/programs.mjs';

const sshd = findProgram('sshd') ?? ['/usr/sbin/sshd'].find(existsSync);

export const lackOfSsh = !(sshd && findProgram('ssh')) && 'OpenSSH’s ssh and sshd are not both installed.';

const quoted = (word: string) => `'${word.replaceAll("'", `'\\''`)}'`;

export class SshHost {
  readonly #login: string[];
  readonly #pidFile: string;
  #tunnel?: ChildProcess;
  #forward?: { port: number; to: string };

  /** Keys and settings go into `folder`. The user's own are neither read nor changed. */
  constructor(folder: string) {
    const path = (name: string) => join(folder, name);
    mkdirSync(folder);
    // As root, sshd needs the folder that its service would have made.
    if (process.getuid?.() === 0) mkdirSync('/run/sshd', { recursive: true });
    for (const key of ['host', 'user'])
      execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', path(key)]);
    writeFileSync(path('known_hosts'), `localhost ${readFileSync(path('host.pub'), 'utf8')}`);
    writeFileSync(
      path('sshd_config'),
      [
        ...[`HostKey "${path('host')}"`, `AuthorizedKeysFile "${path('user.pub')}"`],
        ...['AuthenticationMethods publickey', 'StrictModes no', 'LogLevel ERROR'],
      ].join('\n'),
    );
    this.#pidFile = path('server.pid');
    this.#login = [
      ...['-F', 'none', '-i', path('user'), '-o', 'IdentitiesOnly=yes', '-o', 'BatchMode=yes'],
      ...['-o', `UserKnownHostsFile="${path('known_hosts')}"`, '-o', 'ExitOnForwardFailure=yes'],
      ...['-o', `ProxyCommand=${sshd} -i -e -f ${quoted(path('sshd_config'))}`, 'localhost'],
    ];
  }

  spawn(program: string, args: string[], { cwd, env }: { cwd: string; env: Record<string, string> }) {
    const words = ['env', ...Object.entries(env).map((pair) => pair.join('=')), program, ...args];
    const command = `echo $$ > ${quoted(this.#pidFile)} && cd ${quoted(cwd)} && exec ${words.map(quoted).join(' ')}`;
    return spawn('ssh', [...this.#login, command]);
  }

  /** Gives the address at which the server's own can be reached. */
  async forward(address: string) {
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    this.#forward = { port: probe.address().port, to: new URL(address).host };
    await once(probe.close(), 'close');
    await this.restoreLink();
    return `http://127.0.0.1:${this.#forward.port}/`;
  }

  /** As when a laptop loses its network. The server goes on. */
  async dropLink() {
    if (this.#tunnel?.kill('SIGKILL')) await once(this.#tunnel, 'exit');
  }

  async restoreLink() {
    const { port, to } = this.#forward!;
    const tunnel = spawn('ssh', ['-N', '-L', `127.0.0.1:${port}:${to}`, ...this.#login], { stdio: 'ignore' });
    this.#tunnel = tunnel;
    while (tunnel.exitCode === null) {
      const socket = connect(port, '127.0.0.1');
      const open = await once(socket, 'connect').catch(() => false);
      socket.destroy();
      if (open) return;
      await sleep(50);
    }
    throw new Error(`ssh ended with ${tunnel.exitCode} instead of forwarding port ${port}.`);
  }

  /** The session is a process group of its own, and outlives its ssh. */
  stop() {
    this.#tunnel?.kill('SIGKILL');
    try {
      const group = Number(readFileSync(this.#pidFile, 'utf8'));
      rmSync(this.#pidFile);
      if (group > 1) process.kill(-group, 'SIGKILL');
    } catch {
      // It has ended, or never began.
    }
  }
}
