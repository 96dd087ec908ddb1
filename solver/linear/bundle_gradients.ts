/** Flexible conjugate gradients on up to four loads at once. What they give is a guess, which is still to be checked. */
import type { BlockMatrix } from "../host/block_matrix.ts";
import { addScaled, laneOf, laneProducts, multiplyBundle, newBundle, setLane } from "../host/bundles.ts";
import type { Workspace } from "../host/workspace.ts";
import type { Preconditioner } from "./bundle_preconditioner.ts";
import type { Progress } from "./conjugate_gradients.ts";
import type { RightHandSide } from "./solver.ts";

/** The check should find the guesses good enough, so they are made better than that by this factor. */
const MARGIN = 0.7;

export interface Guesses {
  readonly guesses: readonly Pick<RightHandSide, "guess" | "loadEnergy">[];
  readonly iterations: number;
}

/** Yields the progress of the slowest load after each iteration. */
export async function* guessesFor(
  parent: Workspace,
  matrix: BlockMatrix,
  loads: readonly Float64Array[],
  precondition: Preconditioner,
  tolerance: number,
): AsyncGenerator<Progress, Guesses> {
  using workspace = parent.child();
  const [x, r, z, p, q] = Array.from({ length: 5 }, () => newBundle(workspace, loads[0].length));
  loads.forEach((load, lane) => setLane(r, lane, load));
  let first: number[] | undefined;
  let curvatures: number[] = [];
  for (let iterations = 0;; iterations++) {
    await precondition(r, z);
    const energies = laneProducts(workspace, r, z);
    first ??= energies;
    const residual = Math.max(...first.map((start, lane) => Math.sqrt(energies[lane] / start) || 0));
    if (!(residual > MARGIN * tolerance)) {
      const guesses = first.slice(0, loads.length).map((energy, lane) => ({
        guess: laneOf(x, lane),
        loadEnergy: energy > 0 && energy < Infinity ? energy : undefined,
      }));
      return { guesses, iterations };
    }
    yield { iterations, roundIterations: iterations, residual };
    const betas = laneProducts(workspace, z, q).map((zq, lane) =>
      curvatures[lane] > 0 ? -zq / curvatures[lane] : 0
    );
    addScaled(workspace, z, betas, p, p);
    multiplyBundle(workspace, matrix, p, q);
    curvatures = laneProducts(workspace, p, q);
    const alphas = curvatures.map((curvature, lane) => curvature > 0 ? energies[lane] / curvature : 0);
    addScaled(workspace, x, alphas, p, x);
    addScaled(workspace, r, alphas.map((alpha) => -alpha), q, r);
  }
}
