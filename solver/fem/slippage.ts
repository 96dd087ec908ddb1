/**
 * A cylinder, a cone or a sphere can slide in itself. The normals of a mesh of one are a little off, and as constraints
 * they would grip. This finds the rigid motions that a face allows within the error of its normals (Gelfand and
 * Guibas's slippage analysis), and turns the normals until they allow those exactly.
 */
import { cholesky, dot, inverse, symmetricEigen, tabulate, times } from "../dense.ts";
import { modeCount, modesAt } from "./rigid_modes.ts";

/** A point of a face. */
export interface Tangency {
  readonly point: readonly number[];
  readonly normal: readonly number[];
}

/** A face whose normals spread by less than this many times their error may as well be flat. */
const LEAST_SPREAD = 4;
/** The weight of a normal as it was, which decides only where the motions leave a choice. */
const TIE_BREAK = 1e-6;
/** How often the motions are refitted. No normal counts as better than this share of the mean miss. */
const REFITS = 6;
const LEAST_MISS = 0.02;

function mean(vectors: readonly (readonly number[])[]): number[] {
  return vectors[0].map((_, axis) => vectors.reduce((sum, vector) => sum + vector[axis], 0) / vectors.length);
}

/** The root mean square of the distances from `centre`. */
function spreadOf(vectors: readonly (readonly number[])[], centre: readonly number[]): number {
  const squares = vectors.map((vector) => vector.reduce((sum, x, axis) => sum + (x - centre[axis]) ** 2, 0));
  return Math.sqrt(squares.reduce((sum, x) => sum + x) / vectors.length);
}

/** Motions that are orthonormal over the face, as combinations of the modes. `modes` has their vectors at each point. */
function orthonormalMotions(modes: readonly number[][][]): number[][] | undefined {
  const count = modes[0].length;
  const gram = Float64Array.from(
    tabulate(count, count, (i, j) => modes.reduce((sum, at) => sum + dot(at[i], at[j]), 0)).flat(),
  );
  if (cholesky(gram, count, 1e-12) > 0) return undefined;
  return inverse(tabulate(count, count, (i, j) => j <= i ? gram[i * count + j] : 0));
}

/**
 * The combinations v of the modes with Σ (n · v)² ≤ `error`² Σ |v|². Most normals are all but exact and a few are not, so
 * the motions are then refitted with less weight on those that disagree.
 */
function slidingMotions(
  modes: readonly number[][][],
  normals: readonly (readonly number[])[],
  error: number,
): number[][] {
  const basis = orthonormalMotions(modes);
  if (!basis) return [];
  // How far each of the basis moves each point along its normal.
  const lifts = modes.map((atPoint, k) => times(basis, times(atPoint, normals[k])));
  const fit = (weights: readonly number[]): ReturnType<typeof symmetricEigen> =>
    symmetricEigen(
      tabulate(basis.length, basis.length, (i, j) =>
        lifts.reduce((sum, lift, k) =>
          sum + weights[k] * lift[i] * lift[j], 0)),
    );
  const { values, vectors } = fit(lifts.map(() => 1));
  let sliding = vectors.filter((_, k) => values[k] <= error ** 2);
  for (let pass = 0; pass < REFITS && sliding.length > 0; pass++) {
    const misses = lifts.map((lift) => Math.hypot(...times(sliding, lift)));
    const floor = LEAST_MISS * misses.reduce((sum, miss) => sum + miss / misses.length, Number.EPSILON);
    sliding = fit(misses.map((miss) => 1 / Math.max(miss, floor))).vectors.slice(0, sliding.length);
  }
  return sliding.map((vector) =>
    vector.map((_, j) => vector.reduce((sum, x, i) => sum + x * basis[i][j], 0))
  );
}

/** The direction that is most nearly square to all the velocities, and near `normal`. */
function squareTo(velocities: readonly number[][], normal: readonly number[]): number[] {
  const d = normal.length;
  const { vectors: [best] } = symmetricEigen(
    tabulate(
      d,
      d,
      (i, j) => velocities.reduce((sum, v) => sum + v[i] * v[j], -TIE_BREAK * normal[i] * normal[j]),
    ),
  );
  return best.map((x) => Math.sign(dot(best, normal)) * x);
}

/** The normals that let a face slide in itself, if it does so to within `error`, the sine of a normal's. */
export function slidingNormals(face: readonly Tangency[], error: number): number[][] | undefined {
  const points = face.map(({ point }) => point);
  const normals = face.map(({ normal }) => normal);
  const d = normals[0].length;
  if (face.length < modeCount(d) || spreadOf(normals, mean(normals)) < LEAST_SPREAD * error) return undefined;
  const centre = mean(points);
  const scale = spreadOf(points, centre);
  const modes = points.map((point) => modesAt(d, point.map((x, axis) => (x - centre[axis]) / scale)));
  const motions = slidingMotions(modes, normals, error);
  if (motions.length === 0) return undefined;
  return modes.map((atPoint, k) => {
    // Each motion has a mean square of 1.
    const velocities = motions.map((motion) =>
      normals[k].map((_, axis) =>
        Math.sqrt(face.length) * motion.reduce((sum, x, m) => sum + x * atPoint[m][axis], 0)
      )
    );
    return squareTo(velocities, normals[k]);
  });
}
