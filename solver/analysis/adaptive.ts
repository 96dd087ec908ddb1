/** Solves a problem again and again, refining its mesh until the target error is met. */
import { thickened, thinCells } from "../checks/thin_walls.ts";
import { DeferredLog } from "../log.ts";
import { withOrder } from "../mesh/order.ts";
import type { NestedMesh } from "../mesh/refine.ts";
import type { Problem } from "../physics/problem.ts";
import { counted, formatPercent } from "../wording.ts";
import { keepRegions } from "./kept_regions.ts";
import { refineTowards } from "./marking.ts";
import type { Result } from "./result.ts";
import { type AnalysisContext, completed, solveStatic } from "./static.ts";

const MOST_ROUNDS = 25;
/** Refinement is given up when PATIENCE rounds in a row have each left more than STAGNANT of the error. */
const PATIENCE = 3;
const STAGNANT = 0.93;
/** A round is worth its cost if it can multiply the unknowns by at least the one, and does so by at most the other. */
const LEAST_GROWTH = 1.2;
const MOST_GROWTH = 8;

/** Why refinement should end short of the target, if it should. `errors` has one for each mesh so far. */
function limitReached(
  { maxUnknowns, order }: Problem,
  unknowns: number,
  errors: readonly number[],
): string | undefined {
  if (LEAST_GROWTH * unknowns > maxUnknowns) {
    const orOrder = order === 1 ? ', or set "element_order" to 2' : "";
    return `the budget of ${counted(maxUnknowns, "unknown")} is used up. Raise "max_unknowns"${orOrder}`;
  }
  if (errors.length > MOST_ROUNDS) return `${MOST_ROUNDS} rounds of refinement is the limit`;
  const recent = errors.slice(-PATIENCE - 1);
  if (recent.length > PATIENCE && recent.slice(1).every((next, i) => next > STAGNANT * recent[i])) {
    return "refining does not lower it. A load or support at a single point has infinite energy, and so has one " +
      "along a line of a solid: spread it over a whole edge or face";
  }
  return undefined;
}

export async function solveToTarget(
  given: Problem,
  target: number,
  first: NestedMesh,
  context: AnalysisContext,
): Promise<Result> {
  const { log, stopwatch } = context;
  const { problem, mesh } = keepRegions(given, first.mesh);
  const { order, maxUnknowns } = problem;
  let nested: NestedMesh = order === 1 && thinCells(mesh)
    ? { mesh: stopwatch.time("mesh", () => thickened(mesh, maxUnknowns)), levels: [] }
    : { mesh, levels: first.levels };
  const errors: number[] = [];
  while (true) {
    // Only what is said about the last mesh holds for the result.
    const prefix = errors.length > 0
      ? `Refinement ${errors.length}, from ${formatPercent(errors.at(-1)!)}: `
      : "";
    const roundLog = new DeferredLog(log, prefix);
    const solution = await solveStatic(problem, nested, { ...context, log: roundLog });
    const { unknowns, frames: [{ error, cellErrors, values }] } = solution.result;
    log.detail(`${counted(unknowns, "unknown")}: estimated error ${formatPercent(error)}`);
    errors.push(error);
    const limit = error > target ? limitReached(problem, unknowns, errors) : undefined;
    if (error <= target || limit) {
      roundLog.release();
      if (limit) {
        log.warn(
          `The estimated error is ${formatPercent(error)}, above the target of ${
            formatPercent(target)
          }: ${limit}.`,
        );
      }
      return { ...await completed(solution, context), refinements: errors.length - 1 };
    }
    const growth = Math.min(MOST_GROWTH, maxUnknowns / values.length);
    const coarse = nested.mesh;
    const finer = stopwatch.time(
      "mesh",
      () => refineTowards(withOrder(coarse, 2), order, cellErrors, target, growth),
    );
    nested = { mesh: finer, levels: [] };
  }
}
