/** Quadrature rules on the simplex of any dimension. */
import { symmetricEigen, tabulate } from "../dense.ts";

/** Points in barycentric coordinates, with weights that add up to 1. */
export interface Rule {
  readonly points: readonly (readonly number[])[];
  readonly weights: readonly number[];
}

/** Gauss–Jacobi on [0, 1] for the weight (1 − t)^power, from its three-term recurrence (Golub and Welsch). */
function gaussJacobi(count: number, power: number): { t: number; weight: number }[] {
  const { values, vectors } = symmetricEigen(tabulate(count, count, (i, j) => {
    const k = Math.max(i, j);
    const m = 2 * k + power;
    if (i === j) return power === 0 ? 0 : -power * power / (m * (m + 2));
    return Math.abs(i - j) === 1 ? 2 * k * (k + power) / (m * Math.sqrt(m * m - 1)) : 0;
  }));
  return values.map((x, i) => ({ t: (x + 1) / 2, weight: vectors[i][0] ** 2 }));
}

/** A rule that is exact for polynomials up to `degree`. */
export function quadrature(dimension: number, degree: number): Rule {
  const corners = dimension + 1;
  if (degree <= 1 || dimension === 0) return { points: [Array(corners).fill(1 / corners)], weights: [1] };
  if (degree === 2) {
    const far = (1 - 1 / Math.sqrt(corners + 1)) / corners;
    const points = tabulate(corners, corners, (i, j) => i === j ? 1 - dimension * far : far);
    return { points, weights: points.map(() => 1 / corners) };
  }
  // Stroud's conical product: the simplex is swept by shrinking copies of its base.
  const base = quadrature(dimension - 1, degree);
  const sweep = gaussJacobi(Math.ceil((degree + 1) / 2), dimension - 1);
  return {
    points: sweep.flatMap(({ t }) => base.points.map((point) => [...point.map((x) => x * (1 - t)), t])),
    weights: sweep.flatMap(({ weight }) => base.weights.map((other) => weight * other)),
  };
}
