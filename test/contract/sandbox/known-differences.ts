// The statements of the corpus that differ. docs/sandbox.md tells users of each.
export const knownDifferences = {
  'Ingres 10.1 has UNTIL inverted, and the sandbox warns of it': [
    'create procedure doubling as declare n integer not null; begin n = 6; repeat n = n * 2; until n > 40 endrepeat; return :n; end',
    'execute procedure doubling',
  ],
  'Ingres 10.1 cuts the string short, and the sandbox warns of it': ["select N'ünï'"],
  'an overflow ends a procedure in Ingres': ['execute procedure raise_pay (who = 2, percent = 3.5)'],
  'the catalogs hold a text as it was typed': [
    "select trim(table_name), integrity_number, text_segment from iiintegrities where table_name = 'stock'",
  ],
};
