import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ParameterMemory } from '../../../client/src/running/parameter-memory';
import { typesFor } from '../../../client/src/running/parameter-types';

for (const [value, type] of [
  ['-42', 'integer'],
  ['9007199254740993', 'bigint'],
  ['9223372036854775808', 'decimal(19,0)'],
  ['12.345', 'decimal(15,3)'],
  ['007', 'varchar(255)'],
  ['', 'varchar(255)'],
  ['é'.repeat(200), 'varchar(400)'],
  ['2024-02-29', 'ansidate'],
  ['2024-02-29 10:00:00.5', 'timestamp'],
]) {
  test(`'${value.slice(0, 24)}' is first offered as ${type}`, () => assert.equal(typesFor(value)[0], type));
}

test('the type last used comes before the guess', () => {
  assert.deepEqual(typesFor('1', 'money').slice(0, 2), ['money', 'integer']);
});

function newMemory() {
  const stored = new Map();
  return {
    stored,
    memory: new ParameterMemory({
      get: (key) => stored.get(key),
      update: (key, value) => stored.set(key, value),
    }),
  };
}

test('a named parameter is remembered across statements, and a positional one for its own', () => {
  const { memory } = newMemory();
  memory.remember('select :ID', ':ID', { type: 'integer', value: null });
  memory.remember('select ?', '?1', { type: 'integer', value: '1' });
  assert.deepEqual(memory.recall('delete from t where id = :id', ':id'), { type: 'integer', value: null });
  assert.deepEqual(memory.recall('select ?', '?1'), { type: 'integer', value: '1' });
  assert.equal(memory.recall('delete from t where id = ?', '?1'), undefined);
});

test('of what may be a password, only the type is kept', () => {
  const { memory, stored } = newMemory();
  memory.remember('update login set password = ?', '?1', { type: 'varchar(9)', value: 'hunter2' });
  assert.deepEqual(memory.recall('update login set password = ?', '?1'), { type: 'varchar(9)' });
  assert.doesNotMatch(JSON.stringify([...stored]), /hunter2/);
});

for (const [statement, name] of [
  ['select aes_decrypt(card, :k) from payment', ':k'],
  ['select ? as passphrase', '?1'],
  ['select :access_key', ':access_key'],
]) {
  test(`the key in ${statement} is not kept`, () => {
    const { memory, stored } = newMemory();
    memory.remember(statement, name, { type: 'varchar(9)', value: 'hunter2' });
    assert.doesNotMatch(JSON.stringify([...stored]), /hunter2/);
  });
}
