/** The supernodes of a Cholesky factor: runs of pivots that are eliminated together, in one dense front. */
import type { BlockMatrix } from "../../host/block_matrix.ts";
import type { Workspace } from "../../host/workspace.ts";
import { grouped, NONE, type Pattern } from "./graph.ts";
import { type EliminationTree, eliminationTree, postorder } from "./elimination_tree.ts";
import { type Front, frontWork } from "./front.ts";

/** A forest, numbered in postorder. It depends on the matrix's pattern alone. */
export interface Supernodes {
  /** NONE for a root. */
  readonly parents: Int32Array;
  readonly children: Pattern;
  /** The nodes of each. All of `indices` is the order of elimination. */
  readonly pivots: Pattern;
  readonly fronts: readonly Front[];
}

/**
 * Merges a group into its parent wherever one front is less work than two, although it then holds some zeros.
 * Gives the front of each group that is left, and nothing for the others.
 */
function amalgamate(
  { parents, members, borderSizes }: EliminationTree,
  blockSize: number,
): (Front | undefined)[] {
  const children = grouped(parents, parents.length);
  const fronts: (Front | undefined)[] = [];
  for (let group = 0; group < parents.length; group++) {
    const border = blockSize * borderSizes[group];
    let front = { pivots: blockSize * (members.starts[group + 1] - members.starts[group]), border };
    const candidates = children.indices.subarray(children.starts[group], children.starts[group + 1]);
    if (candidates.length > 1) candidates.sort((a, b) => borderSizes[b] - borderSizes[a]);
    for (const child of candidates) {
      const merged = { pivots: front.pivots + fronts[child]!.pivots, border };
      if (frontWork(merged) > frontWork(front) + frontWork(fronts[child]!)) continue;
      front = merged;
      fronts[child] = undefined;
    }
    fronts.push(front);
  }
  return fronts;
}

/** Orders the matrix and finds its supernodes. The pattern must be symmetric. */
export function supernodesOf(workspace: Workspace, matrix: BlockMatrix): Supernodes {
  const tree = eliminationTree(workspace, matrix);
  const groupFronts = amalgamate(tree, matrix.height);
  const fronts = groupFronts.filter((front) => front !== undefined);

  const owners = new Int32Array(groupFronts.length);
  const ownerParents = new Int32Array(fronts.length);
  for (let group = owners.length - 1, next = fronts.length - 1; group >= 0; group--) {
    const above = tree.parents[group] === NONE ? NONE : owners[tree.parents[group]];
    owners[group] = groupFronts[group] ? next-- : above;
    if (groupFronts[group]) ownerParents[owners[group]] = above;
  }
  const { numbers, parents } = postorder(ownerParents);
  const supernodeOfNode = new Int32Array(matrix.rows);
  const { starts, indices } = tree.members;
  for (let group = 0; group < owners.length; group++) {
    for (let k = starts[group]; k < starts[group + 1]; k++) {
      supernodeOfNode[indices[k]] = numbers[owners[group]];
    }
  }
  const sorted = fronts.slice();
  fronts.forEach((front, i) => sorted[numbers[i]] = front);
  return {
    parents,
    children: grouped(parents, parents.length),
    pivots: grouped(supernodeOfNode, parents.length),
    fronts: sorted,
  };
}
