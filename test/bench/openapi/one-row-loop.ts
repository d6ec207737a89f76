// one-row-loop.ts LIBRARY TARGET QUERY read|drop
// A plain koffi loop with one row for each IIapi_getColumns. `read` takes each value's bytes out with
// koffi.decode, as a simple binding would; `drop` only makes the calls.
import koffi from 'koffi';
import { CT, ST } from '../../../native-bridge/src/abi/constants';
import * as blocks from '../../../native-bridge/src/abi/control-blocks';
import { functions } from '../../../native-bridge/src/abi/functions';
import { loadLibrary } from '../../../native-bridge/src/abi/load-library';
import { allocate, pinned } from '../../../native-bridge/src/abi/memory';
import { arrayOf, Block, blocksAt } from '../../../native-bridge/src/abi/struct';

const [path, target, query, mode] = process.argv.slice(2);
const library = loadLibrary({ path });
const wait = new Block(blocks.IIAPI_WAITPARM).set({ wt_timeout: -1 });
const text = (value) => value && pinned(Buffer.from(value));

function complete(name, block) {
  library[name](block.bytes);
  while (!block.get('gp_completed')) library.wait(wait.bytes);
  if (block.get('gp_status') >= ST.ERROR) throw new Error(`IIapi_${name} failed.`);
  return block;
}
const call = (name, members) => complete(name, new Block(functions[name]).set(members));

const start = new Block(blocks.IIAPI_INITPARM).set({ in_timeout: -1, in_version: 8 });
library.initialize(start.bytes);
const connection = call('connect', {
  co_connHandle: start.get('in_envHandle'),
  co_type: CT.SQL,
  co_target: text(target),
  co_username: text(process.env.INGRES_TEST_USER),
  co_password: text(process.env.INGRES_TEST_PASSWORD),
  co_timeout: -1,
}).get('co_connHandle');

const [started, cpu] = [performance.now(), process.cpuUsage()];
const sent = call('query', { qy_connHandle: connection, qy_queryText: text(query) });
const statement = sent.get('qy_stmtHandle');
const described = call('getDescriptor', { gd_stmtHandle: statement });
const columns = described.get('gd_descriptorCount');
const data = arrayOf(
  blocks.IIAPI_DATAVALUE,
  blocksAt(blocks.IIAPI_DESCRIPTOR, described.get('gd_descriptor'), columns).map((column) => ({
    dv_value: allocate(column.get('ds_length')),
  })),
);
const fetch = new Block(blocks.IIAPI_GETCOLPARM).set({
  gc_stmtHandle: statement,
  gc_rowCount: 1,
  gc_columnCount: columns,
  gc_columnData: data,
});
let [rows, bytes] = [0, 0];
while (complete('getColumns', fetch).get('gp_status') !== ST.NO_DATA) {
  rows++;
  if (mode === 'drop') continue;
  for (const value of koffi.decode(data, blocks.IIAPI_DATAVALUE.type, columns)) {
    if (!value.dv_null) bytes += koffi.decode(value.dv_value, 'uint8_t', value.dv_length).length;
  }
}
call('close', { cl_stmtHandle: statement });
call('commit', { cm_tranHandle: sent.get('qy_tranHandle') });
const { user, system } = process.cpuUsage(cpu);
console.log(JSON.stringify({ rows, bytes, ms: performance.now() - started, cpuMs: (user + system) / 1000 }));
call('disconnect', { dc_connHandle: connection });
