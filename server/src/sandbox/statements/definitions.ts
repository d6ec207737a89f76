/** The statements that define things. Some give a count of rows. */
import { qualifiedNameOf, type Node, type NodeKind } from '../../syntax';
import { unavailable } from '../errors';
import type { Translation } from '../translate/scope';
import { alterTable } from './alter';
import { drop } from './drop';
import { createIntegrity } from './integrities';
import { createEvent, createProcedure, createRule, procedureNamed, raiseEvent } from './procedures';
import { alterSequence, createSequence } from './sequences';
import { createIndex, modify } from './structures';
import { comment, createSynonym, createTable, createView } from './tables';

/** The sandbox has one user, so a privilege has nothing to change. */
function privilege({ database: { dictionary } }: Translation, node: Node): void {
  const objects = node.child('GrantObjects');
  if (!objects || objects.has('database', 'installation'))
    throw unavailable('A privilege on a database or a role', node);
  for (const name of objects.children('QualifiedName')) {
    const space = objects.has('sequence') ? 'sequence' : objects.has('dbevent') ? 'dbevent' : undefined;
    if (objects.has('procedure')) procedureNamed(dictionary, qualifiedNameOf(name));
    else if (!space) dictionary.relation(name);
    else if (!dictionary.find(space, name))
      throw unavailable(`A privilege on a ${space} that does not exist`, name);
  }
}

export const definitions: Partial<Record<NodeKind, (translation: Translation, node: Node) => number | void>> =
  {
    CreateTable: createTable,
    DeclareTable: createTable,
    AlterTable: alterTable,
    RenameTable: alterTable,
    CreateView: createView,
    CreateIndex: createIndex,
    Modify: modify,
    CreateSequence: createSequence,
    AlterSequence: alterSequence,
    CreateSynonym: createSynonym,
    CreateProcedure: createProcedure,
    CreateRule: createRule,
    CreateIntegrity: createIntegrity,
    CreateDbevent: createEvent,
    RaiseDbevent: raiseEvent,
    Comment: comment,
    Grant: privilege,
    Revoke: privilege,
    Drop: drop,
  };
