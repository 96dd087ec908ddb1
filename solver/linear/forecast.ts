/** Follows the residual of one solve, to say how many more iterations it will take. */
import type { Progress } from "./conjugate_gradients.ts";
import { failure } from "./convergence.ts";
import { formatNumber } from "../wording.ts";

/** The residual of a slender part rises before it falls, so a forecast is at most this many times what has been run. */
const MOST_EXTRAPOLATION = 4;
/** Before this many iterations the residual says too little. */
const LEAST_ITERATIONS = 20;
/** An iteration that has not halved its residual in so many steps never will. */
const PATIENCE = 2000;

export class Forecast {
  readonly #tolerance: number;
  /** Of the present round. */
  #history: Progress[] = [];
  /** When the residual was last halved in it. */
  #milestone?: Progress;

  constructor(tolerance: number) {
    this.#tolerance = tolerance;
  }

  /** Takes note of the progress, and throws if there has long been none. */
  record(progress: Progress): void {
    const { iterations, roundIterations, residual } = progress;
    const milestone = this.#milestone;
    if (!milestone || milestone.iterations - milestone.roundIterations !== iterations - roundIterations) {
      this.#history = [];
      this.#milestone = progress;
    } else if (residual <= milestone.residual / 2) this.#milestone = progress;
    else if (iterations >= milestone.iterations + PATIENCE) {
      throw failure(`the residual is ${formatNumber(residual, 2)} after ${iterations} iterations`);
    }
    this.#history.push(progress);
  }

  /** At the rate of the later half of the round so far. */
  get remaining(): number {
    const now = this.#history.at(-1);
    if (!now || now.roundIterations < LEAST_ITERATIONS) return 0;
    const then = this.#history[this.#history.length - 1 >> 1];
    const rate = Math.log(then.residual / now.residual) / (now.iterations - then.iterations);
    const extrapolated = rate > 0 ? Math.log(now.residual / this.#tolerance) / rate : Infinity;
    return Math.min(extrapolated, MOST_EXTRAPOLATION * now.iterations);
  }
}
