/** What the conditions of every physics have in common. */
import { type Cause, JUMP } from "../checks/singularities.ts";
import type { Conflict, DirichletByNode } from "../fem/constraints.ts";
import { type Mesh, nodePoint } from "../mesh/mesh.ts";
import { cellsByNode } from "../mesh/topology.ts";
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
  const examples = new Map(conflicts.map((conflict) => [`${conflict.winner} ${conflict.loser}`, conflict]));
  for (const { node, winner, loser } of examples.values()) {
    log.warn(
      `${nameOf(loser)} and ${nameOf(winner)} prescribe different values where they overlap, as at ` +
        `${formatPoint(nodePoint(mesh, node))}. The later one, ${nameOf(winner)}, is used there.`,
    );
  }
}

/** Where the value jumps from one condition's to another's, its gradient is infinite. */
export function jumpsOf(
  { dirichlet, conflicts }: { dirichlet: DirichletByNode; conflicts: readonly Conflict[] },
  mesh: Mesh,
): [number, Cause][] {
  const { starts, items } = cellsByNode(mesh);
  const { nodes, width } = mesh.cells;
  const isBeside = (node: number, owner: number): boolean =>
    items.subarray(starts[node], starts[node + 1]).some((cell) =>
      nodes.subarray(cell * width, (cell + 1) * width).some((other) =>
        other !== node && dirichlet.get(other)?.some((constraint) => constraint.owner === owner)
      )
    );
  return conflicts.filter(({ node, loser }) => isBeside(node, loser)).map(({ node }) => [node, JUMP]);
}

/** Such as "W/mm²", or nothing if either label is unknown. */
export function perArea(unit = "", length = ""): string {
  return unit && length && `${unit}/${length}²`;
}
