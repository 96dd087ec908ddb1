/** What can be read off an elasticity tensor, given as a stiffness of 3 × 3 or 6 × 6 in Voigt's order. */
import { dot, inverse, type Matrix, symmetricEigen, tabulate, times } from "../../dense.ts";
import { componentAxes } from "./law.ts";

export function axesOfTensor(dimension: number): (readonly [number, number])[] {
  return componentAxes(dimension === 2 ? "plane_stress" : "solid");
}

/** C′ᵢⱼₖₗ = Mᵢₐ Mⱼᵦ Mₖᵧ Mₗᵨ Cₐᵦᵧᵨ. */
export function transformed(stiffness: Matrix, m: Matrix): number[][] {
  const axes = axesOfTensor(m.length);
  const bond = axes.map(([i, j]) =>
    axes.map(([a, b]) => m[i][a] * m[j][b] + (a === b ? 0 : m[i][b] * m[j][a]))
  );
  return bond.map((left) => bond.map((right) => dot(left, times(stiffness, right))));
}

export interface EngineeringConstants {
  /** The plain Sᵢⱼₖₗ: the inverse of the stiffness, with its shear rows and columns halved. */
  readonly compliance: Matrix;
  readonly young: readonly number[];
  /** In the planes yz, zx and xy; in 2D, xy alone. */
  readonly shear: readonly number[];
  /** "xy" is −εy / εx under a stress along x. */
  readonly poisson: Readonly<Record<string, number>>;
  /** The shear moduli over those of an isotropic material with the mean Young's modulus and Poisson's ratio. */
  readonly anisotropy: number;
}

const mean = (values: readonly number[]): number => values.reduce((sum, x) => sum + x) / values.length;

export function engineeringConstants(stiffness: Matrix): EngineeringConstants {
  const d = stiffness.length === 3 ? 2 : 3;
  const flexibility = inverse(stiffness);
  const moduli = flexibility.map((row, i) => 1 / row[i]);
  const pairs = d === 2 ? [[1, 0]] : [[1, 0], [2, 0], [2, 1]];
  const ratio = ([i, j]: number[]): number => -flexibility[i][j] * moduli[i];
  const young = moduli.slice(0, d);
  const shear = moduli.slice(d);
  const half = (i: number): number => i < d ? 1 : 0.5;
  return {
    compliance: flexibility.map((row, i) => row.map((entry, j) => entry * half(i) * half(j))),
    young,
    shear,
    poisson: Object.fromEntries(
      [...pairs, ...pairs.map((pair) => pair.toReversed())].map((pair) => [
        pair.map((axis) => "xyz"[axis]).join(""),
        ratio(pair),
      ]),
    ),
    anisotropy: mean(shear) * 2 * (1 + mean(pairs.map(ratio))) / mean(young),
  };
}

/** The eigenvalues of the tensor itself, rising, and their unit strains with tensor shears. */
export function eigenstrains(stiffness: Matrix): { values: number[]; strains: number[][] } {
  const size = stiffness.length;
  const weight = (i: number): number => i < (size === 3 ? 2 : 3) ? 1 : Math.SQRT2;
  const { values, vectors } = symmetricEigen(
    tabulate(size, size, (i, j) => stiffness[i][j] * weight(i) * weight(j)),
  );
  return { values, strains: vectors.map((vector) => vector.map((x, i) => x / weight(i))) };
}

/** Young's modulus of a sheet at `count` equal angles from the x axis. */
export function youngByDirection(stiffness: Matrix, count: number): number[] {
  const flexibility = inverse(stiffness);
  return Array.from({ length: count }, (_, k) => {
    const cos = Math.cos(2 * Math.PI * k / count);
    const sin = Math.sin(2 * Math.PI * k / count);
    const stress = [cos * cos, sin * sin, cos * sin];
    return 1 / dot(stress, times(flexibility, stress));
  });
}
