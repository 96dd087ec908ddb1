/** Boxes whose sides lie along the axes. */

/** The lowest and the highest corner of a box. */
export type Bounds = readonly [readonly number[], readonly number[]];

/** The longest side of a box. */
export function extentOf([low, high]: Bounds): number {
  return Math.max(...high.map((x, axis) => x - low[axis]));
}
