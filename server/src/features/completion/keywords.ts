/** The keywords that can come next, by the part of a statement that the cursor follows. */
import type { NodeKind } from '../../syntax';
import type { Probe, Suggestion } from './probe';

const statements =
  'select,insert into,update,delete from,with,create table,create view,create index,create procedure,create rule,create sequence,create synonym,create dbevent,declare global temporary table,alter table,drop table,drop view,drop procedure,execute procedure,modify,copy table,grant,revoke,comment on,commit,rollback,savepoint,set,help';
const inProcedures =
  'select,insert into,update,delete from,if,elseif,else,endif,while,endwhile,for,endfor,repeat,until,endrepeat,endloop,return,return row,message,raise error,raise dbevent,execute procedure,commit,rollback,end';
const operators = 'and,or,is null,is not null,in,not in,like,between';
const tail = 'order by,union,union all,fetch first,offset';
const joins = 'join,left join,right join,full join,cross join';
const attributes = 'not null,with null,with default,not default,default';

const following: Partial<Record<NodeKind, string>> = {
  SelectItem: 'from,as,into',
  Into: 'from',
  On: `${operators},${joins},where,group by,${tail}`,
  Join: `on,using,${joins},where,group by,${tail}`,
  From: `where,${joins},group by,${tail},set`,
  Where: `${operators},group by,${tail}`,
  GroupBy: `having,${tail}`,
  Having: `${operators},${tail}`,
  OrderBy: 'asc,desc,fetch first,offset',
  Case: `when,then,else,end,${operators}`,
  SetClause: 'where',
  Insert: 'into,values,select',
  Update: 'set,from',
  Delete: 'from,where',
  ColumnDefinition: `${attributes},primary key,unique,references,check`,
  Parameter: attributes,
  Declaration: `${attributes},begin`,
  Branch: `then,${operators}`,
  While: `do,${operators}`,
  AlterTable: 'add column,drop column,alter column,add constraint,drop constraint,rename to',
  Modify: 'to,btree,hash,isam,heap,truncated,unique,on,with',
  CreateTable: 'as,with',
  CreateView: 'as',
  CreateProcedure: 'as,result row,declare,begin',
};

const afterVerbs = 'table,view,index,procedure,rule,sequence,synonym,dbevent';

export const expressionWords = 'case,cast,not,exists,null,select,distinct';

export function keywords(list: string): Suggestion[] {
  return list.split(',').map((label) => ({ label, kind: 'keyword' }));
}

export function startsStatement({ previous }: Probe): boolean {
  if (!previous) return true;
  const opens = /^(;|begin|\{|then|else|do|repeat)$/.test(previous.word);
  return opens && /^(Statements|Block|Branch|Else|While|For|Repeat)$/.test(previous.parent?.kind ?? '');
}

export function keywordsFor(probe: Probe): Suggestion[] {
  const { previous } = probe;
  if (!previous?.parent) return keywords(statements);
  if (startsStatement(probe)) return keywords(inProcedures);
  if (/^(create|drop)$/.test(previous.word) && !previous.parent.ancestor('AlterTable'))
    return keywords(afterVerbs);
  if (/^(order|group)$/.test(previous.word)) return keywords('by');
  const clause = [previous.parent, ...previous.parent.ancestors()].find(
    (node) => following[node.kind] && !(node.kind === 'Case' && node.has('end') && node.end <= previous.end),
  );
  return keywords((clause && following[clause.kind]) ?? statements);
}
