/**
 * Multigrid-preconditioned conjugate gradients, in rounds. In a round the backend solves for a correction.
 * The host then works the residual out afresh in f64, and the first r · z of the next round is the check.
 */
import type { Backend, Recurrence, Status, Step } from "../backend/backend.ts";
import { multiply } from "../host/block_matrix.ts";
import type { Workspace } from "../host/workspace.ts";
import { failure, LEAST_GAIN, StoppingTest } from "./convergence.ts";
import type { Hierarchy } from "./hierarchy.ts";
import type { RightHandSide } from "./solver.ts";
import { vCycle } from "./v_cycle.ts";

export interface Progress {
  readonly iterations: number;
  /** In the measure of the tolerance. A solution's is above that only where f64 round-off allows no less. */
  readonly residual: number;
}

export interface Solution extends Progress {
  readonly x: Float64Array;
}

/** A round that has begun. The backend works on the residual over its largest entry, and on a scaled matrix. */
interface Round {
  readonly status: Status;
  /** What turns the backend's r · z, and its solution, into the units of the load. */
  readonly energyUnit: number;
  readonly solutionUnit: number;
  /** r · z of the residual that it began with. */
  readonly energy: number;
}

/** Double-single arithmetic gains about this much in a round, before the host has to correct it. */
const ROUND_GAIN = 1e-12;

/** Puts the hierarchy on the backend, and gives the steps of one iteration. */
export function iterationOn(
  backend: Backend,
  hierarchy: Hierarchy,
): { steps: Step[]; recurrence: Recurrence } {
  const { matrix, scale } = hierarchy;
  const finest = backend.matrix(matrix, scale, true);
  const r = backend.vector(matrix.rows, matrix.height);
  const cycle = vCycle(backend, hierarchy, finest, r);
  const recurrence = backend.recurrence(finest, r, cycle.result);
  const { updateDirection, multiply, advance } = recurrence;
  return { steps: [...cycle.steps, updateDirection, multiply, advance], recurrence };
}

export class ConjugateGradients {
  readonly #workspace: Workspace;
  readonly #hierarchy: Hierarchy;
  readonly #batch: number;
  readonly #steps: readonly Step[];
  readonly #recurrence: Recurrence;
  readonly #x: Float64Array;
  readonly #residual: Float64Array;

  constructor(workspace: Workspace, backend: Backend, hierarchy: Hierarchy) {
    const size = hierarchy.matrix.rows * hierarchy.matrix.height;
    const { steps, recurrence } = iterationOn(backend, hierarchy);
    this.#workspace = workspace;
    this.#hierarchy = hierarchy;
    this.#batch = backend.batch;
    this.#steps = steps;
    this.#recurrence = recurrence;
    this.#x = workspace.allocate(Float64Array, size);
    this.#residual = workspace.allocate(Float64Array, size);
  }

  /** Yields after each batch of iterations, with no limit on their number. The caller may leave off there. */
  async *solve(
    { load, guess, liftingEnergy }: RightHandSide,
    tolerance: number,
  ): AsyncGenerator<Progress, Solution> {
    const x = this.#x.fill(0);
    this.#residual.set(load);
    // With a guess, this round only measures the load.
    const first = await this.#beginRound(Math.max(tolerance, ROUND_GAIN), 0, guess ? 1 : this.#batch);
    if (!first) return { x: x.slice(), iterations: 0, residual: 0 };
    const test = new StoppingTest(tolerance, first.energy, guess ? Infinity : first.energy);
    if (guess) x.set(guess);
    let iterations = guess ? 0 : yield* this.#finishRound(first, test, 0);

    while (true) {
      const release = this.#renewResidual(load);
      if (liftingEnergy !== undefined) test.limitTo(Math.abs(liftingEnergy - release));
      const round = await this.#beginRound(ROUND_GAIN, test.goal, 1);
      if (!round || test.accepts(round.energy)) {
        return { x: x.slice(), iterations, residual: round ? test.relativeError(round.energy) : 0 };
      }
      iterations += yield* this.#finishRound(round, test, iterations);
    }
  }

  /** Sets r = b − A x. Gives 2 b · x − x · A x, by which x lowers the energy of the prescribed values. */
  #renewResidual(load: Float64Array): number {
    const x = this.#x;
    const residual = this.#residual;
    const energy = multiply(this.#workspace, this.#hierarchy.matrix, x, residual);
    let work = 0;
    for (let i = 0; i < x.length; i++) {
      residual[i] = load[i] - residual[i];
      work += load[i] * x[i];
    }
    return 2 * work - energy;
  }

  /**
   * Runs the first `count` iterations of a round that ends when the error has fallen by `gain`, or its energy
   * to `goal`. There is no round if the residual is zero.
   */
  async #beginRound(gain: number, goal: number, count: number): Promise<Round | undefined> {
    const residual = this.#residual;
    let largest = 0;
    for (let i = 0; i < residual.length; i++) largest = Math.max(largest, Math.abs(residual[i]));
    if (largest === 0) return undefined;
    if (!Number.isFinite(largest)) throw failure("its numbers overflowed");
    for (let i = 0; i < residual.length; i++) residual[i] /= largest;
    const solutionUnit = largest * this.#hierarchy.scale;
    const energyUnit = solutionUnit * largest;
    this.#recurrence.start(residual, gain ** 2, goal / energyUnit);
    const status = await this.#recurrence.repeat(this.#steps, count);
    return { status, energyUnit, solutionUnit, energy: status.first * energyUnit };
  }

  /** Iterates to the end of the round, adds its correction to x, and gives the number of its iterations. */
  async *#finishRound(round: Round, test: StoppingTest, earlier: number): AsyncGenerator<Progress, number> {
    let { status } = round;
    while (status.state === "running") {
      yield {
        iterations: earlier + status.iterations,
        residual: test.relativeError(status.last * round.energyUnit),
      };
      status = await this.#recurrence.repeat(this.#steps, this.#batch);
    }
    if (status.state === "stalled" && !(status.last > 0 && status.last < status.first / LEAST_GAIN)) {
      throw failure("the matrix is not positive definite to working precision");
    }
    addMultiple(this.#x, round.solutionUnit, await this.#recurrence.solution());
    return status.iterations;
  }
}

function addMultiple(sum: Float64Array, factor: number, values: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * values[i];
}
