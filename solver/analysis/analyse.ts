/** Solves a problem on a mesh, refining it until the target error is met if there is one. */
import { InputError } from "../errors.ts";
import { extentOf } from "../geometry/bounds.ts";
import { REGION_TOLERANCE } from "../geometry/region.ts";
import type { Log } from "../log.ts";
import { boundsOf, type Mesh } from "../mesh/mesh.ts";
import { withOrder } from "../mesh/order.ts";
import { counted, formatNumber, formatPercent } from "../wording.ts";
import { refineTowards } from "./adapt.ts";
import type { AnalysisContext, NestedMesh } from "./context.ts";
import { analyseElastic } from "./elastic.ts";
import { keepRegions } from "./kept_regions.ts";
import type { Problem } from "./problem.ts";
import type { Result } from "./result.ts";
import { analyseScalar } from "./scalar.ts";
import { thickened, thinCells } from "./thin.ts";

const MOST_ROUNDS = 25;
/** Refinement is given up when this many rounds in a row have each left more than this much of the error. */
const PATIENCE = 3, STAGNANT = 0.93;

function refuseCrossingTheAxis(mesh: Mesh): void {
  const bounds = boundsOf(mesh), least = bounds[0][0];
  if (least >= -REGION_TOLERANCE * extentOf(bounds)) return;
  throw new InputError(
    `metadata.idealization: in an axisymmetric model x is the radius, but the part reaches x = ${
      formatNumber(least)
    }. ` +
      "Draw only the half of the section that lies to the right of x = 0.",
  );
}

function solveOnce(
  problem: Problem,
  { mesh, ancestry }: NestedMesh,
  context: AnalysisContext,
  isLast?: (result: Result) => boolean,
): Promise<Result> {
  const nested = { mesh: context.stopwatch.time("mesh", () => withOrder(mesh, problem.order)), ancestry };
  context.systems.rewind();
  if (problem.order === 1 && thinCells(nested.mesh)) {
    context.log.warn(
      'Much of the part is one linear element thick. The answer may be far off there, whatever the estimated error. Use a smaller size, or "element_order": 2.',
    );
  }
  return problem.physics === "elasticity"
    ? analyseElastic(problem, nested, context)
    : analyseScalar(problem, nested, context, isLast);
}

/** A quadratic mesh may be given for order 1: refinement then follows its curves. */
export async function analyse(
  problem: Problem,
  nested: NestedMesh,
  context: AnalysisContext,
): Promise<Result> {
  if (problem.section.axisymmetric) refuseCrossingTheAxis(nested.mesh);
  if (problem.targetError === undefined) return await solveOnce(problem, nested, context);
  const kept = keepRegions(problem, nested.mesh);
  return await solveToTarget(kept.problem, problem.targetError, { ...nested, mesh: kept.mesh }, context);
}

async function solveToTarget(
  problem: Problem,
  targetError: number,
  { mesh, ancestry }: NestedMesh,
  context: AnalysisContext,
): Promise<Result> {
  const { order, maxUnknowns } = problem, { log, stopwatch } = context;
  for (const { name, region, targets: { vertexForce } } of problem.elastic) {
    if (!vertexForce || region.point) continue;
    log.warn(
      `boundary_conditions.${name}: a force on each vertex grows as "target_error" adds vertices. Give a total "force" in its place.`,
    );
  }
  if (order === 1 && thinCells(mesh)) {
    [mesh, ancestry] = [stopwatch.time("mesh", () => thickened(mesh, maxUnknowns)), []];
  }
  const errors: number[] = [];
  /** Why refinement should end short of the target, if it should. */
  function limitReached({ unknowns, error }: Result): string | undefined {
    const recent = [...errors.slice(-PATIENCE), error];
    if (1.2 * unknowns > maxUnknowns) {
      return `the budget of ${counted(maxUnknowns, "unknown")} is used up. Raise "max_unknowns"${
        order === 1 ? ', or set "element_order" to 2' : ""
      }`;
    }
    if (errors.length >= MOST_ROUNDS) return `${MOST_ROUNDS} rounds of refinement is the limit`;
    if (recent.length > PATIENCE && recent.slice(1).every((next, i) => next > STAGNANT * recent[i])) {
      return "refining does not lower it. A load or support at a single point has infinite energy, and so has one along a line of a solid: spread it over a whole edge or face";
    }
    return undefined;
  }
  const isLast = (result: Result): boolean =>
    result.error <= targetError || limitReached(result) !== undefined;

  while (true) {
    // Only what is said about the last mesh holds for the result.
    const said: (() => void)[] = [];
    const held: Log = {
      detail: (text) => log.detail(text),
      notice: (text) => said.push(() => log.notice(text)),
      warn: (text) => said.push(() => log.warn(text)),
      progress: (text) =>
        log.progress(
          errors.length > 0
            ? `Refinement ${errors.length}, from ${formatPercent(errors.at(-1)!)}: ${text}`
            : text,
        ),
    };
    const result = await solveOnce(problem, { mesh, ancestry }, { ...context, log: held }, isLast);
    log.detail(`${counted(result.unknowns, "unknown")}: estimated error ${formatPercent(result.error)}`);
    if (isLast(result)) {
      for (const say of said) say();
      if (result.error > targetError) {
        log.warn(
          `The estimated error is ${formatPercent(result.error)}, above the target of ${
            formatPercent(targetError)
          }: ${limitReached(result)}.`,
        );
      }
      return { ...result, refinements: errors.length };
    }
    errors.push(result.error);
    const growth = Math.min(8, maxUnknowns / result.values.length);
    mesh = stopwatch.time(
      "mesh",
      () => refineTowards(withOrder(mesh, 2), order, result.cellErrors, targetError, growth),
    );
    ancestry = [];
  }
}
