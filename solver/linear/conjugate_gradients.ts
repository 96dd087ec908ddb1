/**
 * Preconditioned conjugate gradients, in rounds. In a round the backend solves for a correction. The host
 * then works the residual out afresh in f64, and the first r · z of the next round is the check.
 */
import type { Recurrence, Status, Step } from "../backend/backend.ts";
import type { BlockMatrix } from "../host/block_matrix.ts";
import type { Workspace } from "../host/workspace.ts";
import { failure, LEAST_GAIN, StoppingTest } from "./convergence.ts";
import { Iterate } from "./iterate.ts";
import type { RowScales } from "./row_scales.ts";
import type { RightHandSide } from "./solver.ts";

/** A recurrence on the scaled matrix, and the steps that give it z from r. */
export interface Iteration {
  readonly precondition: readonly Step[];
  readonly recurrence: Recurrence;
  /** How many iterations to run between two looks at the status. */
  readonly batch: number;
}

export interface Progress {
  readonly iterations: number;
  /** Those since the host last renewed the residual, which may have raised it. */
  readonly roundIterations: number;
  /** In the measure of the tolerance. */
  readonly residual: number;
}

export interface Solution {
  readonly x: Float64Array;
  readonly iterations: number;
  /** It is above the tolerance only where f64 round-off allows no less. */
  readonly residual: number;
}

/** A round that has begun. The backend works on a scaled residual and a scaled matrix. */
interface Round {
  readonly status: Status;
  /** What turns the backend's r · z, and its solution, into the units of the load. */
  readonly energyUnit: number;
  readonly solutionUnit: number;
  /** r · z of the residual that it began with. */
  readonly energy: number;
  /** The backend's r · z at which it ends. */
  readonly target: number;
}

/** Double-single arithmetic gains about this much in a round, before the host has to correct it. */
const ROUND_GAIN = 1e-12;

export function stepsOf({ precondition, recurrence }: Iteration): Step[] {
  return [...precondition, recurrence.updateDirection, recurrence.multiply, recurrence.advance];
}

/**
 * At the round's mean rate, with one to spare. Iterations that are submitted past the end compute nothing, but
 * a GPU still starts all their threads. The last r · z is from before the last iteration.
 */
function iterationsLeft({ iterations, first, last }: Status, target: number): number {
  const left = (iterations - 1) * Math.log(last / target) / Math.log(first / last);
  return left > 0 ? Math.ceil(left) + 1 : Infinity;
}

export class ConjugateGradients {
  readonly #iterate: Iterate;
  readonly #scale: number;
  readonly #batch: number;
  readonly #steps: readonly Step[];
  readonly #recurrence: Recurrence;

  constructor(workspace: Workspace, matrix: BlockMatrix, rows: RowScales, iteration: Iteration) {
    this.#iterate = new Iterate(workspace, () => [{ first: 0, matrix }], rows);
    this.#scale = rows.scale;
    this.#batch = iteration.batch;
    this.#steps = stepsOf(iteration);
    this.#recurrence = iteration.recurrence;
  }

  /** Yields after each batch of iterations, with no limit on their number. The caller may leave off there. */
  async *solve(
    { load, guess, loadEnergy, liftingEnergy, levelEnergy }: RightHandSide,
    tolerance: number,
  ): AsyncGenerator<Progress, Solution> {
    const iterate = this.#iterate;
    iterate.start(load);
    const gain = Math.max(tolerance, ROUND_GAIN);
    const first = guess ? undefined : await this.#beginRound(gain, 0, this.#batch);
    // With a guess, a round is begun only to measure the load.
    const energy = guess ? loadEnergy ?? (await this.#beginRound(gain, 0, 1))?.energy : first?.energy;
    if (energy === undefined) return { x: iterate.x.slice(), iterations: 0, residual: 0 };
    const test = new StoppingTest(tolerance, energy, guess ? Infinity : energy);
    const penalized = iterate.isPenalized(energy);
    if (guess) await iterate.correct(1, guess);
    let iterations = first ? yield* this.#finishRound(first, test, 0) : 0;

    while (true) {
      test.measureAgainst({
        soft: penalized ? await iterate.softEnergy(energy) : undefined,
        solution: iterate.energyBeside(liftingEnergy, levelEnergy),
      });
      const round = await this.#beginRound(ROUND_GAIN, test.goal, 1);
      if (!round || test.accepts(round.energy)) {
        return { x: iterate.x.slice(), iterations, residual: round ? test.relativeError(round.energy) : 0 };
      }
      iterations += yield* this.#finishRound(round, test, iterations);
    }
  }

  /**
   * Runs the first `count` iterations of a round that ends when the error has fallen by `gain`, or its energy
   * to `goal`. There is no round if the residual is zero.
   */
  async #beginRound(gain: number, goal: number, count: number): Promise<Round | undefined> {
    const { residual, unit } = this.#iterate.scaledResidual();
    if (unit === 0) return undefined;
    if (!Number.isFinite(unit)) throw failure("its numbers overflowed");
    const solutionUnit = unit * this.#scale;
    const energyUnit = solutionUnit * unit;
    this.#recurrence.start(residual, gain ** 2, goal / energyUnit);
    const status = await this.#recurrence.repeat(this.#steps, count);
    const target = Math.max(goal / energyUnit, gain ** 2 * status.first);
    return { status, energyUnit, solutionUnit, energy: status.first * energyUnit, target };
  }

  /** Iterates to the end of the round, corrects x, and gives the number of the round's iterations. */
  async *#finishRound(round: Round, test: StoppingTest, earlier: number): AsyncGenerator<Progress, number> {
    let { status } = round;
    while (status.state === "running") {
      yield {
        iterations: earlier + status.iterations,
        roundIterations: status.iterations,
        residual: test.relativeError(status.last * round.energyUnit),
      };
      const count = Math.min(this.#batch, iterationsLeft(status, round.target));
      status = await this.#recurrence.repeat(this.#steps, count);
    }
    if (status.state === "stalled" && !(status.last > 0 && status.last < status.first / LEAST_GAIN)) {
      throw failure("the matrix is not positive definite to working precision");
    }
    await this.#iterate.correct(round.solutionUnit, await this.#recurrence.solution());
    return status.iterations;
  }
}
