/** How often to halve each cell, so that the error in energy and that of the peak come down to a target. */
import { cellCount, type Mesh } from "../mesh/mesh.ts";
import type { Summit, Survey } from "./peaks.ts";

/** One round cuts the error by at most this, since the estimate on a coarse mesh misplaces it. */
const MOST_GAIN = 0.4;
/** Aiming a little under the target saves a last round. */
const AIM = 0.92;
/** In one round, a cell's size is halved at most this often for the energy, and for a peak. */
const DEEPEST = 3;
const DEEPEST_AT_PEAK = 1;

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
