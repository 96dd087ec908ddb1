/** Lays a factor out in the workspace, as the Factor of kernels/cholesky/supernodes.ts. */
import type { BlockMatrix } from "../../host/block_matrix.ts";
import type { KernelArguments } from "../../host/kernel_call.ts";
import type { Workspace } from "../../host/workspace.ts";
import { NONE } from "./graph.ts";
import { type Front, storedEntries, stripCount, TILE } from "./front.ts";
import type { Supernodes } from "./supernodes.ts";

export type Factor = KernelArguments<"factorSubtrees">["factor"];

/** Where each front's share of an array starts, and after the last its length. */
export function startsOf(
  workspace: Workspace,
  fronts: readonly Front[],
  size: (front: Front) => number,
): Int32Array {
  const starts = workspace.zeros(Int32Array, fronts.length + 1);
  fronts.forEach((front, i) => starts[i + 1] = starts[i] + size(front));
  return starts;
}

/**
 * The border of a supernode is what lies beyond its pivots among their neighbours and its children's borders.
 * This writes each as places in the order of elimination, rising.
 */
function findBorders({ starts, indices }: BlockMatrix, factor: Factor, places: Int32Array): void {
  const { pivotStarts, pivots, borderStarts, borders, childStarts, children } = factor;
  const marks = new Int32Array(places.length).fill(NONE);
  for (let supernode = 0; supernode < factor.parents.length; supernode++) {
    const beyond = pivotStarts[supernode + 1];
    let next = borderStarts[supernode];
    for (let p = pivotStarts[supernode]; p < beyond; p++) {
      for (let k = starts[pivots[p]], last = starts[pivots[p] + 1]; k < last; k++) {
        const place = places[indices[k]];
        if (place >= beyond && marks[place] !== supernode) marks[borders[next++] = place] = supernode;
      }
    }
    for (let c = childStarts[supernode]; c < childStarts[supernode + 1]; c++) {
      for (let k = borderStarts[children[c]], last = borderStarts[children[c] + 1]; k < last; k++) {
        const place = borders[k];
        if (place >= beyond && marks[place] !== supernode) marks[borders[next++] = place] = supernode;
      }
    }
    if (next !== borderStarts[supernode + 1]) throw new Error("The pattern of the matrix is not symmetric.");
    borders.subarray(borderStarts[supernode], next).sort();
  }
}

/** `borders` holds places, so a child's and its parent's can be walked side by side. */
function findParentRows(
  { blockSize, parents, pivotStarts, borderStarts, borders, parentRows }: Factor,
): void {
  for (let child = 0; child < parents.length; child++) {
    const parent = parents[child];
    if (parent === NONE) continue;
    const padded = TILE * stripCount(blockSize * (pivotStarts[parent + 1] - pivotStarts[parent]));
    for (let k = borderStarts[child], above = borderStarts[parent]; k < borderStarts[child + 1]; k++) {
      let row = blockSize * (borders[k] - pivotStarts[parent]);
      if (borders[k] >= pivotStarts[parent + 1]) {
        while (borders[above] < borders[k]) above++;
        row = padded + blockSize * (above - borderStarts[parent]);
      }
      for (let i = 0; i < blockSize; i++) parentRows[blockSize * k + i] = row + i;
    }
  }
}

/** `places` is the place of each node in the order of elimination. The values are left to be filled. */
export function layOut(
  workspace: Workspace,
  matrix: BlockMatrix,
  supernodes: Supernodes,
  places: Int32Array,
): Factor {
  const { parents, children, pivots, fronts } = supernodes;
  const blockSize = matrix.height;
  const borderStarts = startsOf(workspace, fronts, ({ border }) => border / blockSize);
  const valueStarts = startsOf(workspace, fronts, storedEntries);
  const factor: Factor = {
    blockSize,
    pivotStarts: workspace.copy(Int32Array, pivots.starts),
    pivots: workspace.copy(Int32Array, pivots.indices),
    borderStarts,
    borders: workspace.allocate(Int32Array, borderStarts[fronts.length]),
    parentRows: workspace.allocate(Int32Array, blockSize * borderStarts[fronts.length]),
    parents: workspace.copy(Int32Array, parents),
    childStarts: workspace.copy(Int32Array, children.starts),
    children: workspace.copy(Int32Array, children.indices),
    valueStarts,
    values: workspace.allocate(Float32Array, valueStarts[fronts.length]),
  };
  findBorders(matrix, factor, places);
  findParentRows(factor);
  const { borders } = factor;
  for (let k = 0; k < borders.length; k++) borders[k] = pivots.indices[borders[k]];
  return factor;
}
