/** The single unknowns that `pin_translation` and `fix_periodic_pair_*` fix at zero. */
import { refusal } from "../../solver/errors.ts";
import { EVERYWHERE } from "../../solver/geometry/region.ts";
import type { Mesh } from "../../solver/mesh/mesh.ts";
import { faceNodes, twinsAcross } from "../../solver/mesh/periodic.ts";
import { boundaryMask } from "../../solver/mesh/pieces.ts";
import type { ElasticCondition } from "../../solver/physics/elasticity/field.ts";
import { REACH } from "./regions.ts";
import type { ConditionsFile } from "./schema.ts";

const AXES = ["x", "y", "z"] as const;

function pin(key: string, axis: number, nodes: readonly number[]): ElasticCondition {
  return {
    name: "a pin",
    path: [key],
    region: { ...EVERYWHERE, listed: { nodes: Int32Array.from(nodes) } },
    displacement: AXES.map((_, other) => other === axis ? () => 0 : undefined).slice(0, axis + 1),
    loads: [],
  };
}

/** The first node on the face of least `letter` that has a twin on the opposite face, and that twin. */
function periodicPair(mesh: Mesh, key: string, letter: string): number[] {
  const across = "xyz".indexOf(letter);
  const [low, high] = across < mesh.dimension ? faceNodes(mesh, across, REACH) : [[], []];
  const twins = twinsAcross(mesh, across, low, high, REACH);
  const first = twins.findIndex((twin) => twin !== undefined);
  if (first >= 0) return [low[first], twins[first]!];
  throw refusal(
    [key],
    `no node on the face of least ${letter} has a twin on the opposite face. Name another axis.`,
  );
}

export function pinsOf(file: ConditionsFile, mesh: Mesh): ElasticCondition[] {
  const outer = boundaryMask(mesh);
  return AXES.slice(0, mesh.dimension).flatMap((letter, axis) => {
    const key = `fix_periodic_pair_${letter}` as const;
    const across = file[key];
    const lowest = file.pin_translation?.includes(letter) &&
      faceNodes(mesh, axis, 0)[0].find((node) => outer[node]);
    return [
      ...typeof lowest === "number" ? [pin("pin_translation", axis, [lowest])] : [],
      ...across ? [pin(key, axis, periodicPair(mesh, key, across))] : [],
    ];
  });
}
