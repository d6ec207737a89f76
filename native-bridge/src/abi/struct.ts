/** C structs over Buffers. koffi lays them out; members are read and written in place. */
import koffi, { type TypeObject } from 'koffi';
import { addressOf, allocate, bytesAt } from './memory';

const scalars = {
  int16: 'int16_t',
  uint16: 'uint16_t',
  int32: 'int32_t',
  uint32: 'uint32_t',
  int64: 'int64_t',
  pointer: 'void *',
  text: 'void *',
} as const;

/** A number stands for an array of so many characters. */
type Kind = keyof typeof scalars | number;
type Declaration = Record<string, Kind | Struct<unknown>>;

export interface Member {
  kind: Kind;
  offset: number;
}

export interface Struct<Kinds> {
  type: TypeObject;
  size: number;
  /** With those of nested structs, whose prefixes keep the names apart. */
  members: Map<string, Member>;
  /** Only carries the type. */
  kinds?: Kinds;
}

type Intersection<U> = (U extends unknown ? (each: U) => void : never) extends (all: infer I) => void
  ? I
  : never;
type Flat<D> = Intersection<{ [N in keyof D]: D[N] extends Struct<infer K> ? K : Pick<D, N> }[keyof D]>;
type Read<K> = K extends number ? Buffer : K extends 'pointer' | 'text' | 'int64' ? bigint : number;
/** A pointer may be given as the Buffer, from `allocate`, that it is to point at. */
type Written<K> = K extends 'pointer' | 'text' ? bigint | Buffer : number | boolean;

export type KindsOf<S> = S extends Struct<infer Kinds> ? Kinds : never;
export type Members<Kinds> = { [N in keyof Kinds]?: Written<Kinds[N]> };

export function struct<const D extends Declaration>(declaration: D): Struct<Flat<D>> {
  const entries = Object.entries(declaration);
  const type = koffi.struct(Object.fromEntries(entries.map(([name, kind]) => [name, koffiType(kind)])));
  const members = new Map<string, Member>();
  for (const [name, kind] of entries) {
    const offset = koffi.offsetof(type, name);
    if (typeof kind !== 'object') members.set(name, { kind, offset });
    else for (const [inner, at] of kind.members) members.set(inner, { ...at, offset: offset + at.offset });
  }
  return { type, size: koffi.sizeof(type), members };
}

function koffiType(kind: Kind | Struct<unknown>): string | TypeObject {
  if (typeof kind === 'object') return kind.type;
  return typeof kind === 'number' ? koffi.array('char', kind) : scalars[kind];
}

export class Block<Kinds> {
  /** What the members point at, which must live as long as the block. */
  readonly #held: Buffer[] = [];

  constructor(
    readonly struct: Struct<Kinds>,
    readonly bytes = allocate(struct.size),
  ) {}

  get<N extends keyof Kinds & string>(name: N): Read<Kinds[N]> {
    return this.read(name) as Read<Kinds[N]>;
  }

  read(name: string): number | bigint | Buffer {
    const { kind, offset } = this.#member(name);
    if (kind === 'int32') return this.bytes.readInt32LE(offset);
    if (kind === 'uint32') return this.bytes.readUInt32LE(offset);
    if (kind === 'int16') return this.bytes.readInt16LE(offset);
    if (kind === 'uint16') return this.bytes.readUInt16LE(offset);
    if (kind === 'int64') return this.bytes.readBigInt64LE(offset);
    if (typeof kind === 'number') return this.bytes.subarray(offset, offset + kind);
    return this.bytes.readBigUInt64LE(offset);
  }

  /** Throws for an unknown member, and for a number that its member cannot hold. */
  set(members: Members<Kinds>): this {
    for (const name in members) {
      const { kind, offset } = this.#member(name);
      const value: unknown = members[name];
      if (value === undefined) continue;
      if (typeof value === 'bigint') this.bytes.writeBigUInt64LE(value, offset);
      else if (Buffer.isBuffer(value)) {
        this.#held.push(value);
        this.bytes.writeBigUInt64LE(addressOf(value), offset);
      } else if (kind === 'int16') this.bytes.writeInt16LE(Number(value), offset);
      else if (kind === 'uint16') this.bytes.writeUInt16LE(Number(value), offset);
      else if (kind === 'uint32') this.bytes.writeUInt32LE(Number(value), offset);
      else this.bytes.writeInt32LE(Number(value), offset);
    }
    return this;
  }

  #member(name: string): Member {
    const member = this.struct.members.get(name);
    if (!member) throw new TypeError(`The control block has no member ${name}.`);
    return member;
  }
}

/** What each array's elements point at. */
const elementsOf = new WeakMap<Buffer, unknown[]>();

/** A C array. What its elements point at lives as long as the Buffer. */
export function arrayOf<Kinds>(element: Struct<Kinds>, elements: Members<Kinds>[]): Buffer {
  const { size } = element;
  const bytes = allocate(size * elements.length);
  elements.forEach((members, index) => new Block(element, bytes.subarray(index * size)).set(members));
  elementsOf.set(bytes, elements);
  return bytes;
}

/** Copies of the structs at an address of the library's. */
export function blocksAt<Kinds>(element: Struct<Kinds>, address: bigint, count: number): Block<Kinds>[] {
  if (address === 0n) return [];
  const { size } = element;
  const bytes = bytesAt(address, size * count);
  return Array.from({ length: count }, (_, index) => new Block(element, bytes.subarray(index * size)));
}
