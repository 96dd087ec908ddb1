/** Chooses the nodes of a condition that get a symbol, and finds which way is out at each. */
import { nodeCount } from "../../solver/mesh/mesh.ts";
import { screenPoint, unit, type Vector } from "./camera.ts";
import type { Stage } from "./scene.ts";
import { facetNormal } from "./surface.ts";

export interface SymbolNode {
  /** The place of the node in the condition's list. */
  readonly entry: number;
  readonly at: Vector;
  /** The outward unit normal, if the node is on the boundary. */
  readonly normal?: Vector;
}

export interface Extent {
  /** The facets of the boundary that lie wholly in the condition. */
  readonly facets: readonly number[];
  /** Whether most of its nodes are inside the part. */
  readonly inside: boolean;
  /** The entries of nodes on the boundary, and of the others. */
  readonly outer: Int32Array;
  readonly inner: Int32Array;
}

const MOST_CANDIDATES = 2000;
const MOST_SYMBOLS = 44;
const [LISTED, ON_BOUNDARY] = [1, 2];

export function extentOn({ mesh, boundary }: Stage, nodes: Int32Array): Extent {
  const state = new Uint8Array(nodeCount(mesh));
  const facets: number[] = [];
  for (let i = 0; i < nodes.length; i++) state[nodes[i]] = LISTED;
  for (let facet = 0; facet < boundary.sides.length; facet++) {
    let whole = true;
    for (let k = 0; k < boundary.width; k++) {
      const node = boundary.nodes[facet * boundary.width + k];
      if (state[node]) state[node] = ON_BOUNDARY;
      else if (k < mesh.dimension) whole = false;
    }
    if (whole) facets.push(facet);
  }
  const sorted = new Int32Array(nodes.length);
  let outerCount = 0;
  for (let i = 0, last = nodes.length; i < nodes.length; i++) {
    sorted[state[nodes[i]] === ON_BOUNDARY ? outerCount++ : --last] = i;
  }
  const [outer, inner] = [sorted.subarray(0, outerCount), sorted.subarray(outerCount)];
  return { facets, inside: inner.length > outer.length / 2, outer, inner };
}

/** At most `count` items from all over the list. Steps of the golden ratio keep out of step with a grid. */
export function scatter(items: ArrayLike<number>, count: number): number[] {
  if (items.length <= count) return Array.from(items);
  return Array.from(
    { length: count },
    (_, i) => items[Math.floor(i * 0.6180339887498949 % 1 * items.length)],
  );
}

function middleOf(points: readonly Vector[]): number {
  const [x, y, z] = [0, 1, 2].map((axis) =>
    points.reduce((sum, point) => sum + point[axis], 0) / points.length
  );
  const distances = points.map((point) => Math.hypot(point[0] - x, point[1] - y, point[2] - z));
  return distances.indexOf(Math.min(...distances));
}

/**
 * Indices of evenly spread points, at least `spacing` apart, by farthest-point sampling: on an edge, its
 * ends come first, then its middle, then its quarters.
 */
export function spreadOut(points: readonly Vector[], spacing: number, most: number): number[] {
  if (points.length === 0) return [];
  const gaps = new Float64Array(points.length).fill(Infinity);
  const farthestFrom = (from: Vector): number => {
    let farthest = 0;
    for (let i = 0; i < points.length; i++) {
      const point = points[i];
      const dx = point[0] - from[0];
      const dy = point[1] - from[1];
      const dz = point[2] - from[2];
      gaps[i] = Math.min(gaps[i], Math.sqrt(dx * dx + dy * dy + dz * dz));
      if (gaps[i] > gaps[farthest]) farthest = i;
    }
    return farthest;
  };
  const chosen: { index: number; gap: number }[] = [];
  let next = farthestFrom(points[0]);
  gaps.fill(Infinity);
  for (; gaps[next] >= spacing && chosen.length < most; next = farthestFrom(points[next])) {
    chosen.push({ index: next, gap: gaps[next] });
  }
  // Where there is room for only one, it belongs in the middle and not at an end.
  if (chosen.length === 1) return [middleOf(points)];
  // A round of halving that was cut short would leave some gaps twice as wide as others.
  const least = chosen.length > 3 ? 1.15 * gaps[next] : 0;
  return chosen.filter(({ gap }) => gap >= least).map(({ index }) => index);
}

/** The mean normal at each of `nodes`, over those of the given facets that hold it. */
function normalsAt(stage: Stage, nodes: readonly number[], facets: Iterable<number>): Map<number, Vector> {
  const { boundary, screen, mesh } = stage;
  const wanted = new Set(nodes);
  const sums = new Map<number, Vector>();
  for (const facet of facets) {
    for (let place = 0; place < boundary.width; place++) {
      const node = boundary.nodes[facet * boundary.width + place];
      if (!wanted.has(node)) continue;
      const sum = sums.get(node) ?? [0, 0, 0];
      const normal = facetNormal(screen, boundary, mesh.dimension, facet, place);
      sums.set(node, [sum[0] + normal[0], sum[1] + normal[1], sum[2] + normal[2]]);
    }
  }
  return new Map(Array.from(sums, ([node, sum]) => [node, unit(sum)]));
}

/** Those among the given `entries` of a condition's `nodes`, about `spacing` pixels apart or more. */
export function chooseSymbolNodes(
  stage: Stage,
  nodes: Int32Array,
  extent: Extent,
  entries: readonly Int32Array[],
  spacing: number,
): SymbolNode[] {
  const candidates = entries.flatMap((list) => scatter(list, MOST_CANDIDATES));
  const points = candidates.map((entry) => screenPoint(stage.screen, nodes[entry]));
  const chosen = spreadOut(points, spacing, MOST_SYMBOLS);
  const chosenNodes = chosen.map((i) => nodes[candidates[i]]);
  // At a corner, the side on which the condition acts says which way is out.
  const onCondition = normalsAt(stage, chosenNodes, extent.facets);
  const others = chosenNodes.filter((node) => !onCondition.has(node));
  const any = normalsAt(stage, others, others.length ? stage.boundary.sides.keys() : []);
  return chosen.map((i, k) => ({
    entry: candidates[i],
    at: points[i],
    normal: onCondition.get(chosenNodes[k]) ?? any.get(chosenNodes[k]),
  }));
}
