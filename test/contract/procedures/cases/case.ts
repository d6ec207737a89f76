// A case is a script: it creates objects, and each EXECUTE PROCEDURE in it is a call whose effects are compared.

export const tables = `
  create table dp_item (id integer not null primary key, name varchar(12), price decimal(7,2), stock smallint not null);
  create table dp_log (n integer not null, note varchar(60))`;

/** Each call starts from these rows, committed, and from the caller's own uncommitted row 0 in dp_log. */
export const rows = `
  delete from dp_log;
  delete from dp_item;
  insert into dp_item values (1, 'bolt', 0.25, 100);
  insert into dp_item values (2, 'nut', 0.10, 0);
  insert into dp_item values (3, 'washer', null, 7);
  insert into dp_item values (4, null, 12.50, 32000);
  commit;
  insert into dp_log values (0, 'the caller')`;

/** Statements that show a value. The procedure declares `said`. */
export const say = (value) => `s = ifnull(varchar(${value}), 'null'); message :s;`;
export const status = `s = varchar(iierrornumber) + ' ' + varchar(iirowcount); message :s;`;
export const said = 's varchar(200) not null;';

export const log = (n) => `insert into dp_log values (${n}, 'logged');`;
export const duplicate = `insert into dp_item values (1, 'twin', 1, 1);`;

/** A procedure without parameters, and its call. */
export const once = (variables, body) =>
  `create procedure dp_p as declare ${said} ${variables} begin ${body} end; execute procedure dp_p`;
