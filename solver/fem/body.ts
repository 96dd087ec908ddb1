/** A mesh with a linear law on it: all that the assembler needs to know. */
import { tabulate } from "../dense.ts";
import type { Mesh } from "../mesh/mesh.ts";

/**
 * How strain follows from the unknowns. For diffusion, "strain" is the field's gradient, and "stress" is
 * the conductivity times that.
 */
export interface Kinematics {
  /** Unknowns per node. */
  readonly unknowns: number;
  /** Components of strain and of stress. */
  readonly components: number;
  /**
   * Each term adds one derivative of one unknown to one component: [component, unknown, derivative].
   * Derivative 2 of a plane mesh is the value over the radius, which gives the hoop strain.
   */
  readonly terms: readonly (readonly [number, number, number])[];
}

/** What gives a plane mesh its volume. */
export interface Section {
  readonly thickness: number;
  /** If so, x is the radius, and every integral is over the full ring. */
  readonly axisymmetric: boolean;
}

export const UNIT_SECTION: Section = { thickness: 1, axisymmetric: false };

/** The part of the bulk modulus that acts only on the mean dilatation of each cell. */
export interface MeanDilatation {
  /** 1 for each component that is a normal strain. */
  readonly normal: readonly number[];
  /** For each material. */
  readonly excess: Float64Array;
  /** For each material, the share of the bulk modulus that is left to act point by point. */
  readonly pointwise: Float64Array;
}

export interface Body {
  readonly mesh: Mesh;
  readonly section: Section;
  readonly kinematics: Kinematics;
  /** Each cell's material. */
  readonly materials: Int32Array;
  /** For each material, the symmetric matrix from strain to stress. */
  readonly moduli: Float64Array;
  readonly meanDilatation?: MeanDilatation;
}

export function materialCount({ moduli, kinematics }: Body): number {
  return moduli.length / kinematics.components ** 2;
}

/** One material's matrix from strain to stress. */
export function moduliOf({ moduli, kinematics: { components: size } }: Body, material: number): number[][] {
  return tabulate(size, size, (s, t) => moduli[(material * size + s) * size + t]);
}

/** A stress that is there without strain, such as heat causes: stress = moduli · strain − amount · unit. */
export interface Prestress {
  /** One stress for each material. */
  readonly unit: Float64Array;
  /** The amount at each entry of the mesh's `cells.nodes`; 1 throughout if absent. */
  readonly amounts?: Float64Array;
}

/** A quantity that may vary from place to place. The point always has three coordinates. */
export interface Spatial {
  (point: ArrayLike<number>): number;
  /** Whether it is known to be the same everywhere. */
  readonly isUniform?: boolean;
}
