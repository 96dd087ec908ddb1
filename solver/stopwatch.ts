/** Adds up the time that a run spends in each of its phases. */

export type Phase = "mesh" | "assemble" | "setup" | "solve" | "recover" | "write";

export class Stopwatch {
  readonly seconds: Record<Phase, number> = {
    mesh: 0,
    assemble: 0,
    setup: 0,
    solve: 0,
    recover: 0,
    write: 0,
  };
  readonly #started: number;

  /** `started` is on the clock of `performance.now`, which is 0 when the program starts. */
  constructor(started: number = performance.now()) {
    this.#started = started;
  }

  get total(): number {
    return (performance.now() - this.#started) / 1000;
  }

  time<T>(phase: Phase, work: () => T): T {
    const start = performance.now();
    const result = work();
    this.seconds[phase] += (performance.now() - start) / 1000;
    return result;
  }

  async wait<T>(phase: Phase, work: () => Promise<T>): Promise<T> {
    const start = performance.now();
    const result = await work();
    this.seconds[phase] += (performance.now() - start) / 1000;
    return result;
  }
}
