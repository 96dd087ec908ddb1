/** The elimination tree of a matrix, and the size of its factor, in time that grows only with the matrix. */
import type { Workspace } from "../../host/workspace.ts";
import { compress } from "./compression.ts";
import { grouped, inversePermutation, NONE, type Pattern } from "./graph.ts";
import { nestedDissection } from "./nested_dissection.ts";

/** A forest of groups of nodes, each eliminated as a block. The groups are numbered in postorder. */
export interface EliminationTree {
  /** NONE for a root. */
  readonly parents: Int32Array;
  /** The nodes of each group. All of `indices` is the order of elimination. */
  readonly members: Pattern;
  /** How many later nodes have an entry in the group's columns of the factor. */
  readonly borderSizes: Int32Array;
}

/** The parent of each place in `order`, by Liu's algorithm (1986). */
function parentsOf({ starts, indices }: Pattern, order: Int32Array): Int32Array {
  const places = inversePermutation(order);
  const parents = new Int32Array(order.length).fill(NONE);
  const ancestors = new Int32Array(order.length).fill(NONE);
  for (let place = 0; place < order.length; place++) {
    for (let k = starts[order[place]]; k < starts[order[place] + 1]; k++) {
      for (let below = places[indices[k]]; below !== NONE && below < place;) {
        const next = ancestors[below];
        ancestors[below] = place;
        if (next === NONE) parents[below] = place;
        below = next;
      }
    }
  }
  return parents;
}

/** Numbers a forest, whose parents come after their children, so that each subtree is a range. */
export function postorder(parents: Int32Array): { numbers: Int32Array; parents: Int32Array } {
  const count = parents.length;
  const sizes = new Int32Array(count).fill(1);
  for (let i = 0; i < count; i++) if (parents[i] !== NONE) sizes[parents[i]] += sizes[i];
  const numbers = new Int32Array(count);
  const renumbered = new Int32Array(count);
  /** The highest number that is still free below each vertex, and at `count` among the roots. */
  const free = new Int32Array(count + 1).fill(count - 1);
  for (let i = count - 1; i >= 0; i--) {
    const above = parents[i] === NONE ? count : parents[i];
    numbers[i] = free[above];
    free[above] -= sizes[i];
    free[i] = numbers[i] - 1;
    renumbered[numbers[i]] = parents[i] === NONE ? NONE : numbers[above];
  }
  return { numbers, parents: renumbered };
}

/**
 * A node's row of the factor fills the paths from its earlier neighbours up to itself. So count +1 at each
 * neighbour, −1 where its path meets that of the one before, and sum up the tree (Gilbert, Ng and Peyton, 1994).
 */
function borderSizesOf(
  { starts, indices }: Pattern,
  parents: Int32Array,
  members: Pattern,
  groups: Int32Array,
): Int32Array {
  const sizes = new Int32Array(parents.length);
  const latest = new Int32Array(groups.length).fill(NONE);
  const ancestors = parents.slice();
  for (let group = 0; group < parents.length; group++) {
    for (let m = members.starts[group]; m < members.starts[group + 1]; m++) {
      const member = members.indices[m];
      for (let k = starts[member], last = starts[member + 1]; k < last; k++) {
        const node = indices[k];
        if (latest[node] === group || groups[node] <= group) continue;
        let meeting = latest[node] === NONE ? groups[node] : latest[node];
        while (meeting < group) {
          const above = ancestors[meeting];
          if (above < group) ancestors[meeting] = ancestors[above];
          meeting = above;
        }
        sizes[group]++;
        sizes[meeting]--;
        latest[node] = group;
      }
    }
    if (parents[group] !== NONE) sizes[parents[group]] += sizes[group];
  }
  return sizes;
}

/** Orders the nodes of a symmetric pattern, and groups each leader with the followers that it is the first of. */
export function eliminationTree(workspace: Workspace, pattern: Pattern): EliminationTree {
  const { graph, followers } = compress(pattern);
  const order = nestedDissection(workspace, graph);
  const { numbers, parents } = postorder(parentsOf(graph, order));
  const groups = new Int32Array(pattern.starts.length - 1);
  for (let place = order.length - 1; place >= 0; place--) {
    const leader = order[place];
    for (let k = followers.starts[leader]; k < followers.starts[leader + 1]; k++) {
      groups[followers.indices[k]] = numbers[place];
    }
  }
  const members = grouped(groups, order.length);
  const borderSizes = borderSizesOf(pattern, parents, members, groups);
  return { parents, members, borderSizes };
}
