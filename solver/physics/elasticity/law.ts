/** Linear elasticity. Matrices are in Voigt's order, and act on engineering strain, whose shears are doubled. */
import type { Kinematics } from "../../fem/body.ts";
import { cholesky, inverse, type Matrix, tabulate } from "../../dense.ts";
import type { Idealization } from "../problem.ts";

/** The two axes of each component, in the order that each idealization keeps them. */
export function componentAxes(idealization: Idealization): (readonly [number, number])[] {
  if (idealization === "solid") return [[0, 0], [1, 1], [2, 2], [1, 2], [0, 2], [0, 1]];
  return idealization === "plane_stress" ? [[0, 0], [1, 1], [0, 1]] : [[0, 0], [1, 1], [0, 1], [2, 2]];
}

export function elasticKinematics(idealization: Idealization): Kinematics {
  const axes = componentAxes(idealization);
  const terms = axes.flatMap(([i, j], s): [number, number, number][] => {
    if (i === 2 && idealization !== "solid") return idealization === "axisymmetric" ? [[s, 0, 2]] : [];
    return i === j ? [[s, i, i]] : [[s, i, j], [s, j, i]];
  });
  return { unknowns: idealization === "solid" ? 3 : 2, components: axes.length, terms };
}

/**
 * Moduli along x, y and z; Poisson's ratios νᵢⱼ = −εⱼ / εᵢ under stress i, for yz, zx and xy; shear moduli
 * in the same planes. With two moduli, one ratio and one shear modulus, it is the compliance in plane stress.
 */
export function orthotropicCompliance(
  young: readonly number[],
  poisson: readonly number[],
  shear: readonly number[],
): number[][] {
  const diagonal = [...young, ...shear];
  const planes = young.length === 2 ? [[0, 1]] : [[1, 2], [2, 0], [0, 1]];
  const compliance = tabulate(diagonal.length, diagonal.length, (i, j) => i === j ? 1 / diagonal[i] : 0);
  planes.forEach(([i, j], plane) => compliance[i][j] = compliance[j][i] = -poisson[plane] / young[i]);
  return compliance;
}

/** In plane stress it is 3 × 3, and only there can it be incompressible, since the part can thin out. */
export function isotropicCompliance(young: number, poisson: number, planeStress = false): number[][] {
  const shear = young / (2 + 2 * poisson);
  return planeStress
    ? orthotropicCompliance([young, young], [poisson], [shear])
    : orthotropicCompliance([young, young, young], [poisson, poisson, poisson], [shear, shear, shear]);
}

export function isPositiveDefinite(matrix: Matrix): boolean {
  const entries = Float64Array.from(matrix.flat());
  return entries.every(Number.isFinite) && cholesky(entries, matrix.length, 1e-12) === 0;
}

/** The stiffness under an idealization, from a 6 × 6 compliance, or in plane stress from a 3 × 3 one. */
export function elasticModuli(compliance: Matrix, idealization: Idealization): number[][] {
  const part = (matrix: Matrix, kept: readonly number[]): number[][] =>
    kept.map((i) => kept.map((j) => matrix[i][j]));
  if (idealization === "solid" || compliance.length === 3) return inverse(compliance);
  return idealization === "plane_stress"
    ? inverse(part(compliance, [0, 1, 5]))
    : part(inverse(compliance), [0, 1, 5, 2]);
}
