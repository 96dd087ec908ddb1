/**
 * When a solution is good enough. Sizes are energies: with z the preconditioned residual, r · z is close to
 * the square of the error in the energy norm. The plain residual of a slender part stalls even in f64.
 */
import { RunError } from "../errors.ts";
import type { Log } from "../log.ts";
import { formatNumber } from "../wording.ts";

/** Where round-off stops the residual short of the tolerance, this much is still accepted. */
const ROUND_OFF_LIMIT = 1e-4;
/** A round that does not halve the error, and so quarter its energy, has met round-off. */
export const LEAST_GAIN = 4;
/** The reference is at most this many times the solution's energy: the error may be 100 tolerances of it. */
const SOLUTION_ENERGY_SLACK = 1e4;
/** A rigid motion has no energy at all, so the reference stays above this share of the load's. */
const LEAST_LOAD_SHARE = 1e-10;

export class ConvergenceError extends RunError {}

export function failure(cause: string): RunError {
  return new ConvergenceError(
    `The solver did not converge: ${cause}. Look for a piece that is barely held, extremely slender or far ` +
      "softer than the rest, a Poisson's ratio very near 0.5, or elements far wider than they are thick.",
  );
}

export function warnOfRoundOff(residual: number, { tolerance, log }: { tolerance: number; log: Log }): void {
  if (residual <= Math.max(100 * tolerance, 1e-6)) return;
  log.warn(
    `Round-off limits the solver's accuracy to about ${formatNumber(residual, 1)}, since the ` +
      "part is very slender or its stiffness very uneven. A coarser mesh of order 2 suffers less.",
  );
}

export class StoppingTest {
  readonly #tolerance: number;
  readonly #loadEnergy: number;
  /** What the energy of the error is measured against. */
  #reference: number;
  /** The energy of the error one round ago. */
  #previous: number;

  /** `startEnergy` is that of the error before the first round, if it is known. */
  constructor(tolerance: number, loadEnergy: number, startEnergy: number) {
    this.#tolerance = tolerance;
    this.#loadEnergy = loadEnergy;
    this.#reference = loadEnergy;
    this.#previous = startEnergy;
  }

  /** The energy of an error that just meets the tolerance. */
  get goal(): number {
    return this.#tolerance ** 2 * this.#reference;
  }

  relativeError(energy: number): number {
    return Math.sqrt(energy / this.#reference);
  }

  /**
   * The load's energy may be far above what matters, so the reference is lowered to two others. A penalty
   * fills the load with energy that no error would show beside, and `soft` is the energy without that. A
   * prescribed displacement makes a load with far more energy than the `solution`, above all on a slender part.
   * So does convection to surroundings that are far from 0 degrees.
   */
  measureAgainst({ soft = Infinity, solution = Infinity }: { soft?: number; solution?: number }): void {
    const load = Math.min(this.#loadEnergy, soft);
    this.#reference = Math.min(load, Math.max(SOLUTION_ENERGY_SLACK * solution, LEAST_LOAD_SHARE * load));
  }

  /** Judges the error after a round. Throws if it is too large, and no further round would help. */
  accepts(energy: number): boolean {
    const error = this.relativeError(energy);
    const stagnant = energy > this.#previous / LEAST_GAIN;
    this.#previous = energy;
    if (error <= this.#tolerance) return true;
    if (!stagnant) return false;
    if (error <= ROUND_OFF_LIMIT) return true;
    throw failure(`round-off holds its residual at ${formatNumber(error, 2)}`);
  }
}
