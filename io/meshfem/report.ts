/** What `simulate` prints of a solution, as MeshFEM and its post-processor would. */
import type { Frame, Result } from "../../solver/analysis/result.ts";
import { centreOf, type Mesh, nodePoint } from "../../solver/mesh/mesh.ts";
import { boundaryOf } from "../../solver/mesh/topology.ts";
import { extremes } from "../../solver/physics/fields.ts";
import { formatNumber, formatPoint } from "../../solver/wording.ts";
import type { Line } from "../results/layout.ts";
import { cellFields } from "../results/tables.ts";

/** K u. */
export function internalForces({ load, reactions }: Frame): Float64Array {
  return load.map((force, i) => force + reactions[i]);
}

/** The sums of K u over each region, and as region 0, over the rest of the boundary. A node counts to its last region. */
export function regionForces(
  mesh: Mesh,
  regions: readonly Int32Array[],
  frame: Frame,
  tolerance: number,
): string[] {
  const d = mesh.dimension;
  const internal = internalForces(frame);
  const all = [boundaryOf(mesh).nodes, ...regions];
  const regionOf = new Map(all.flatMap((nodes, region) => Array.from(nodes, (node) => [node, region])));
  const sums = all.map(() => Array<number>(d).fill(0));
  for (const [node, region] of regionOf) {
    for (let axis = 0; axis < d; axis++) sums[region][axis] += internal[node * d + axis];
  }
  const noise = tolerance * internal.reduce((sum, x) => sum + Math.abs(x), 0);
  return sums.map((sum, region) =>
    [`region ${region} force:`, ...sum.map((x) => formatNumber(Math.abs(x) < noise ? 0 : x, 8))].join("\t")
  );
}

/** At the nodes, and among the cells' mean stresses. */
export function peakLines(result: Result, frame: Frame): Line[] {
  const { mesh } = result;
  const { dimension: d, cells: { nodes, width } } = mesh;
  const means = cellFields(result, frame);
  const centre = (cell: number): number[] => centreOf(mesh, nodes, cell * width, d + 1).slice(0, d);
  function line(label: string, field: Float64Array, place: (index: number) => number[]): Line {
    const { most } = extremes(field);
    return [label, `${formatNumber(field[most], 8)} at ${formatPoint(place(most), 5)}`];
  }
  return [
    line("Largest displacement", frame.fields.get("displacement")!, (node) => nodePoint(mesh, node)),
    line("Largest principal stress", means.get("s1")!, centre),
    line("Largest von Mises stress", means.get("von_mises")!, centre),
  ];
}
