import assert from 'node:assert/strict';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { decodeText, encodeText } from '../../server/src/files/decode-text';

const text = "insert into t values ('Zoë – 5 €');\r\n";

for (const [encoding, addBOM] of [
  ['utf8', false],
  ['utf8', true],
  ['utf16le', true],
  ['utf16le', false],
  ['utf16be', true],
  ['utf16be', false],
  ['utf32le', true],
  ['windows-1252', false],
]) {
  test(`reads ${encoding}${addBOM ? ' with a BOM' : ''}, and writes it back the same`, () => {
    const bytes = iconv.encode(text, encoding, { addBOM });
    assert.deepEqual(decodeText(bytes), { text, encoding, bom: addBOM });
    assert.deepEqual(encodeText(decodeText(bytes)), bytes);
  });
}

for (const [name, bytes, message] of [
  [
    'UTF-8 with a Windows-1252 line',
    Buffer.concat([Buffer.from("'Zoë'\n'"), Buffer.of(0xe9, 0x27)]),
    /Line 2 is not UTF-8/,
  ],
  [
    'a broken byte after a UTF-8 BOM',
    Buffer.of(0xef, 0xbb, 0xbf, 0x61, 0xe9),
    /Line 1 has bytes that are not utf8/,
  ],
  ['a byte that Windows-1252 lacks', Buffer.of(0x61, 0x0a, 0x81), /Line 2 has bytes/],
  [
    'UTF-16 cut in half a character',
    iconv.encode(text, 'utf16le', { addBOM: true }).subarray(0, 9),
    /not utf16le/,
  ],
  ['a binary file', Buffer.from('PK\x03\x04 some more\0 bytes'), /not a text file/],
]) {
  test(`refuses ${name}`, () => assert.throws(() => decodeText(bytes), message));
}
