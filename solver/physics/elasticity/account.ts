/** What each condition puts on an elastic part. */
import { NO_OWNER, reactionsOf } from "../../fem/constraints.ts";
import type { Response } from "../../fem/system.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Account, Action } from "../discrete.ts";
import { extremes } from "../fields.ts";
import type { Problem } from "../problem.ts";
import { describeMass } from "../units.ts";
import { attachedTotals, type Attachments } from "./attachments.ts";
import type { ElasticCondition } from "./field.ts";
import type { Restraint } from "./restraint.ts";
import { Resultant, totalsOf } from "./resultants.ts";
import { addSpringForces } from "./springs.ts";

/** A reaction under this share of the largest total force only stops the part from drifting. */
const NEGLIGIBLE_REACTION = 1e-6;

/** A condition on the mesh. */
export interface Placed extends Attachments {
  readonly condition: ElasticCondition;
  readonly nodes: number;
  readonly actions: readonly Action[];
  /** Of its loads. */
  readonly resultant: Resultant;
}

export function accountOf(
  mesh: Mesh,
  placed: readonly Placed[],
  { constraints, rigidBodies }: Restraint,
  load: Float64Array,
  { values, reactions }: Response,
  { section: { axisymmetric }, units }: Problem,
): Account {
  const resultants = placed.map(({ resultant }) => Resultant.sum(mesh, [resultant]));
  const exerted = [
    ...reactionsOf(constraints.dirichlet, reactions),
    ...rigidBodies.flatMap((body) => body.supportReactions(reactions)),
  ];
  for (const { node, constraint: { direction, owner }, size } of exerted) {
    if (owner !== NO_OWNER) resultants[owner].add(node, direction.map((x) => size * x));
  }
  placed.forEach(({ spring }, i) => spring && addSpringForces(spring, values, resultants[i]));
  // The nodal forces of a thermal strain are in the load, and in no condition.
  const { least, most } = extremes(load);
  const largestLoad = Math.max(Math.abs(load[least]), Math.abs(load[most]));
  const { each, balance } = totalsOf(mesh, resultants, axisymmetric, largestLoad);
  const largest = resultants.reduce((most, { force }) => Math.max(most, ...force.map(Math.abs)), largestLoad);
  return {
    conditions: placed.map(({ condition: { name, loads, mass }, nodes, actions }, i) => {
      const isSum = nodes > 1 && loads.some(({ use }) => use === "each vertex");
      const remarks = [
        isSum && 'the sum over its vertices; "force" sets a total',
        mass !== undefined && `a mass of ${describeMass(mass, units)}`,
      ];
      const remark = remarks.filter(Boolean).join("; ") || undefined;
      return { name, nodes, actions, totals: [...each[i], ...attachedTotals(placed[i], values)], remark };
    }),
    balance,
    remark: axisymmetric ? "over the full ring" : "moments are about the origin",
    negligibleReaction: NEGLIGIBLE_REACTION * largest,
  };
}
