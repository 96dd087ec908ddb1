/** Solves a problem again and again, refining its mesh until both the energy and the peak meet the target error. */
import { thickened, thinCells } from "../checks/thin_walls.ts";
import { DeferredLog, type Log } from "../log.ts";
import { cellCount } from "../mesh/mesh.ts";
import { withOrder } from "../mesh/order.ts";
import { bisectRepeatedly, type NestedMesh } from "../mesh/refine.ts";
import type { SizeBall } from "../mesher/size_field.ts";
import type { Problem } from "../physics/problem.ts";
import { counted, formatPercent } from "../wording.ts";
import { shapeErrorOf, sizesForCurvature } from "./curvature.ts";
import {
  energyShortfall,
  foreseenForPeaks,
  hasMajorPeak,
  peakShortfall,
  probeShortfall,
  type Shortfall,
} from "./goals.ts";
import { keepRegions } from "./kept_regions.ts";
import { largest } from "./marking.ts";
import type { Result } from "./result.ts";
import { type AnalysisContext, assessed, completed, solveStatic, type StaticSolution } from "./static.ts";

const MOST_ROUNDS = 25;
/** Refinement is given up when PATIENCE rounds in a row have not brought a figure under STAGNANT of its best. */
const PATIENCE = 3;
const STAGNANT = 0.93;
/** A round is worth its cost if it can multiply the unknowns by at least the one, and does so by at most the other. */
const LEAST_GROWTH = 1.2;
const MOST_GROWTH = 8;

/** No peak is refined for more than this, which is as many digits as the report shows. */
const FINEST_PEAK = 5e-4;

/** In place of a result: the geometry is to be meshed again with these sizes, and the analysis run on that mesh. */
export interface Remeshing {
  readonly sizes: readonly SizeBall[];
}

function isStagnant(values: readonly number[]): boolean {
  const best = Math.min(...values.slice(0, -PATIENCE));
  return values.length > PATIENCE && values.slice(-PATIENCE).every((value) => value > STAGNANT * best);
}

/** Why refinement should end short of the target, if it should. Each goal has a history of the values that fell short. */
function limitReached(
  { maxUnknowns, order }: Problem,
  unknowns: number,
  rounds: number,
  histories: readonly (readonly number[])[],
): string | undefined {
  if (LEAST_GROWTH * unknowns > maxUnknowns) {
    const orOrder = order === 1 ? ', or set "element_order" to 2' : "";
    return `the budget of ${counted(maxUnknowns, "unknown")} is used up. Raise "max_unknowns"${orOrder}`;
  }
  if (rounds >= MOST_ROUNDS) return `${MOST_ROUNDS} rounds of refinement is the limit`;
  return histories.some(isStagnant) ? "refining does not lower it" : undefined;
}

/** `limit` is why refinement ended, if not because there was nothing left for it to do. */
function explain(
  { result, survey, uncertainty }: StaticSolution,
  target: number,
  limit: string | undefined,
  log: Log,
): void {
  const [frame] = result.frames;
  const above = (value: number): string =>
    `${formatPercent(value)}, above the target of ${formatPercent(target)}`;
  if (frame.error > target && !frame.isNought) {
    if (limit && frame.regularError > target) {
      log.warn(`The estimated error is ${above(frame.error)}: ${limit}.`);
    } else if (survey.places.some(({ cause }) => cause.concentrated)) {
      log.warn(
        `The estimated error is ${
          above(frame.error)
        }: refining does not lower it. A load or support at a single point has ` +
          "infinite energy, and so has one along a line of a solid, or a jump in a value: spread it over a whole edge or face.",
      );
    }
  }
  if (!hasMajorPeak(frame) || uncertainty!.total <= Math.max(target, FINEST_PEAK)) return;
  const shape =
    "the mesh gives the curved surface there too roughly. Give the geometry with true curves, or with finer facets";
  log.warn(`The uncertainty of the peak is ${above(uncertainty!.total)}: ${limit ?? shape}.`);
}

/** If `mayRemesh`, it may ask for a better first mesh. */
export async function solveToTarget(
  given: Problem,
  target: number,
  first: NestedMesh,
  context: AnalysisContext,
  mayRemesh: boolean,
): Promise<Result | Remeshing> {
  const { log, stopwatch } = context;
  const { problem, mesh } = keepRegions(given, first.mesh);
  const { order, maxUnknowns } = problem;
  let nested: NestedMesh = order === 1 && thinCells(mesh)
    ? { mesh: stopwatch.time("mesh", () => thickened(mesh, maxUnknowns)), levels: [] }
    : { mesh, levels: first.levels };
  const peakTarget = Math.max(target, FINEST_PEAK);
  const energies: number[] = [];
  const peaks: number[] = [];
  const probes: number[] = [];
  let firstShape = 0;
  for (let rounds = 0, prefix = "";; rounds++) {
    // Only what is said about the last mesh holds for the result.
    const roundLog = new DeferredLog(log, prefix);
    const roundContext = { ...context, log: roundLog };
    let solution = await solveStatic(problem, nested, roundContext);
    const { unknowns, frames: [frame] } = solution.result;
    const watchesPeak = hasMajorPeak(frame);
    const sizes = mayRemesh && rounds === 0 && watchesPeak
      ? sizesForCurvature(solution.whole.surface, solution.survey, solution.rivals, peakTarget)
      : [];
    if (sizes.length > 0) return { sizes };

    const standard = {
      enough: peakTarget,
      leastShape: firstShape,
      isTarget: true,
      isThorough: mesh.dimension === 2,
    };
    if (rounds === 0) firstShape = shapeErrorOf(solution.whole.surface, solution.survey, solution.rivals);
    const growth = Math.min(MOST_GROWTH, maxUnknowns / frame.values.length);
    const energy = energyShortfall(solution, target, growth);
    const probe = probeShortfall(solution, peakTarget);
    if (!energy && !probe) solution = await assessed(solution, standard, roundContext);
    const peak: Shortfall | undefined = watchesPeak && solution.uncertainty
      ? peakShortfall(solution, peakTarget)
      : undefined;
    const uncertain = solution.uncertainty ? `, peak ± ${formatPercent(solution.uncertainty.total)}` : "";
    log.detail(`${counted(unknowns, "unknown")}: estimated error ${formatPercent(frame.error)}${uncertain}`);
    if (energy) energies.push(energy.value);
    if (peak) peaks.push(peak.value);
    if (probe) probes.push(probe.value);
    const shortfall = energy ?? probe ?? peak;
    const limit = shortfall && limitReached(problem, unknowns, rounds, [energies, peaks, probes]);
    if (!shortfall || limit) {
      if (!solution.uncertainty) solution = await assessed(solution, standard, roundContext);
      roundLog.release();
      explain(solution, target, limit, log);
      return { ...await completed(solution, context), refinements: rounds };
    }
    const halvings = largest([
      energy?.halvings,
      probe?.halvings,
      peak?.halvings,
      watchesPeak && !peak ? foreseenForPeaks(solution, peakTarget) : undefined,
    ]);
    const coarse = nested.mesh;
    nested = {
      mesh: stopwatch.time(
        "mesh",
        () => bisectRepeatedly(withOrder(coarse, 2), halvings, growth * cellCount(coarse)),
      ),
      levels: [],
    };
    prefix = `Refinement ${rounds + 1}, from ${formatPercent(shortfall.value)}: `;
  }
}
