/** Steady diffusion of one scalar, −∇ · (k ∇u) = source. */
import { tabulate } from "../../dense.ts";
import type { Kinematics } from "../../fem/body.ts";

export function diffusionKinematics(dimension: number): Kinematics {
  const terms = Array.from({ length: dimension }, (_, axis) => [axis, 0, axis] as const);
  return { unknowns: 1, components: dimension, terms };
}

export function diffusionModuli(dimension: number, conductivity: number): number[][] {
  return tabulate(dimension, dimension, (i, j) => i === j ? conductivity : 0);
}
