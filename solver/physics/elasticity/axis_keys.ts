/** Targets that have a key for each axis: ux, uy, uz and fx, fy, fz. */
import { refusal } from "../../errors.ts";
import { type Located, optionalSpatial } from "../keys.ts";
import type { ModelKeys } from "../problem.ts";
import type { Components } from "./regions.ts";

/** Nothing, if none of the keys is given. */
export function readByAxis(
  targets: Located,
  letter: string,
  { dimension, values }: ModelKeys,
): Components | undefined {
  if (dimension === 2 && targets.keys[`${letter}z`]) {
    throw refusal([...targets.path, `${letter}z`], "the part is 2D, and has no z axis. Remove this key.");
  }
  const components = [..."xyz".slice(0, dimension)].map((axis) =>
    optionalSpatial(targets, letter + axis, values)
  );
  return components.some(Boolean) ? components : undefined;
}
