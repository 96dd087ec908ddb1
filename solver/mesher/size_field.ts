/** An element size that is small in some places, and grows steadily with the distance from them. */
import type { Bounds } from "../geometry/bounds.ts";

/** Within `radius` of `centre`, edges are to be `size` long. In the plane, the centre has two coordinates. */
export interface SizeBall {
  readonly centre: ArrayLike<number>;
  readonly radius: number;
  readonly size: number;
}

/** Outside a ball, the size grows by this much per unit of distance: neighbours differ by about a third. */
export const SIZE_GRADE = 0.3;
const BALLS_PER_LEAF = 8;

/** A node of a k-d tree: a box around some balls, and the least of their sizes. */
interface Branch {
  readonly bounds: Bounds;
  readonly least: number;
  readonly balls: readonly SizeBall[];
  readonly halves?: readonly [Branch, Branch];
}

function branchOf(balls: readonly SizeBall[]): Branch {
  const low = Array.from(balls[0].centre, () => Infinity);
  const high = low.map(() => -Infinity);
  let least = Infinity;
  for (const { centre, radius, size } of balls) {
    for (let axis = 0; axis < low.length; axis++) {
      low[axis] = Math.min(low[axis], centre[axis] - radius);
      high[axis] = Math.max(high[axis], centre[axis] + radius);
    }
    least = Math.min(least, size);
  }
  if (balls.length <= BALLS_PER_LEAF) return { bounds: [low, high], least, balls };
  const sides = high.map((x, axis) => x - low[axis]);
  const longest = sides.indexOf(Math.max(...sides));
  const sorted = balls.toSorted((a, b) => a.centre[longest] - b.centre[longest]);
  const middle = sorted.length >> 1;
  const halves = [branchOf(sorted.slice(0, middle)), branchOf(sorted.slice(middle))] as const;
  return { bounds: [low, high], least, balls: [], halves };
}

/** No ball of the branch gives a smaller size than this at the point. */
function lowerBound({ bounds: [low, high], least }: Branch, point: ArrayLike<number>): number {
  let squared = 0;
  for (let axis = 0; axis < low.length; axis++) {
    squared += Math.max(0, low[axis] - point[axis], point[axis] - high[axis]) ** 2;
  }
  return least + SIZE_GRADE * Math.sqrt(squared);
}

function leastSize(branch: Branch, point: ArrayLike<number>, ceiling: number): number {
  let best = ceiling;
  for (const { centre, radius, size } of branch.balls) {
    let squared = 0;
    for (let axis = 0; axis < centre.length; axis++) squared += (point[axis] - centre[axis]) ** 2;
    best = Math.min(best, size + SIZE_GRADE * Math.max(0, Math.sqrt(squared) - radius));
  }
  if (!branch.halves) return best;
  const bounds = [lowerBound(branch.halves[0], point), lowerBound(branch.halves[1], point)];
  const nearer = Number(bounds[1] < bounds[0]);
  if (bounds[nearer] < best) best = leastSize(branch.halves[nearer], point, best);
  return bounds[1 - nearer] < best ? leastSize(branch.halves[1 - nearer], point, best) : best;
}

/** size(x) = min over the balls of size + SIZE_GRADE · (the distance from x to the ball). */
export class SizeField {
  readonly #root: Branch;

  /** There is at least one ball. */
  constructor(readonly balls: readonly SizeBall[]) {
    this.#root = branchOf(balls);
  }

  /** The smallest size anywhere. */
  get least(): number {
    return this.#root.least;
  }

  /** The field in other coordinates: (x − origin) / unit. */
  inUnits(origin: readonly number[], unit: number): SizeField {
    return new SizeField(this.balls.map(({ centre, radius, size }) => ({
      centre: Array.from(centre, (x, axis) => (x - origin[axis]) / unit),
      radius: radius / unit,
      size: size / unit,
    })));
  }

  /** The field with each ball's size times `factor`. */
  coarsened(factor: number): SizeField {
    return new SizeField(this.balls.map((ball) => ({ ...ball, size: factor * ball.size })));
  }

  /** The size at a point, or `ceiling` if that is less. */
  at(point: ArrayLike<number>, ceiling = Infinity): number {
    return leastSize(this.#root, point, ceiling);
  }
}
