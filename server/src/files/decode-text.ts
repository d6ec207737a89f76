import iconv from 'iconv-lite';

export type Encoding = 'utf8' | 'utf16le' | 'utf16be' | 'utf32le' | 'utf32be' | 'windows-1252';

export interface DecodedText {
  text: string;
  encoding: Encoding;
  bom: boolean;
}

/** The bytes are not text in any encoding that we can tell. */
export class EncodingError extends Error {}

// UTF-32LE's mark starts with UTF-16LE's, so it comes first.
const marks: [Encoding, number[]][] = [
  ['utf8', [0xef, 0xbb, 0xbf]],
  ['utf32le', [0xff, 0xfe, 0, 0]],
  ['utf32be', [0, 0, 0xfe, 0xff]],
  ['utf16le', [0xff, 0xfe]],
  ['utf16be', [0xfe, 0xff]],
];

/** Reads a file as people save it. No character is ever replaced: what cannot be read is refused. */
export function decodeText(bytes: Buffer): DecodedText {
  const mark = marks.find(([, start]) => start.every((byte, at) => bytes[at] === byte));
  const body = bytes.subarray(mark?.[1].length);
  const encoding = mark?.[0] ?? unmarkedEncoding(body);
  const text = iconv.decode(body, encoding, { stripBOM: false });
  const damaged =
    encoding === 'windows-1252' ? text.includes('\ufffd') : !iconv.encode(text, encoding).equals(body);
  if (damaged) throw unreadable(text, text.indexOf('\ufffd'), `has bytes that are not ${encoding} text`);
  if (text.includes('\0'))
    throw unreadable(text, text.indexOf('\0'), 'has a NUL byte, so this is not a text file');
  return { text, encoding, bom: mark !== undefined };
}

/** The bytes of a changed text, saved as the file was. */
export function encodeText({ text, encoding, bom }: DecodedText): Buffer {
  return iconv.encode(text, encoding, { addBOM: bom });
}

function unmarkedEncoding(bytes: Buffer): Encoding {
  const head = bytes.subarray(0, 512);
  const zerosAt = (parity: number): number =>
    head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zerosAt(1) > head.length / 4) return 'utf16le';
  if (zerosAt(0) > head.length / 4) return 'utf16be';
  const asUtf8 = bytes.toString('utf8');
  if (Buffer.from(asUtf8).equals(bytes)) return 'utf8';
  // Whole UTF-8 characters beside broken ones: reading it as Windows-1252 would alter those.
  const broken = asUtf8.split('\ufffd').length - 1;
  const whole = asUtf8.match(/[^\p{ASCII}\ufffd]/gu)?.length ?? 0;
  if (whole * 10 > broken)
    throw unreadable(asUtf8, asUtf8.indexOf('\ufffd'), 'is not UTF-8, though other text is');
  return 'windows-1252';
}

function unreadable(text: string, offset: number, fault: string): EncodingError {
  const line = text.slice(0, offset < 0 ? undefined : offset).split('\n').length;
  return new EncodingError(`Line ${line} ${fault}. Save the file as UTF-8.`);
}
