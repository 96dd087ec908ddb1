/** The memory that the CPU kernels share, and who holds each part of it. */
import { RunError } from "../errors.ts";
import { RESERVED_BYTES } from "./threads.ts";

const PAGE = 2 ** 16;
/** All that 32-bit WebAssembly can address. */
export const HEAP_BYTES = 2 ** 32;
/** A cache line. Every array starts on one, and is followed by zeros for vector loads to run into. */
const LINE = 64;
const TAIL = 16;

export type HostArray = Float64Array | Float32Array | Int32Array | Uint8Array;

export interface ArrayKind<T extends HostArray> {
  new (buffer: SharedArrayBuffer, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

interface Span {
  readonly offset: number;
  readonly end: number;
  readonly serial: number;
  owner: object;
}

export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 16, maximum: HEAP_BYTES / PAGE, shared: true });
  /** The memory has a new buffer each time that it grows. Arrays on the old ones stay valid. */
  readonly #buffers = new WeakSet<ArrayBufferLike>();
  /** What is in use, by address. */
  #spans: Span[] = [{ offset: 0, end: RESERVED_BYTES, serial: -1, owner: this }];
  #serial = 0;
  /** Memory from here on has never been handed out, and is still zero. */
  #fresh = RESERVED_BYTES;

  /** How many arrays have been allocated so far. */
  get serial(): number {
    return this.#serial;
  }

  /** The most that one array could take. */
  get freeBytes(): number {
    return this.#spans.reduce(
      (most, { end }, i) => Math.max(most, (this.#spans[i + 1]?.offset ?? HEAP_BYTES) - end),
      0,
    );
  }

  contains(array: HostArray | undefined): boolean {
    return array !== undefined && this.#buffers.has(array.buffer);
  }

  /** Takes the first gap that is large enough. */
  allocate<T extends HostArray>(owner: object, kind: ArrayKind<T>, length: number, zeroed: boolean): T {
    const bytes = length * kind.BYTES_PER_ELEMENT;
    const size = Math.ceil((bytes + TAIL) / LINE) * LINE;
    const spans = this.#spans;
    const before = spans.findIndex(({ end }, i) => (spans[i + 1]?.offset ?? Infinity) - end >= size);
    const offset = spans[before].end;
    this.reach(offset + size);
    spans.splice(before + 1, 0, { offset, end: offset + size, serial: this.#serial++, owner });
    const buffer = this.memory.buffer as unknown as SharedArrayBuffer;
    this.#buffers.add(buffer);
    const array = new kind(buffer, offset, length);
    if (zeroed) array.fill(0, 0, Math.max(0, (this.#fresh - offset) / kind.BYTES_PER_ELEMENT));
    new Uint8Array(buffer, offset + bytes, TAIL).fill(0);
    this.#fresh = Math.max(this.#fresh, offset + size);
    return array;
  }

  free(array: HostArray): void {
    const freed = this.#spanOf(array);
    this.#spans = this.#spans.filter((span) => span !== freed);
  }

  /** Frees the arrays of `owner`, from number `serial` on. */
  freeSince(owner: object, serial: number): void {
    this.#spans = this.#spans.filter((span) => span.owner !== owner || span.serial < serial);
  }

  transfer(array: HostArray, owner: object): void {
    this.#spanOf(array).owner = owner;
  }

  #spanOf(array: HostArray): Span {
    const span = this.contains(array) && this.#spans.find(({ offset }) => offset === array.byteOffset);
    if (!span) throw new TypeError("The array is not one that this workspace holds.");
    return span;
  }

  /** Grows the memory to at least `end` bytes. */
  reach(end: number): void {
    const size = this.memory.buffer.byteLength;
    if (end <= size) return;
    try {
      this.memory.grow(Math.ceil((Math.max(end, Math.min(1.25 * size, HEAP_BYTES)) - size) / PAGE));
    } catch {
      throw new RunError(
        "The model does not fit in the solver's 4 GiB of memory. Use a coarser mesh, or for a static model --backend petsc.",
      );
    }
  }
}
