/** Finds where a line crosses a set of triangles in space, by a bounding volume hierarchy. */

/** Three corners, of three coordinates each. */
export type Triangle = readonly (readonly number[])[];

export interface Crossing {
  readonly triangle: number;
  /** Along the line's direction, in units of its length. It is negative behind the origin. */
  readonly distance: number;
}

interface Branch {
  readonly low: readonly number[];
  readonly high: readonly number[];
  readonly triangles: readonly number[];
  readonly halves: readonly Branch[];
}

const TRIANGLES_PER_LEAF = 6;

function branchOf(all: readonly Triangle[], triangles: readonly number[]): Branch {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (const triangle of triangles) {
    for (const corner of all[triangle]) {
      for (let axis = 0; axis < 3; axis++) {
        low[axis] = Math.min(low[axis], corner[axis]);
        high[axis] = Math.max(high[axis], corner[axis]);
      }
    }
  }
  if (triangles.length <= TRIANGLES_PER_LEAF) return { low, high, triangles, halves: [] };
  const sides = high.map((x, axis) => x - low[axis]);
  const axis = sides.indexOf(Math.max(...sides));
  const place = (triangle: number): number =>
    all[triangle][0][axis] + all[triangle][1][axis] + all[triangle][2][axis];
  const sorted = triangles.toSorted((a, b) => place(a) - place(b));
  const middle = sorted.length >> 1;
  const halves = [branchOf(all, sorted.slice(0, middle)), branchOf(all, sorted.slice(middle))];
  return { low, high, triangles: [], halves };
}

function meetsBox({ low, high }: Branch, origin: readonly number[], direction: readonly number[]): boolean {
  let entry = -Infinity;
  let exit = Infinity;
  for (let axis = 0; axis < 3; axis++) {
    if (direction[axis] === 0) {
      if (origin[axis] < low[axis] || origin[axis] > high[axis]) return false;
      continue;
    }
    const toLow = (low[axis] - origin[axis]) / direction[axis];
    const toHigh = (high[axis] - origin[axis]) / direction[axis];
    entry = Math.max(entry, Math.min(toLow, toHigh));
    exit = Math.min(exit, Math.max(toLow, toHigh));
  }
  return entry <= exit;
}

/** (b − a) · (u × v) */
function tripleProduct(
  a: readonly number[],
  b: readonly number[],
  u: readonly number[],
  v: readonly number[],
): number {
  return (b[0] - a[0]) * (u[1] * v[2] - u[2] * v[1]) + (b[1] - a[1]) * (u[2] * v[0] - u[0] * v[2]) +
    (b[2] - a[2]) * (u[0] * v[1] - u[1] * v[0]);
}

/** Solves origin + distance · direction = a + u (b − a) + v (c − a) by Cramer's rule. */
function distanceTo(
  [a, b, c]: Triangle,
  origin: readonly number[],
  direction: readonly number[],
): number | undefined {
  const first = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
  const second = [c[0] - a[0], c[1] - a[1], c[2] - a[2]];
  const determinant = tripleProduct(a, b, direction, second);
  const u = tripleProduct(a, origin, direction, second) / determinant;
  const v = tripleProduct(a, origin, first, direction) / determinant;
  return u >= 0 && v >= 0 && u + v <= 1 ? tripleProduct(a, origin, first, second) / determinant : undefined;
}

export class TriangleTree {
  readonly #root: Branch;

  constructor(readonly triangles: readonly Triangle[]) {
    this.#root = branchOf(triangles, Array.from(triangles.keys()));
  }

  /** The length of the diagonal of the triangles' box. */
  get diagonal(): number {
    const { low, high } = this.#root;
    return Math.hypot(...high.map((x, axis) => x - low[axis]));
  }

  /** On both sides of the origin, in no order. */
  crossings(origin: readonly number[], direction: readonly number[]): Crossing[] {
    const found: Crossing[] = [];
    const pending = [this.#root];
    for (let branch = pending.pop(); branch; branch = pending.pop()) {
      if (!meetsBox(branch, origin, direction)) continue;
      pending.push(...branch.halves);
      for (const triangle of branch.triangles) {
        const distance = distanceTo(this.triangles[triangle], origin, direction);
        if (distance !== undefined) found.push({ triangle, distance });
      }
    }
    return found;
  }
}
