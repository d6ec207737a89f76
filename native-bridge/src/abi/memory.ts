/** Memory that the library may point into, and copies of memory that it owns. */
import koffi from 'koffi';

const slabBytes = 1 << 16;
let slab = new ArrayBuffer(slabBytes);
let used = 0;

/**
 * Zeroed, aligned bytes that stay put for as long as the Buffer is reachable. V8 moves small typed arrays
 * but never an ArrayBuffer's contents, and Electron forbids views of memory that it did not allocate.
 */
export function allocate(size: number): Buffer {
  if (size > slabBytes / 4) return Buffer.from(new ArrayBuffer(size));
  if (used + size >= slabBytes) [slab, used] = [new ArrayBuffer(slabBytes), 0];
  const bytes = Buffer.from(slab, used, size);
  used += Math.ceil(size / 8) * 8;
  return bytes;
}

/** A copy that stays put. A zero byte lies after it, so it serves as a C string too. */
export function pinned(bytes: Uint8Array): Buffer {
  const copy = allocate(bytes.length + 1);
  copy.set(bytes);
  return copy;
}

export function addressOf(bytes: Buffer): bigint {
  return koffi.address(bytes);
}

export function bytesAt(address: bigint, length: number): Buffer {
  if (length === 0 || address === 0n) return Buffer.alloc(0);
  const copy = koffi.decode(address, 'uint8_t', length) as Uint8Array;
  return Buffer.from(copy.buffer, copy.byteOffset, length);
}

/** The bytes of a C string, which need not be UTF-8. */
export function stringAt(address: bigint): Buffer {
  let end = address;
  while (end !== 0n && koffi.decode.uint8(end) !== 0) end++;
  return bytesAt(address, Number(end - address));
}
