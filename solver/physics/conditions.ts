/** What the conditions of every physics have in common. */
import type { Conflict } from "../fem/constraints.ts";
import { nodePoint } from "../mesh/mesh.ts";
import type { Scene } from "../mesh/selection/scene.ts";
import { Selection } from "../mesh/selection/selection.ts";
import { formatPoint } from "../wording.ts";
import type { Condition } from "./problem.ts";

export function selectionOf(scene: Scene, { region, path }: Condition): Selection {
  return new Selection(scene, region, [...path, "region"]);
}

export function warnOfConflicts(
  { mesh, log }: Scene,
  conflicts: readonly Conflict[],
  conditions: readonly Condition[],
): void {
  const nameOf = (owner: number): string =>
    conditions[owner] ? JSON.stringify(conditions[owner].name) : "The axis";
  for (const { node, winner, loser } of conflicts) {
    log.warn(
      `${nameOf(loser)} and ${nameOf(winner)} prescribe different values where they overlap, as at ` +
        `${formatPoint(nodePoint(mesh, node))}. The later one, ${nameOf(winner)}, is used there.`,
    );
  }
}

/** Such as "W/mm²", or nothing if either label is unknown. */
export function perArea(unit = "", length = ""): string {
  return unit && length && `${unit}/${length}²`;
}
