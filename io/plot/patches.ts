/** The triangles of a picture, flat or quadratic, and a walk over them in flat pieces. */

/** Triangles on the screen, carrying a field. */
export interface Patches {
  /** Per node: x to the right, y downwards and z towards the viewer, all in pixels. */
  readonly screen: Float32Array;
  /** Nodes per triangle: 3, or 6 with the mid-side nodes last. */
  readonly width: number;
  readonly nodes: Int32Array;
  readonly values: Float64Array;
  /** Shaped like `nodes`: where each one's value is. Without it, the values themselves are shaped so. */
  readonly valueIndex?: Int32Array;
}

/** Receives a flat triangle whose corners start at `a`, `b` and `c` in `corners`, as x, y, z and the value. */
export type TriangleVisitor = (corners: Float64Array, a: number, b: number, c: number) => void;

/** A corner is x, y, z, the value, and its coordinates ξ and η in the reference triangle. */
const CORNER = 6;
/** Quadratic triangles are cut until no edge is longer than this, in pixels. */
const LONGEST_EDGE = 4;
/** Two cuts halve a triangle, so this many bring one of 4,000 pixels down to `LONGEST_EDGE`. */
const MOST_CUTS = 22;

function squaredLength(corners: Float64Array, a: number, b: number): number {
  const dx = corners[a] - corners[b];
  const dy = corners[a + 1] - corners[b + 1];
  return dx * dx + dy * dy;
}

/** Makes a corner at `at`, halfway from `a` to `b` on the patch whose six nodes are the first corners. */
function bisect(corners: Float64Array, a: number, b: number, at: number): void {
  const xi = corners[at + 4] = (corners[a + 4] + corners[b + 4]) / 2;
  const eta = corners[at + 5] = (corners[a + 5] + corners[b + 5]) / 2;
  const rest = 1 - xi - eta;
  for (let k = 0; k < 4; k++) {
    corners[at + k] = rest * (2 * rest - 1) * corners[k] + xi * (2 * xi - 1) * corners[CORNER + k] +
      eta * (2 * eta - 1) * corners[2 * CORNER + k] +
      4 * (rest * xi * corners[3 * CORNER + k] + xi * eta * corners[4 * CORNER + k] +
          eta * rest * corners[5 * CORNER + k]);
  }
}

/** Longest-edge bisection. Whether an edge is cut depends on that edge alone, so neighbours leave no crack. */
function cut(
  corners: Float64Array,
  a: number,
  b: number,
  c: number,
  free: number,
  visit: TriangleVisitor,
): void {
  const ab = squaredLength(corners, a, b);
  const bc = squaredLength(corners, b, c);
  const ca = squaredLength(corners, c, a);
  const longest = Math.max(ab, bc, ca);
  if (!(longest > LONGEST_EDGE ** 2) || free === corners.length) return visit(corners, a, b, c);
  const from = longest === ab ? a : longest === bc ? b : c;
  const to = longest === ab ? b : longest === bc ? c : a;
  const opposite = a + b + c - from - to;
  bisect(corners, from, to, free);
  cut(corners, from, free, opposite, free + CORNER, visit);
  cut(corners, free, to, opposite, free + CORNER, visit);
}

/** Whether a quadratic patch can reach one of the `levels`. It overshoots its nodes by a third of their range at most. */
function mayReach(corners: Float64Array, levels: readonly number[]): boolean {
  let low = Infinity;
  let high = -Infinity;
  for (let at = 3; at < 6 * CORNER; at += CORNER) {
    low = Math.min(low, corners[at]);
    high = Math.max(high, corners[at]);
  }
  const overshoot = (high - low) / 3;
  for (const level of levels) if (level >= low - overshoot && level <= high + overshoot) return true;
  return false;
}

/** Given `levels`, it may pass over triangles whose values reach none of them. */
export function forEachTriangle(patches: Patches, visit: TriangleVisitor, levels?: readonly number[]): void {
  const { screen, width, nodes, values, valueIndex } = patches;
  const corners = new Float64Array(CORNER * (6 + MOST_CUTS));
  corners[CORNER + 4] = corners[2 * CORNER + 5] = 1;
  for (let first = 0; first < nodes.length; first += width) {
    for (let k = 0, at = 0; k < width; k++, at += CORNER) {
      const node = 3 * nodes[first + k];
      corners[at] = screen[node];
      corners[at + 1] = screen[node + 1];
      corners[at + 2] = screen[node + 2];
      corners[at + 3] = values[valueIndex ? valueIndex[first + k] : first + k];
    }
    if (width === 3) visit(corners, 0, CORNER, 2 * CORNER);
    else if (!levels || mayReach(corners, levels)) cut(corners, 0, CORNER, 2 * CORNER, 6 * CORNER, visit);
  }
}
