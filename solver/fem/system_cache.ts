/** Keeps the systems of the last analysis, so that one which changes only loads sets nothing up again. */
import { isDeepStrictEqual } from "node:util";
import type { SolverContext } from "../linear/solver.ts";
import type { Log } from "../log.ts";
import { type Phase, Stopwatch } from "../stopwatch.ts";
import { buildSystem, type System, type SystemSpec } from "./system.ts";

function sameMatrix(a: SystemSpec, b: SystemSpec): boolean {
  const essence = ({ body, holds, couplings, ties }: SystemSpec): unknown => [
    body,
    couplings,
    ties,
    [...holds].map(([node, own]) => [node, own.map((hold) => hold.direction)]),
  ];
  return a.body.mesh.points.length === b.body.mesh.points.length && isDeepStrictEqual(essence(a), essence(b));
}

/** Charges its time to whichever stopwatch is the current one. */
class RelayStopwatch extends Stopwatch {
  constructor(readonly current: () => Stopwatch) {
    super();
  }

  override time<T>(phase: Phase, work: () => T): T {
    return this.current().time(phase, work);
  }

  override wait<T>(phase: Phase, work: () => Promise<T>): Promise<T> {
    return this.current().wait(phase, work);
  }
}

/** A kept system outlives the run that built it, but must report to the run that uses it. */
function relayed(current: () => SolverContext): SolverContext {
  const log: Log = {
    notice: (message) => current().log.notice(message),
    warn: (message) => current().log.warn(message),
    detail: (message) => current().log.detail(message),
    progress: (message) => current().log.progress(message),
  };
  return { ...current(), log, stopwatch: new RelayStopwatch(() => current().stopwatch) };
}

export class SystemCache implements Disposable {
  /** In the order they were built in, which their memory must be freed against. */
  readonly #kept: { spec: SystemSpec; system: System }[] = [];
  #next = 0;
  #context?: SolverContext;

  /** The next system that is asked for is the first of an analysis. */
  rewind(): void {
    this.#next = 0;
  }

  async get(spec: SystemSpec, context: SolverContext): Promise<System> {
    const index = this.#next++;
    this.#context = context;
    if (!this.#kept[index] || !sameMatrix(this.#kept[index].spec, spec)) {
      this.#dropFrom(index);
      this.#kept.push({ spec, system: await buildSystem(spec, relayed(() => this.#context!)) });
    }
    return this.#kept[index].system;
  }

  [Symbol.dispose](): void {
    this.#dropFrom(0);
  }

  #dropFrom(index: number): void {
    for (const { system } of this.#kept.splice(index).reverse()) system[Symbol.dispose]();
  }
}
