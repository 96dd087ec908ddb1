/** How often to halve each cell, so that the error in energy and that of the peak come down to a target. */
import { meshNodeOf } from "../fem/recovery_nodes.ts";
import { cellCount, centreOf, type Mesh, nodePoint } from "../mesh/mesh.ts";
import type { Summit, Survey } from "./peaks.ts";

/** One round cuts the error by at most this, since the estimate on a coarse mesh misplaces it. */
const MOST_GAIN = 0.4;
/** Aiming a little under the target saves a last round. */
const AIM = 0.92;
/** In one round, a cell's size is halved at most this often for the energy, and for a peak. */
const DEEPEST = 3;
const DEEPEST_AT_PEAK = 1;
/** A cell whose error reaches a summit by less than this share of the worst one's is left alone. */
const LEAST_REACH = 0.02;

export function cellsAfter(halvings: Float64Array): number {
  return halvings.reduce((sum, count) => sum + 2 ** count, 0);
}

/**
 * Aims at the same error in every cell. `squared` is each one's share of the squared relative error, which goes with its
 * volume to the power 1 + 2p / d. So the cells are halved until none is above a level, which is found by bisection.
 */
export function halvingsForEnergy(
  { dimension, order }: Mesh,
  squared: Float64Array,
  target: number,
  mostCells: number,
): Float64Array {
  const goal = Math.max((AIM * target) ** 2, MOST_GAIN ** 2 * squared.reduce((sum, x) => sum + x, 0));
  const rate = 2 * order / dimension;
  const logs = squared.map(Math.log2);
  const counts = new Float64Array(squared.length);
  function plan(level: number): { error: number; cells: number } {
    let error = 0;
    let cells = 0;
    for (let cell = 0; cell < logs.length; cell++) {
      const count = Math.max(0, Math.min(DEEPEST * dimension, Math.ceil((logs[cell] - level) / (1 + rate))));
      counts[cell] = count;
      error += count === 0 ? squared[cell] : squared[cell] * 2 ** (-rate * count);
      cells += 1 << count;
    }
    return { error, cells };
  }
  let high = logs.reduce((most, x) => Math.max(most, x), -Infinity);
  let low = high - 80;
  for (let step = 0; step < 16; step++) {
    const middle = (low + high) / 2;
    const { error, cells } = plan(middle);
    if (error <= goal || cells > mostCells) low = middle;
    else high = middle;
  }
  plan(low);
  return counts;
}

/**
 * Aims at an error bound of `share` of its value at each of the summits. The cells at a summit are halved for that, and
 * those that touch them once less.
 */
export function halvingsForPeaks(
  { landscape }: Survey,
  summits: readonly Summit[],
  share: number,
): Float64Array {
  const { dimension: d, order } = landscape.mesh;
  const counts = new Float64Array(cellCount(landscape.mesh));
  for (const { node, value, errorBound } of summits) {
    const count = Math.min(
      DEEPEST_AT_PEAK * d,
      Math.ceil(d / order * Math.log2(errorBound / (share * value))),
    );
    if (!(count > 0)) continue;
    for (const cell of landscape.cellsAt(node)) {
      counts[cell] = Math.max(counts[cell], count);
      for (const vertex of landscape.nodesOf(cell).subarray(0, d + 1)) {
        for (const other of landscape.cellsAt(vertex)) counts[other] = Math.max(counts[other], count - 1);
      }
    }
  }
  return counts;
}

/**
 * Halves the cells whose error reaches a summit most. That goes with a cell's error times the strain of the summit's Green's
 * function, which falls as distance⁻ᵈ. `squared` is as for the energy.
 */
export function halvingsForReach(
  { landscape: { mesh, nodes }, neighbourhood }: Survey,
  squared: Float64Array,
  { node }: Summit,
): Float64Array {
  const { dimension: d, cells: { nodes: cellNodes, width } } = mesh;
  const summit = nodePoint(mesh, meshNodeOf(nodes, node));
  const reaches = squared.map((error, cell) => {
    if (neighbourhood[cell]) return 0;
    const centre = centreOf(mesh, cellNodes, cell * width, d + 1);
    const from = (point: readonly number[]): number =>
      Math.hypot(...point.map((x, axis) => x - centre[axis]));
    const size = from(nodePoint(mesh, cellNodes[cell * width]));
    const distance = Math.max(size, from(summit));
    return Math.sqrt(error * size ** d) / distance ** d;
  });
  const least = LEAST_REACH * reaches.reduce((most, reach) => Math.max(most, reach), 0);
  return reaches.map((reach) => reach > least ? d : 0);
}

/** For each cell, the most halvings that any of the lists asks for. */
export function largest(lists: readonly (Float64Array | undefined)[]): Float64Array {
  return lists.filter((list) => list !== undefined).reduce((a, b) =>
    a.map((count, cell) => Math.max(count, b[cell]))
  );
}
