/** How far the highest regular peak may be from its true value. The constants are from docs/verification.md's table. */
import { RunError } from "../errors.ts";
import { meshNodeOf } from "../fem/recovery_nodes.ts";
import type { SolverContext } from "../linear/solver.ts";
import { isSmooth, type Surface } from "../mesh/surface.ts";
import type { Summit, Survey } from "./peaks.ts";
import { type Opinion, secondOpinion } from "./second_opinion.ts";
import type { Whole } from "./submodel.ts";

/** Second opinions are dear, so only this many summits get one. */
const MOST_OPINIONS = 3;
/** A second opinion finds only part of what a peak lacks, since its cut keeps the old solution. By order. */
const UNSEEN = { 1: 2, 2: 1.4 };
/** Its own error is at most about this share of its bound. */
const OWN_ERROR = 0.5;
/** Once the top summit has had an opinion, a rival that is no more than so many times as rough counts with this share of its bound. */
const ALIKE = { roughness: 1.5, share: 0.35 };
/** The error from a surface's shape, for each radian of the kinks in it that the true one does not have. */
const PER_KINK = 0.6;
/** That of the mean over a faceted surface, for each square radian between its panes. */
const PER_PANE_TURN = 0.4;
/** Refinement ends at the first estimate that is low enough, which may be so by luck. It counts this much, up to the target. */
const LUCK = 2;

export interface Standard {
  /** An uncertainty that is under this at a glance is left at that. */
  readonly enough: number;
  /** The error of the shape that a refined mesh has inherited. */
  readonly leastShape?: number;
  /** Whether the mesh is refined until it meets this very standard. */
  readonly isTarget?: boolean;
  /** Whether to ask for a second opinion even so. A glance does not see the error that comes from further off. */
  readonly isThorough?: boolean;
}

export interface Uncertainty {
  /** As a share of the peak. */
  readonly total: number;
  /** The part that comes from the shape of the mesh's surface, which no cutting of its cells removes. */
  readonly shape: number;
  /** What a second opinion makes of the peak, if one was asked for. */
  readonly opinion?: number;
}

/** The error of the whole solution goes with the square of that in energy. Linear cells lock, and then hide some of it. */
function pollutionOf(order: number, error: number): number {
  return order === 2 ? error ** 2 : 3 * error ** 2 / Math.max(0.1, 1 - error ** 2);
}

/** The turn at the nearest edge of a facet's pane. */
function paneTurnAt(
  { mesh: { dimension: d }, neighbours, turns, rounded, paneWidths }: Surface,
  first: number,
): number {
  const facets = new Set([first]);
  for (const facet of facets) {
    for (let ridge = d * facet; ridge < d * (facet + 1); ridge++) {
      if (rounded[ridge]) return turns[ridge];
      if (paneWidths[neighbours[ridge]] > 0) facets.add(neighbours[ridge]);
    }
  }
  return 0;
}

/** At a node of the mesh. */
function kinkErrorAt(surface: Surface, node: number): number {
  const { mesh: { dimension: d }, byNode: { starts, items }, turns, rounded, paneWidths } = surface;
  let error = 0;
  for (const facet of items.subarray(starts[node], starts[node + 1])) {
    if (paneWidths[facet] > 0) error = Math.max(error, PER_PANE_TURN * paneTurnAt(surface, facet) ** 2);
    for (let ridge = d * facet; ridge < d * (facet + 1); ridge++) {
      if (!isSmooth(surface, ridge)) continue;
      error = Math.max(
        error,
        rounded[ridge] ? PER_PANE_TURN * turns[ridge] ** 2 : PER_KINK * Math.abs(turns[ridge]),
      );
    }
  }
  return error;
}

/** What a summit's value counts for. */
export type Weight = (summit: Summit) => number;

/** The summits whose weighted value may truly be the greatest: the one that is so now, and then the likeliest. */
export function rivalsOf(summits: readonly Summit[], weightOf: Weight): Summit[] {
  const weighted = (summit: Summit): number => summit.value * weightOf(summit);
  const highest = (summit: Summit): number => (summit.value + summit.errorBound) * weightOf(summit);
  const top = summits.reduce((best, summit) => weighted(summit) > weighted(best) ? summit : best, summits[0]);
  if (!top || !(weighted(top) > 0)) return [];
  const others = summits.filter((summit) => summit !== top && highest(summit) >= weighted(top));
  return [top, ...others.sort((a, b) => highest(b) - highest(a))];
}

export class PeakAssessor {
  readonly #opinions = new Map<Summit, Opinion | undefined>();

  /** `error` is the estimated one in energy. */
  constructor(
    readonly whole: Whole,
    readonly survey: Survey,
    readonly error: number,
    readonly standard: Standard,
    readonly context: SolverContext,
  ) {}

  /** Of the greatest value of a summit times its weight. Any summit that may truly be the highest counts. */
  async uncertainty(weightOf: Weight): Promise<Uncertainty> {
    const { enough, isTarget } = this.standard;
    const found = await this.#estimate(weightOf);
    return isTarget && found.total < enough
      ? { ...found, total: Math.min(enough, LUCK * found.total) }
      : found;
  }

  async #estimate(weightOf: Weight): Promise<Uncertainty> {
    const { summits, landscape } = this.survey;
    const rivals = rivalsOf(summits, weightOf);
    if (rivals.length === 0) return { total: 0, shape: 0 };
    const [top] = rivals;
    const peak = top.value * weightOf(top);
    const shareOf = (summit: Summit, value: number): number => value * weightOf(summit) / peak;
    const highest = (summit: Summit): number => shareOf(summit, summit.value + summit.errorBound);
    const shape = Math.max(
      this.standard.leastShape ?? 0,
      kinkErrorAt(this.whole.surface, meshNodeOf(landscape.nodes, top.node)),
    );
    const beyondCells = shape + pollutionOf(landscape.mesh.order, this.error);
    const atAGlance = { total: Math.max(...rivals.slice(0, 2).map(highest)) - 1 + beyondCells, shape };
    if (atAGlance.total <= this.standard.enough && !this.standard.isThorough) return atAGlance;

    const heard: Opinion[] = [];
    let best = 0;
    let total = 0;
    for (const summit of rivals) {
      // A rival that stays within what is uncertain anyway changes nothing.
      const isAlike = summit.errorBound / summit.value <= ALIKE.roughness * top.errorBound / top.value;
      const reach = shareOf(summit, summit.value + (isAlike ? ALIKE.share : 1) * summit.errorBound);
      if (heard.length === MOST_OPINIONS) break;
      if (heard.length > 0 && reach <= Math.max(best, 1 + total)) continue;
      if (heard.some(({ cells }) => landscape.cellsAt(summit.node).some((cell) => cells.has(cell)))) continue;
      const opinion = await this.#opinionOn(summit);
      if (!opinion) return atAGlance;
      heard.push(opinion);
      if (shareOf(summit, opinion.value) <= best) continue;
      best = shareOf(summit, opinion.value);
      total = Math.max(UNSEEN[landscape.mesh.order] * (best - 1), 1 - best) +
        OWN_ERROR * shareOf(summit, opinion.errorBound) + beyondCells;
    }
    return { total, shape, opinion: best * peak / weightOf(top) };
  }

  async #opinionOn(summit: Summit): Promise<Opinion | undefined> {
    if (!this.#opinions.has(summit)) {
      const opinion = await secondOpinion(this.whole, this.survey, summit, this.context).catch((error) => {
        if (error instanceof RunError) return undefined;
        throw error;
      });
      this.#opinions.set(summit, opinion);
    }
    return this.#opinions.get(summit);
  }
}
