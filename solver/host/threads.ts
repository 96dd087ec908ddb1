/**
 * Runs one kernel at a time on several threads. A job is cut into chunks by its length alone, and threads
 * take chunks as they come free, so a result depends neither on their number nor on their timing.
 */
import { Buffer } from "node:buffer";
import encoded from "./kernels.wasm.base64" with { type: "text" };

type Kernel = (...values: number[]) => void;

/** The start of the memory holds the current job: its state, its arguments, and from `RECORDS_AT` their records. */
export const RESERVED_BYTES = 1024;
export const RECORDS_AT = 512;
export const MAX_CHUNKS = 256;

/** As in `touchPages` of kernels/memory.ts. */
const PAGE_BYTES = 4096;
/** A job shorter than this is done before another thread could wake. */
const SHARED_FROM = 1024;

interface Crew {
  /** Publishes a job. One that is not `shared` is done at once. */
  publish(kernel: number, count: number, grain: number, values: readonly number[], shared: boolean): void;
  /** Works on the job that was published, until all of it is done. */
  finish(): void;
  /** Lets the followers touch the first `pages` pages of the memory, whenever they have no job. */
  warm(pages: number): void;
  /** Works on every job that is published, until `dismiss`. */
  follow(): void;
  dismiss(): void;
}

/** Both sides of the protocol. Workers get this function as text, so it may use nothing outside itself. */
function joinCrew(module: WebAssembly.Module, memory: WebAssembly.Memory, thread: number): Crew {
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  const kernels = WebAssembly.Module.exports(module).map(({ name }) => exports[name] as Kernel);
  const enter = exports.enter as Kernel;
  const touchPages = exports.touchPages as Kernel;
  const [UNCLAIMED, UNFINISHED, FAILED, KERNEL, COUNT, GRAIN, ARITY] = [0, 16, 32, 33, 34, 35, 36];
  const [WARM_PAGES, WANTED_PAGES] = [48, 49];
  // So few that a job does not have to wait for them.
  const PAGES_AT_ONCE = 32;
  const control = new Int32Array(memory.buffer, 0, 64);
  const values = new Float64Array(memory.buffer, 256, 32);
  // Jobs of a V-cycle follow each other within microseconds: spin that long before sleeping.
  const SPINS = 20_000;
  const call: number[] = [];

  function work(chunk: number): void {
    call.length = 0;
    call.push(chunk * control[GRAIN], Math.min(control[COUNT], (chunk + 1) * control[GRAIN]));
    for (let i = 0; i < control[ARITY]; i++) call.push(values[i]);
    enter(chunk, thread);
    kernels[control[KERNEL]](...call);
  }

  /** The job cannot change while a claimed chunk is unfinished, so it is read only after the claim. */
  function drain(): void {
    for (let left; (left = Atomics.load(control, UNCLAIMED)) > 0;) {
      if (Atomics.compareExchange(control, UNCLAIMED, left, left - 1) !== left) continue;
      try {
        work(Math.ceil(control[COUNT] / control[GRAIN]) - left);
      } catch {
        Atomics.store(control, FAILED, 1);
      }
      if (Atomics.sub(control, UNFINISHED, 1) === 1) Atomics.notify(control, UNFINISHED);
    }
  }

  /** False if there is nothing left to touch. */
  function warmSome(): boolean {
    const begin = Atomics.load(control, WARM_PAGES);
    const end = Math.min(begin + PAGES_AT_ONCE, Atomics.load(control, WANTED_PAGES));
    if (end <= begin) return false;
    if (Atomics.compareExchange(control, WARM_PAGES, begin, end) === begin) touchPages(begin, end);
    return true;
  }

  return {
    publish(kernel, count, grain, parameters, shared): void {
      const chunks = Math.ceil(count / grain);
      control.set([0, kernel, count, grain, parameters.length], FAILED);
      values.set(parameters);
      if (!shared) {
        for (let chunk = 0; chunk < chunks; chunk++) work(chunk);
        return;
      }
      Atomics.store(control, UNFINISHED, chunks);
      Atomics.store(control, UNCLAIMED, chunks);
      Atomics.notify(control, UNCLAIMED);
    },
    finish(): void {
      drain();
      for (let spin = 0, left; (left = Atomics.load(control, UNFINISHED)) > 0; spin++) {
        if (spin > SPINS) Atomics.wait(control, UNFINISHED, left);
      }
      if (Atomics.exchange(control, FAILED, 0)) throw new Error(`Kernel ${control[KERNEL]} trapped`);
    },
    warm(pages): void {
      if (pages <= control[WANTED_PAGES]) return;
      Atomics.store(control, WANTED_PAGES, pages);
      Atomics.notify(control, UNCLAIMED);
    },
    follow(): void {
      for (let spin = 0, left; (left = Atomics.load(control, UNCLAIMED)) >= 0; spin++) {
        if (left > 0) {
          drain();
          spin = 0;
        } else if (!warmSome() && spin > SPINS) Atomics.wait(control, UNCLAIMED, 0);
      }
    },
    dismiss(): void {
      Atomics.store(control, UNCLAIMED, -1);
      Atomics.notify(control, UNCLAIMED);
    },
  };
}

let compiled: WebAssembly.Module | undefined;

export class Threads {
  readonly #module = compiled ??= new WebAssembly.Module(Buffer.from(encoded, "base64"));
  readonly #names = WebAssembly.Module.exports(this.#module).map(({ name }) => name);
  readonly #memory: WebAssembly.Memory;
  readonly #crew: Crew;
  readonly #workers: Worker[] = [];

  constructor(memory: WebAssembly.Memory) {
    this.#memory = memory;
    this.#crew = joinCrew(this.#module, memory, 0);
  }

  /** How many threads may be working, this one included. */
  get count(): number {
    return this.#workers.length + 1;
  }

  /** Starts workers until there are `count` threads. Each joins in when it is ready; nothing waits for it. */
  growTo(count: number): void {
    const source = `onmessage = ({ data }) => { (${joinCrew})(...data).follow(); close(); };`;
    while (this.count < count) {
      const worker = new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" });
      worker.postMessage([this.#module, this.#memory, this.count]);
      this.#workers.push(worker);
    }
  }

  /** Has idle workers touch the first `bytes` of the memory, which must be there. */
  warm(bytes: number): void {
    this.#crew.warm(Math.floor(bytes / PAGE_BYTES));
  }

  /** Sets the workers to kernel `name` on `count` items, and gives the number of chunks that those are cut into. */
  start(name: string, count: number, values: readonly number[]): number {
    const grain = Math.max(64, Math.ceil(count / (count < 2 ** 18 ? 32 : count < 2 ** 21 ? 64 : MAX_CHUNKS)));
    this.#crew.publish(
      this.#names.indexOf(name),
      count,
      grain,
      values,
      this.count > 1 && count >= SHARED_FROM,
    );
    return Math.ceil(count / grain);
  }

  /** Joins in the job that was started, if it is unfinished, and waits for its end. */
  finish(): void {
    this.#crew.finish();
  }

  /** Starts a job and finishes it. */
  run(name: string, count: number, values: readonly number[]): number {
    const chunks = this.start(name, count, values);
    this.finish();
    return chunks;
  }

  /** Runs kernel `name` on each of `count` long tasks. They are begun in order. */
  runTasks(name: string, count: number, values: readonly number[]): void {
    this.#crew.publish(this.#names.indexOf(name), count, 1, values, this.count > 1 && count > 1);
    this.finish();
  }

  stop(): void {
    this.#crew.dismiss();
    for (const worker of this.#workers.splice(0)) worker.terminate();
  }
}
