/** What a mesh knows about coarser levels: the meshes that it was refined from, and the rigid motions for aggregation. */
import { extentOf } from "../geometry/bounds.ts";
import type { Workspace } from "../host/workspace.ts";
import { type BlockMatrix, withRowLengths } from "../host/block_matrix.ts";
import type { Coarsening } from "../linear/solver.ts";
import { boundsOf } from "../mesh/mesh.ts";
import { midSideEnds } from "../mesh/order.ts";
import type { RefinementLevels } from "../mesh/refine.ts";
import type { Numbering } from "./numbering.ts";
import { modeCount, writeModes } from "./rigid_modes.ts";
import type { Space } from "./space.ts";

/** Linear interpolation onto the nodes that one step added between the pairs in `ends`. */
function interpolation(
  workspace: Workspace,
  unknowns: number,
  { rows, count }: Numbering,
  ends: Int32Array,
): { prolongator: BlockMatrix; coarse: Numbering } {
  const kept = rows.length - ends.length / 2;
  const lengths = workspace.allocate(Int32Array, count + 1).fill(2);
  for (let node = 0; node < kept; node++) lengths[rows[node] + 1] = 1;
  const below = new Int32Array(count);
  let coarseCount = 0;
  for (let row = 0; row < count; row++) below[row] = lengths[row + 1] === 1 ? coarseCount++ : -1;

  const prolongator = withRowLengths(
    workspace,
    { height: unknowns, width: unknowns, scalar: true },
    lengths,
    coarseCount,
  );
  const { starts, indices, values } = prolongator;
  const coarseRows = new Int32Array(kept);
  for (let node = 0; node < kept; node++) {
    indices[starts[rows[node]]] = coarseRows[node] = below[rows[node]];
    values[starts[rows[node]]] = 1;
  }
  for (let node = kept; node < rows.length; node++) {
    if (below[rows[node]] >= 0) continue;
    for (let end = 0, k = starts[rows[node]]; end < 2; end++, k++) {
      indices[k] = coarseRows[ends[2 * (node - kept) + end]];
      values[k] = 0.5;
    }
  }
  return { prolongator, coarse: { rows: coarseRows, count: coarseCount } };
}

export function coarseningOf(space: Space, levels: RefinementLevels): Coarsening {
  const { workspace, mesh, unknowns } = space;
  const prolongators: BlockMatrix[] = [];
  let { numbering } = space;
  for (const ends of mesh.order === 2 ? [midSideEnds(mesh), ...levels] : levels) {
    const { prolongator, coarse } = interpolation(workspace, unknowns, numbering, ends);
    prolongators.push(prolongator);
    numbering = coarse;
  }
  const { dimension: d } = mesh;
  const points = mesh.points.subarray(0, d * numbering.rows.length);
  const bounds = boundsOf({ points, dimension: d });
  const extent = extentOf(bounds);
  const count = modeCount(unknowns);
  const values = workspace.zeros(Float64Array, numbering.count * unknowns * count);
  const at = (node: number, axis: number): number =>
    axis < d ? (points[d * node + axis] - bounds[0][axis]) / extent : 0;
  numbering.rows.forEach((row, node) =>
    writeModes(unknowns, at(node, 0), at(node, 1), at(node, 2), values, row * unknowns * count)
  );
  return { prolongators, modes: { count, values } };
}
