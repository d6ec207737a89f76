/** MODIFY, CREATE INDEX and storage clauses. Nothing is stored Ingres's way; what they mean for the rows holds. */
import { nameOf, optionsOf, type Node } from '../../syntax';
import { ownName, type Index, type Table } from '../dictionary';
import { allowOnly, fault, unavailable } from '../errors';
import type { Translation } from '../translate/scope';
import { uniqueSql } from './constraints';
import { dropEntry } from './drop';

const storageOptions =
  /^((no)?(journaling|compression|persistence|partition|recovery)|structure|key|location|page_size|duplicates|(leaf|nonleaf)fill|fillfactor|(min|max)pages|allocation|extend|priority|unique_scope|concurrent_updates)$/;

export function checkStorageOptions(node: Node): void {
  for (const [name, option] of optionsOf(node)) {
    if (!storageOptions.test(name)) throw unavailable(`The option ${name.toUpperCase()}`, option.node);
  }
}

function structureNamed(node: Node): string | undefined {
  return /^c?(heap|hash|isam|btree)$/i.exec(node.text)?.[1]!.toUpperCase();
}

export function structureOf(node: Node, usual: string): string {
  const written = optionsOf(node).get('structure')?.value;
  const structure = written ? structureNamed(written) : usual;
  if (!structure) throw unavailable('This storage structure', written);
  return structure;
}

/** With no list, the key is the first column. */
export function keyColumns(table: Table, list: Node | undefined, unknownColumn: string): string[] {
  if (!list) return [table.columns[0]!.id];
  return list.descendants('Name').map((name) => {
    const column = table.columns.find((each) => each.name === nameOf(name));
    if (!column) throw fault(unknownColumn, `The key names a column '${nameOf(name)}' that the table lacks.`);
    return column.id;
  });
}

function rowsIn({ database }: Translation, { id }: Table): number {
  return Number(database.postgres.run(`select count(*) from ${id}`).rows[0]![0]);
}

export function createIndex(translation: Translation, node: Node): number | undefined {
  const { dictionary, postgres } = translation.database;
  const [definition, second] = node.children() as [Node, Node?];
  if (second) throw unavailable('Making several indexes at once', second);
  allowOnly(definition, 'QualifiedName', 'TableRef', 'KeyList', 'Options');
  checkStorageOptions(definition);
  const name = ownName(definition.child('QualifiedName')!);
  const table = dictionary.table(definition.child('TableRef')!.child('QualifiedName')!);
  if (table.temporary) throw unavailable('An index on a temporary table', definition);
  if (dictionary.named('relation', name))
    throw fault('US13EE', `There is a table or an index '${name}' already.`);
  const options = optionsOf(definition);
  const columns = keyColumns(table, definition.child('KeyList'), 'US14B6');
  const index: Index = {
    ...dictionary.stamp(name),
    kind: 'index',
    table: table.id,
    columns,
    key: options.has('key') ? keyColumns(table, options.get('key')!.value, 'US14B6') : columns,
    structure: structureOf(definition, 'ISAM'),
    unique: node.has('unique') || definition.has('unique'),
    persistent: options.has('persistence'),
  };
  postgres.run(
    index.unique
      ? uniqueSql(table, index.id, index.key)
      : `create index ${index.id} on ${table.id} (${index.key.join()})`,
  );
  dictionary.save(index);
  return rowsIn(translation, table);
}

/** Like Ingres, a new structure takes with it the indexes that were not made WITH PERSISTENCE. */
export function modify(translation: Translation, node: Node): number | undefined {
  const { dictionary, postgres } = translation.database;
  allowOnly(node, 'QualifiedName', 'ModifyAction', 'KeyList', 'Options');
  checkStorageOptions(node);
  const table = dictionary.table(node.child('QualifiedName')!);
  const action = node.child('ModifyAction')!;
  const truncated = action.has('truncated');
  const structure = truncated ? 'HEAP' : action.has('reconstruct') ? table.structure : structureNamed(action);
  if (!structure) throw unavailable('This form of MODIFY', action);
  for (const index of dictionary.all('index')) {
    if (index.table === table.id && !index.persistent) dropEntry(translation, index);
  }
  if (action.has('reconstruct')) return rowsIn(translation, table);

  const key = structure === 'HEAP' ? [] : keyColumns(table, node.child('KeyList'), 'US1587');
  const unique = node.has('unique');
  if (unique && key.length === 0) throw unavailable('A unique heap', action);
  postgres.run(
    `alter table ${table.id} drop constraint if exists ${table.id}k; drop index if exists ${table.id}k`,
  );
  if (key.length > 0)
    postgres.run(
      unique
        ? uniqueSql(table, `${table.id}k`, key)
        : `create index ${table.id}k on ${table.id} (${key.join()})`,
    );
  // Truncating heeds no foreign key.
  if (truncated)
    postgres.run(
      `set local session_replication_role = replica; delete from ${table.id}; set local session_replication_role = origin`,
    );
  dictionary.save({ ...table, structure, key, unique });
  return rowsIn(translation, table);
}
