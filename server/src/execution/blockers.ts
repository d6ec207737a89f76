/** Who a session waits for, from the IMA tables in the installation's imadb. */
import { failureText } from '../../../session/src/outcomes';
import type { Session } from '../../../session/src/session';
import type { Value } from '../../../session/src/values';
import type { Blocker, Wait } from '../protocol/traces';
import { quoteString } from '../syntax';
import { conflicts } from '../trace/lock-modes';
import { openerFor, type Connection } from './connection';
import { queryRows } from './query-rows';
import { SideSession } from './side-session';

/** The same installation and server class, with imadb for the database. */
export function imaTarget(target: string): string {
  return target.replace(/^(.*::)?[^/]*/, '$1imadb');
}

export class Blockers {
  readonly #ima: SideSession;

  constructor(private readonly connection: Connection) {
    const open = openerFor({ ...connection.spec, target: imaTarget(connection.spec.target) });
    this.#ima = new SideSession((observer) => open(observer, true));
  }

  /** The lock that the connection waits for now, if any. Rejects where the IMA tables cannot be read. */
  async find(): Promise<Wait | undefined> {
    const { ima } = this.connection.state.server;
    if (!ima) throw new Error('The server does not name this session.');
    const found = await this.#ima.use((session) => waitOf(session, ima));
    if (!found) return undefined;
    const { mode, key, blockers } = found;
    return { kind: 'lock', mode, resource: await this.#describe(key), blockers };
  }

  close(): Promise<void> {
    return this.#ima.close();
  }

  /** IMA gives a key such as `PAGE,DB=6b2dbb86,TABLE=[247,0],PAGE=1`. */
  async #describe(key: string): Promise<string> {
    const [, level = '', id, index, page] = /^(\w+),.*?TABLE=\[(-?\d+),(-?\d+)\](?:,PAGE=(\d+))?/.exec(key) ?? [];
    if (id === undefined) return key;
    const query = `select relid from iirelation where reltid = ${id} and reltidx = ${index}`;
    const named = await this.connection.aside((session) => rowsOf(session, query)).catch(() => []);
    const table = named[0]?.[0] ?? `number ${id}`;
    const part: Record<string, string> = { TABLE: '', PAGE: `page ${page} of `, ROW: 'a row of ' };
    return `${part[level] ?? `the ${level.toLowerCase()} lock of `}table ${table}`;
  }
}

async function waitOf(
  session: Session,
  own: { session: string; server: string },
): Promise<{ mode: string; key: string; blockers: Blocker[] } | undefined> {
  // This widens the IMA session's view from its own DBMS server to all. Without it, some details are missing.
  await session.execute({ kind: 'procedure', owner: '$ingres', name: 'ima_set_vnode_domain', arguments: [] });
  const [[pid] = []] = await rowsOf(
    session,
    `select server_pid from ima_server_sessions
     where server = ${quoteString(own.server)} and session_id = ${quoteString(own.session)}`,
  );
  if (!pid) throw new Error('This session is not in ima_server_sessions.');
  // A waiting lock list names its lock, which spares a scan of every lock while nothing waits.
  const [[lock] = []] = await rowsOf(
    session,
    `select locklist_wait_id from ima_locklists
     where locklist_session_id = ${quoteString(own.session)} and locklist_server_pid = ${Number(pid)}
       and locklist_wait_id <> 0`,
  );
  if (!lock) return undefined;
  const [[resource, mode] = []] = await rowsOf(
    session,
    `select resource_id, lock_request_mode from ima_locks where lock_id = ${Number(lock)} and lock_state <> 'GR'`,
  );
  if (!resource || !mode) return undefined;
  const [[key] = []] = await rowsOf(session, `select resource_key from ima_resources where resource_id = ${Number(resource)}`);
  const others = await rowsOf(
    session,
    `select k.locklist_session_id, l.lock_grant_mode, l.lock_request_mode,
       s.effective_user, s.client_host, s.client_pid, s.session_query
     from ima_locks l join ima_locklists k on k.locklist_id = l.locklist_id
       left join ima_server_sessions s on s.session_id = k.locklist_session_id and s.server_pid = k.locklist_server_pid
     where l.resource_id = ${Number(resource)} and l.lock_id <> ${Number(lock)}`,
  );
  return { mode, key: key ?? '', blockers: blockersAmong(others, mode) };
}

/** Locks are granted in turn, so where no holder conflicts, another waiter stands in the way. */
function blockersAmong(locks: Value[][], wanted: string): Blocker[] {
  const all = locks.flatMap((row): Blocker[] => {
    const [session = '', held = 'N', asked = 'N', user, host, process, query] = row.map((value) => value ?? undefined);
    const queued = !conflicts(wanted, held);
    if (queued && !conflicts(wanted, asked)) return [];
    return [{ session: sessionName(session), mode: queued ? asked : held, queued, user, host, process, query }];
  });
  const holders = all.filter(({ queued }) => !queued);
  return holders.length > 0 ? holders : all;
}

/** IMA has a session's id in decimal. iimonitor and dbmsinfo('session_id') have it in hex. */
function sessionName(id: string): string {
  return /^\d+$/.test(id) ? BigInt(id).toString(16).toUpperCase().padStart(16, '0') : id;
}

async function rowsOf(session: Session, text: string): Promise<Value[][]> {
  const execute = session.execute.bind(session);
  const { outcome, rows } = await queryRows(execute, { kind: 'sql', text }, session.server.format);
  if (outcome.status !== 'ok') throw new Error(failureText(outcome));
  return rows.map((row) => row.map((value) => value?.trim() ?? null));
}
