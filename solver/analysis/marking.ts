/** Refines a mesh where the estimated error is, aiming at the same error in every cell. */
import { cellCount, type Mesh } from "../mesh/mesh.ts";
import { bisect } from "../mesh/refine.ts";

/** One round cuts the error by at most this, since the estimate on a coarse mesh misplaces it. */
const MOST_GAIN = 0.4;
/** Aiming a little under the target saves a last round. */
const AIM = 0.92;

/**
 * How often to halve each cell. A cell's squared error goes with its volume to the power 1 + 2p / d, so
 * the cells are halved until none is above a level, which is found by bisection.
 */
function halvings(
  mesh: Mesh,
  order: number,
  squared: Float64Array,
  goal: number,
  mostCells: number,
): Float64Array {
  const rate = 2 * order / mesh.dimension;
  const deepest = 3 * mesh.dimension;
  const logs = squared.map(Math.log2);
  const counts = new Float64Array(squared.length);
  let high = logs.reduce((most, x) => Math.max(most, x), -Infinity);
  let low = high - 80;
  const plan = (level: number): { error: number; cells: number } => {
    let error = 0;
    let cells = 0;
    for (let cell = 0; cell < logs.length; cell++) {
      const count = counts[cell] = Math.max(
        0,
        Math.min(deepest, Math.ceil((logs[cell] - level) / (1 + rate))),
      );
      error += count === 0 ? squared[cell] : squared[cell] * 2 ** (-rate * count);
      cells += 1 << count;
    }
    return { error, cells };
  };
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
 * One round of refinement of a quadratic mesh, for elements of `order`. `squared` is each cell's share of
 * the squared relative error. The cells grow in number by about `growth` at the most.
 */
export function refineTowards(
  mesh: Mesh,
  order: number,
  squared: Float64Array,
  target: number,
  growth: number,
): Mesh {
  const error = Math.sqrt(squared.reduce((sum, x) => sum + x, 0));
  const goal = Math.max(AIM * target, MOST_GAIN * error) ** 2;
  // Keeping the mesh conforming adds about half as many cells again.
  let counts = halvings(mesh, order, squared, goal, cellCount(mesh) * (1 + (growth - 1) / 1.6));
  const mostCells = growth * cellCount(mesh);
  for (let pass = 0; counts.some((count) => count > 0); pass++) {
    const before = counts;
    const { mesh: finer, parents } = bisect(mesh, (cell) => before[cell] > 0);
    if (pass > 0 && cellCount(finer) > mostCells) break;
    const children = new Int32Array(before.length);
    for (const parent of parents) children[parent]++;
    counts = Float64Array.from(parents, (parent) => Math.round(before[parent] - Math.log2(children[parent])));
    mesh = finer;
  }
  return mesh;
}
