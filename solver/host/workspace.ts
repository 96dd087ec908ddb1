/** The memory that the CPU kernels work in, and the threads that run them. */
import { type ArrayKind, Heap, type HostArray } from "./heap.ts";
import { ArgumentWriter, type KernelArguments, type KernelName, type SummingKernel } from "./kernel_call.ts";
import { MAX_CHUNKS, Threads } from "./threads.ts";

/** Sparse products are limited by memory bandwidth, which this many threads use up. */
const MAX_THREADS = 8;
/** Starting a worker takes about as long as solving for this many unknowns. */
const UNKNOWNS_PER_THREAD = 40_000;
const MOST_WARMED_BYTES = 2 ** 31;

/** What a workspace shares with its children. */
interface Machine {
  readonly heap: Heap;
  readonly threads: Threads;
  readonly mostThreads: number;
  readonly writer: ArgumentWriter;
  /** Two partial sums for each chunk. */
  readonly sums: Float64Array;
}

function newMachine(mostThreads: number): Machine {
  const heap = new Heap();
  const sums = heap.allocate(heap, Float64Array, 2 * MAX_CHUNKS, true);
  return { heap, threads: new Threads(heap.memory), mostThreads, writer: new ArgumentWriter(heap), sums };
}

export class Workspace implements Disposable {
  readonly #machine: Machine;
  readonly #isChild: boolean;

  /** Takes the most threads to use, or the workspace that this is a child of. */
  constructor(source: number | Workspace = Math.min(MAX_THREADS, navigator.hardwareConcurrency)) {
    this.#isChild = source instanceof Workspace;
    this.#machine = source instanceof Workspace ? source.#machine : newMachine(source);
  }

  /**
   * A workspace on the same memory and threads, for arrays with a lifetime of their own. No scope of this
   * one frees them, and disposing of the child frees them all.
   */
  child(): Workspace {
    return new Workspace(this);
  }

  get memory(): WebAssembly.Memory {
    return this.#machine.heap.memory;
  }

  get threads(): number {
    return this.#machine.threads.count;
  }

  /** The largest stretch of memory that is free. */
  get freeBytes(): number {
    return this.#machine.heap.freeBytes;
  }

  /**
   * Starts as many workers as a problem of this size can use. While they have no job, they touch the `bytes` that it
   * is sure to need, since the first touch of a page costs more than most of the work that is done on it.
   */
  expect(unknowns: number, bytes = 0): void {
    const { heap, threads, mostThreads } = this.#machine;
    threads.growTo(Math.min(mostThreads, Math.ceil(unknowns / UNKNOWNS_PER_THREAD)));
    if (threads.count === 1) return;
    const warmed = Math.min(bytes, MOST_WARMED_BYTES);
    heap.reach(warmed);
    threads.warm(warmed);
  }

  /** An array that holds whatever was there before. */
  allocate<T extends HostArray>(kind: ArrayKind<T>, length: number): T {
    return this.#machine.heap.allocate(this, kind, length, false);
  }

  zeros<T extends HostArray>(kind: ArrayKind<T>, length: number): T {
    return this.#machine.heap.allocate(this, kind, length, true);
  }

  copy<T extends HostArray>(kind: ArrayKind<T>, values: ArrayLike<number>): T {
    const array = this.allocate(kind, values.length);
    array.set(values);
    return array;
  }

  /** Takes arrays over from a parent or a child. */
  adopt(...arrays: readonly HostArray[]): void {
    for (const array of arrays) this.#machine.heap.transfer(array, this);
  }

  free(...arrays: readonly HostArray[]): void {
    for (const array of arrays) this.#machine.heap.free(array);
  }

  /** On disposal, frees all that this workspace has allocated since this call. */
  scope(): Disposable {
    const { heap } = this.#machine;
    const { serial } = heap;
    return { [Symbol.dispose]: () => heap.freeSince(this, serial) };
  }

  /**
   * Runs a kernel of kernels/index.ts on `count` items, and gives the number of chunks that they were cut
   * into. Arrays must come from this workspace.
   */
  run<Name extends KernelName>(kernel: Name, count: number, values: KernelArguments<Name>): number {
    return this.#machine.threads.run(kernel, count, this.#argumentsOf(kernel, values));
  }

  /** As `run`, but this thread is free for other work until it calls `finish`. The arrays must be left alone till then. */
  start<Name extends KernelName>(kernel: Name, count: number, values: KernelArguments<Name>): number {
    return this.#machine.threads.start(kernel, count, this.#argumentsOf(kernel, values));
  }

  /** Helps with the kernel that was started, if any, until it is done. */
  finish(): void {
    this.#machine.threads.finish();
  }

  /** Runs a kernel on items that are each worth a thread of their own. They are begun in order. */
  runTasks<Name extends KernelName>(kernel: Name, count: number, values: KernelArguments<Name>): void {
    this.#machine.threads.runTasks(kernel, count, this.#argumentsOf(kernel, values));
  }

  /** Runs a kernel whose `sums` takes one or two partial sums per chunk, and adds those up. */
  sum<Name extends SummingKernel>(
    kernel: Name,
    count: number,
    values: Omit<KernelArguments<Name>, "sums">,
  ): [number, number] {
    const { threads, sums } = this.#machine;
    const chunks = threads.run(kernel, count, this.#argumentsOf(kernel, { ...values, sums }));
    const totals: [number, number] = [0, 0];
    for (let i = 0; i < 2 * chunks; i++) totals[i % 2] += sums[i];
    return totals;
  }

  [Symbol.dispose](): void {
    if (this.#isChild) this.#machine.heap.freeSince(this, 0);
    else this.#machine.threads.stop();
  }

  /** They take the place of the last job's, so that is finished first. */
  #argumentsOf(kernel: KernelName, values: object): number[] {
    this.finish();
    return this.#machine.writer.write(kernel, values);
  }
}
