import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { occurrencesOf, useAt } from '../../../server/src/features/occurrences';
import { rename } from '../../../server/src/features/rename';
import { analysed, cursorIn, edited, inProcedure as p, unmarked, withRanges } from './company';

describe('finds each use of a name', () => {
  for (const marked of [
    p('«n|» = :«N» + 1; select id into :«n» from dept; return «n»', '«n» integer;') + `; ${p('n = 1')}`,
    p('delete from dept where id = :«i|d»', '', '(«id» integer)') + '; execute procedure p («id» = 1)',
    p('«a»: while n < 1 do endloop «a|» endwhile; a: while n < 1 do endloop a endwhile'),
    'select «e|».id from employee «e» where exists (select e.id from dept e); select e.id from dept e',
    'with «c» as (select 1 as k) select «c».k from «c|»; select * from c',
    'select pay as «w|age» from employee order by «wage»',
    'create table «t|» (a integer); insert into «T» select «t».a from «t», u x; drop table «t»; drop procedure t',
    'create table t («a|» integer, unique («a»)); create table u (a integer); update t set «a» = «a»; select a from u',
    'create table t («a|» integer); select x.«a» from (select «a» from t) x; create index i on t («a»)',
    'create table «t|» (a integer); create table hr.t (a integer); select * from «t», hr.t x',
    'create procedure «q|» as begin return end; grant execute on procedure «q» to x; execute procedure «q»',
    'create sequence «s|»; select «s».nextval, next value for «s»; create table t (a integer default «s».nextval)',
    'create table t («a|» integer); create rule r after insert of t execute procedure q (a = new.«a»)',
    "create table «t|» (a integer); help table «t»; comment on column «t».a is 'x'; modify «t» to heap",
    'create table «t|» (a integer); set lockmode on «t» where readlock = nolock; set journaling on «t»; save «t»',
  ]) {
    test(marked, () => {
      const analysis = analysed(marked);
      const places = occurrencesOf(useAt(analysis, cursorIn(marked)).meaning, [analysis]);
      const nodes = places.map(({ node }) => node);
      assert.equal(withRanges(unmarked(marked), nodes), marked.replace('|', ''));
    });
  }
});

function renamed(marked, name) {
  const analysis = analysed(marked);
  const { text, places } = rename(useAt(analysis, cursorIn(marked)), name, [analysis]);
  return edited(
    unmarked(marked),
    places.map(({ node }) => ({ at: node, text })),
  );
}

describe('rename', () => {
  test('leaves strings, comments and colons alone', () =>
    assert.equal(
      renamed(p(":n| = length('n') /* n */"), 'size'),
      p(":size = length('n') /* n */", 'size integer not null;'),
    ));

  test('quotes a name that needs it', () => {
    assert.equal(renamed('select e|.id from dept e', 'a b'), 'select "a b".id from dept "a b"');
    assert.equal(renamed('select e|.id from dept e', 'from'), 'select "from".id from dept "from"');
  });

  for (const [marked, name, reason] of [
    ['select * from de|pt', 'unit', /No file of the workspace declares dept/],
    [p('n| = 1'), ' ', /empty/],
    [p('n| = m', 'n, m integer;'), 'm', /already names/],
    [p('delete from dept where id = n|'), 'title', /already names/],
    ['create table t| (a integer)', 'dept', /already names/],
    ['create table t (a| integer, b integer)', 'b', /already names/],
    ['select a|.id from dept a, employee b', 'b', /already names/],
  ]) {
    test(`refuses ${name} for ${marked}`, () => assert.throws(() => renamed(marked, name), reason));
  }
});
