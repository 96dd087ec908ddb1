/** Sorts the high places of a stress or flux into singular ones, and regular peaks that a finer mesh would settle. */
import type { Cause } from "../checks/singularities.ts";
import { cellCount } from "../mesh/mesh.ts";
import type { Landscape } from "./landscape.ts";
import { neighbourhoodOf, ROUGH, shadowOf, type SingularPlace, singularPlaces } from "./singular_places.ts";

/** A regular local maximum. */
export interface Summit {
  /** A recovery node. */
  readonly node: number;
  readonly value: number;
  /** As `Landscape.errorBoundAt` gives it. */
  readonly errorBound: number;
}

export interface Survey {
  readonly landscape: Landscape;
  /** The highest first, down to those that no refinement would bring to the top. */
  readonly summits: readonly Summit[];
  /** Those that carry stress, the highest first. */
  readonly places: readonly SingularPlace[];
  /** The recovery nodes whose values are a singularity's. */
  readonly shadow: ReadonlyMap<number, Cause>;
  /** 1 for each cell near a singularity. */
  readonly neighbourhood: Uint8Array;
  /** The highest value outside those cells, or at a summit. */
  readonly ceiling: number;
}

/** No summit under this share of the highest is looked at, and no more than so many. */
const LOWEST_SUMMIT = 0.3;
const MOST_SUMMITS = 3000;
/** A singular place carries stress if it reaches this share of the ceiling on this mesh. */
const CARRIES = 0.1;
/** The ripples that a singularity leaves in a recovered field die out within this many cells. */
const RIPPLE_CELLS = 3;

/** The singularity that a local maximum is only a ripple of: one that it leads up to, with no dip beyond its own roughness. */
function rippleOf(
  landscape: Landscape,
  shadow: ReadonlyMap<number, Cause>,
  node: number,
): Cause | undefined {
  const { heights } = landscape;
  const value = heights[node];
  const roughness = landscape.roughnessAt(node).at;
  if (shadow.has(node) && roughness > ROUGH * value) return shadow.get(node);
  const steps = new Map([[node, 0]]);
  for (const [from, step] of steps) {
    if (heights[from] > value && shadow.has(from)) return shadow.get(from);
    if (step === RIPPLE_CELLS) continue;
    for (const cell of landscape.cellsAt(from)) {
      for (const to of landscape.nodesOf(cell)) {
        if (heights[to] >= value - roughness && !steps.has(to)) steps.set(to, step + 1);
      }
    }
  }
  return undefined;
}

function ceilingOf({ heights, nodes: { index }, mesh }: Landscape, neighbourhood: Uint8Array): number {
  const { width } = mesh.cells;
  let ceiling = 0;
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    if (neighbourhood[cell]) continue;
    for (let i = cell * width; i < (cell + 1) * width; i++) {
      if (heights[index[i]] > ceiling) ceiling = heights[index[i]];
    }
  }
  return ceiling;
}

/**
 * `candidates` are the nodes of the mesh that can be singular, and `error` is the estimated one in energy.
 * `weightOf` a node is what its value counts for, so that a
 * low peak in a weak material is not passed over.
 */
export function surveyOf(
  landscape: Landscape,
  candidates: ReadonlyMap<number, Cause>,
  error: number,
  weightOf: (node: number) => number,
): Survey {
  const { heights } = landscape;
  const all = singularPlaces(landscape, candidates, error);
  const shadow = shadowOf(landscape, all);
  const tips = new Set(all.flatMap(({ nodes }) => nodes));
  const summits: Summit[] = [];
  let heaviest = 0;
  for (const node of landscape.localMaxima()) {
    const value = heights[node];
    const weighted = value * weightOf(node);
    const matters = summits.length === 0 || value > LOWEST_SUMMIT * summits[0].value ||
      weighted > LOWEST_SUMMIT * heaviest;
    if (!matters || tips.has(node) || summits.length >= MOST_SUMMITS && weighted <= heaviest) continue;
    const cause = all.length > 0 ? rippleOf(landscape, shadow, node) : undefined;
    if (cause) {
      shadow.set(node, cause);
      continue;
    }
    shadow.delete(node);
    summits.push({ node, value, errorBound: landscape.errorBoundAt(node) });
    heaviest = Math.max(heaviest, weighted);
  }
  const neighbourhood = neighbourhoodOf(landscape, all);
  const ceiling = Math.max(ceilingOf(landscape, neighbourhood), summits[0]?.value ?? 0);
  const places = all.filter(({ height }) => height >= CARRIES * ceiling);
  return { landscape, summits, places, shadow, neighbourhood, ceiling };
}
