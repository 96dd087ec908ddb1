/** Keeps what regions select on a first mesh, for the meshes that are refined from it. */
import type { Region } from "../geometry/region.ts";
import { SILENT } from "../log.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { selectionOf } from "../physics/conditions.ts";
import { type FieldProblem, fieldsOf, type Problem } from "../physics/problem.ts";

/**
 * Without true curves, new vertices lie on the old cells and a little off the surface that a `where` describes.
 * So the facets that it selects now are marked, and refinement hands the mark down.
 */
export function keepRegions(problem: Problem, mesh: Mesh): { problem: Problem; mesh: Mesh } {
  if (mesh.trueCurves) return { problem, mesh };
  const d = mesh.dimension;
  const nodes = [...mesh.marks[d - 1].nodes];
  const zones = [...mesh.marks[d - 1].zones];
  const names = [...mesh.marks[d - 1].names];
  const kept = new Map<Region, Region>();
  for (const condition of fieldsOf(problem).flatMap(({ conditions }) => conditions)) {
    if (!condition.region.where || kept.has(condition.region)) continue;
    const facets = selectionOf({ mesh, log: SILENT }, condition).boundary();
    const keptZone = names.push([]) - 1;
    for (let i = 0; i < facets.sides.length; i++) {
      nodes.push(...facets.nodes.subarray(i * facets.width, i * facets.width + d));
      zones.push(keptZone);
    }
    kept.set(condition.region, { ...condition.region, keptZone });
  }
  const withKept = (field: FieldProblem): FieldProblem => ({
    ...field,
    conditions: field.conditions.map((condition) => ({
      ...condition,
      region: kept.get(condition.region) ?? condition.region,
    })),
  });
  const marks = mesh.marks.with(d - 1, {
    width: d,
    nodes: Int32Array.from(nodes),
    zones: Int32Array.from(zones),
    names,
  });
  return {
    problem: {
      ...problem,
      field: withKept(problem.field),
      driver: problem.driver && withKept(problem.driver),
    },
    mesh: { ...mesh, marks },
  };
}
