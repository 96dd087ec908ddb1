/** The arguments of a kernel: their types on the host, and how they are handed over. */
import type { Heap, HostArray } from "./heap.ts";
import { KERNELS, RECORDS } from "./kernel_signatures.ts";
import { RECORDS_AT, RESERVED_BYTES } from "./threads.ts";

/** What the host gives for each type of kernels/types.ts. */
interface HostTypes {
  i32: number;
  f32: number;
  f64: number;
  Flag: boolean;
  Doubles: Float64Array;
  Floats: Float32Array;
  Ints: Int32Array;
  Bytes: Uint8Array;
}

type HostType<Type> = Type extends keyof HostTypes ? HostTypes[Type]
  : Type extends keyof typeof RECORDS ? Values<typeof RECORDS[Type]>
  : never;

type Values<Fields> =
  & {
    readonly [Key in keyof Fields as Fields[Key] extends "OptionalFloats" ? never : Key]: HostType<
      Fields[Key]
    >;
  }
  & { readonly [Key in keyof Fields as Fields[Key] extends "OptionalFloats" ? Key : never]?: Float32Array };

export type KernelName = keyof typeof KERNELS;

/** The parameters of a kernel that follow `begin` and `end`, by name. */
export type KernelArguments<Name extends KernelName> = Values<typeof KERNELS[Name]>;

/** The kernels that leave partial sums. */
export type SummingKernel = {
  [Name in KernelName]: "sums" extends keyof typeof KERNELS[Name] ? Name : never;
}[KernelName];

type Fields = Readonly<Record<string, string>>;

/** Turns named arguments into the numbers that a kernel takes. A record goes into the job's memory. */
export class ArgumentWriter {
  readonly #heap: Heap;
  readonly #words: Int32Array;
  #next = 0;

  constructor(heap: Heap) {
    this.#heap = heap;
    this.#words = new Int32Array(heap.memory.buffer, RECORDS_AT, (RESERVED_BYTES - RECORDS_AT) / 4);
  }

  /** The records are valid until the next call. */
  write(kernel: KernelName, values: object): number[] {
    this.#next = 0;
    return this.#numbers(kernel, KERNELS[kernel], values);
  }

  #numbers(kernel: KernelName, fields: Fields, values: object): number[] {
    const numbers: number[] = [];
    for (const name in fields) {
      const type = fields[name];
      const value: unknown = Reflect.get(values, name);
      if (typeof value === "number" || typeof value === "boolean") numbers.push(Number(value));
      else if (value === undefined && type === "OptionalFloats") numbers.push(0);
      else if (type in RECORDS) {
        numbers.push(this.#record(kernel, Reflect.get(RECORDS, type), value as object));
      } else if (this.#heap.contains(value as HostArray)) numbers.push((value as HostArray).byteOffset);
      else throw new TypeError(`Kernel ${kernel}: "${name}" is not an array of this workspace.`);
    }
    return numbers;
  }

  /** Gives the record's address. */
  #record(kernel: KernelName, fields: Fields, values: object): number {
    const numbers = this.#numbers(kernel, fields, values);
    const address = RECORDS_AT + 4 * this.#next;
    this.#words.set(numbers, this.#next);
    this.#next += numbers.length;
    return address;
  }
}
