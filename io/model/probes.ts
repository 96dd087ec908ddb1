/** The probes of a model file, as the solver takes them. */
import type { Probe } from "../../solver/physics/problem.ts";
import { entriesOf, type ModelSource } from "./source.ts";
import type { Values } from "./values.ts";

const DEFAULT_POINTS = 50;
const MAX_POINTS = 10_000;

export function probesOf(source: ModelSource, values: Values, dimension: number): Probe[] {
  return entriesOf(source, "probes", source.file.probes).map(([name, probe]) => {
    const path = ["probes", name];
    if (Array.isArray(probe)) return { name, points: [values.vector(probe, dimension, path)] };
    const from = values.vector(probe.from, dimension, [...path, "from"]);
    const to = values.vector(probe.to, dimension, [...path, "to"]);
    const length = values.checked(
      probe.points ?? DEFAULT_POINTS,
      [...path, "points"],
      (count) => Number.isInteger(count) && count >= 2 && count <= MAX_POINTS,
      `a whole number from 2 to ${MAX_POINTS}`,
    );
    const points = Array.from(
      { length },
      (_, k) => from.map((x, axis) => x + (to[axis] - x) * k / (length - 1)),
    );
    return { name, points };
  });
}
