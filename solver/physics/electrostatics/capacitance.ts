/** Maxwell's capacitance matrix: entry (i, j) is the charge on electrode i with j at 1 V and all others at 0. */
import { dot, inverse, tabulate } from "../../dense.ts";
import { DisjointSets } from "../../disjoint_sets.ts";
import { type DirichletByNode, reactionsOf, withValues } from "../../fem/constraints.ts";
import type { SolverContext } from "../../linear/solver.ts";
import type { SolvedDiffusion } from "../diffusion/diffusion.ts";
import { setsLevel } from "../diffusion/field.ts";
import type { Placed } from "../diffusion/placement.ts";
import type { GlobalResult } from "../discrete.ts";

/** Each electrode costs one more solve. */
const MOST_ELECTRODES = 32;

/**
 * The conditions that make up each conductor, by their indices. Those that touch are one conductor: between
 * them the capacitance would grow without bound as the mesh is refined.
 */
function electrodesOf(placed: readonly Placed[], dirichlet: DirichletByNode): number[][] {
  const sets = new DisjointSets(placed.length);
  placed.forEach(({ condition, nodes }, i) => {
    if (!condition.value) return;
    for (const node of nodes) sets.join(i, dirichlet.get(node)?.[0].owner ?? i);
  });
  const conductors = [...placed.keys()].filter((i) => setsLevel(placed[i].condition));
  return [...Map.groupBy(conductors, (i) => sets.find(i)).values()];
}

/** A potential that varies from place to place is no conductor's. */
function areEquipotential(dirichlet: DirichletByNode): boolean {
  const constraints = [...dirichlet.values()].flat();
  const levels = new Map(constraints.map(({ owner, value }) => [owner, value]));
  return constraints.every(({ owner, value }) => value === levels.get(owner));
}

/**
 * Excites each electrode in turn, a fixed one with a volt and a floating one with a charge, so that the one
 * system serves. With V and Q the potentials and charges that come of it, C = Q V⁻¹.
 */
export async function capacitanceOf(
  { field, discrete, system }: SolvedDiffusion,
  context: SolverContext,
): Promise<GlobalResult[]> {
  const { placed, constraints: { dirichlet } } = discrete;
  const electrodes = electrodesOf(placed, dirichlet);
  const count = electrodes.length;
  if (count < 2 || !areEquipotential(dirichlet)) return [];
  if (count > MOST_ELECTRODES) {
    context.log.notice(
      `There are ${count} electrodes. The capacitance matrix is worked out for ${MOST_ELECTRODES} at most.`,
    );
    return [];
  }
  const electrodeOf = placed.map((_, owner) => electrodes.findIndex((owners) => owners.includes(owner)));
  const floatingNodes = electrodes.map(([owner]) =>
    placed[owner].condition.value ? undefined : placed[owner].levelNodes[0]
  );
  const potentials: number[][] = [];
  const charges: number[][] = [];
  for (const [excited, floatingNode] of floatingNodes.entries()) {
    const load = new Float64Array(discrete.load.length);
    const charge = electrodes.map(() => 0);
    if (floatingNode !== undefined) {
      // This much charge gives a potential of the order of a volt.
      charge[excited] = field.conductivities[0];
      load[floatingNode] = charge[excited];
    }
    const volts = withValues(dirichlet, ({ owner }) => Number(electrodeOf[owner] === excited));
    const [{ values, reactions }] = await system.solve([{ load, dirichlet: volts }], context);
    for (const { constraint, size } of reactionsOf(volts, reactions)) {
      charge[electrodeOf[constraint.owner]] += size;
    }
    potentials.push(
      floatingNodes.map((node, i) => node === undefined ? Number(i === excited) : values[node]),
    );
    charges.push(charge);
  }
  const weights = inverse(potentials);
  return [{
    key: "capacitance",
    title: "Capacitance",
    labelsKey: "electrodes",
    labels: electrodes.map((owners) => owners.map((owner) => placed[owner].condition.name).join("+")),
    matrix: tabulate(count, count, (i, j) => dot(weights[j], charges.map((charge) => charge[i]))),
  }];
}
