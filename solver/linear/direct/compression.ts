/**
 * Shrinks the graph of a matrix before it is ordered. A node follows a leader if all its neighbours are the
 * leader's too. Eliminating it with the first of its leaders then joins no nodes that the leader would not.
 * A mid-side node follows the ends of its edge, so a quadratic mesh shrinks to its vertices.
 */
import { NONE, type Pattern, subgraph } from "./graph.ts";

export interface Compression {
  /** The graph of the leaders. */
  readonly graph: Pattern;
  /** The nodes that follow each leader, with itself first. A node may follow several. */
  readonly followers: Pattern;
}

/** A leader and its followers are factored as a dense block, so a hub such as a floating region leads none. */
const MOST_NEIGHBOURS = 600;

/** A node that has neither role has not been looked at yet. */
const LEADER = 1;
const FOLLOWER = 2;

/** The nodes by falling number of neighbours. */
function byFallingDegree({ starts }: Pattern): Int32Array {
  const count = starts.length - 1;
  const firsts = new Int32Array(MOST_NEIGHBOURS + 2);
  const rank = (node: number): number => Math.max(0, MOST_NEIGHBOURS - (starts[node + 1] - starts[node]));
  for (let node = 0; node < count; node++) firsts[rank(node) + 1]++;
  for (let k = 1; k < firsts.length; k++) firsts[k] += firsts[k - 1];
  const order = new Int32Array(count);
  for (let node = 0; node < count; node++) order[firsts[rank(node)]++] = node;
  return order;
}

/** `pattern` is symmetric, and has its diagonal. */
export function compress(pattern: Pattern): Compression {
  const { starts, indices } = pattern;
  const count = starts.length - 1;
  const roles = new Uint8Array(count);
  const marks = new Int32Array(count).fill(NONE);
  const found: number[] = [];
  const firsts = new Int32Array(count);
  for (const node of byFallingDegree(pattern)) {
    if (roles[node] === FOLLOWER) continue;
    roles[node] = LEADER;
    firsts[node] = found.push(node) - 1;
    if (starts[node + 1] - starts[node] >= MOST_NEIGHBOURS) continue;
    for (let k = starts[node]; k < starts[node + 1]; k++) marks[indices[k]] = node;
    for (let k = starts[node]; k < starts[node + 1]; k++) {
      if (roles[indices[k]] === LEADER || !hasOnlyMarked(pattern, indices[k], marks, node)) continue;
      roles[indices[k]] = FOLLOWER;
      found.push(indices[k]);
    }
  }

  // The leaders keep the order of the nodes, in which neighbours lie close together.
  const leaders: number[] = [];
  for (let node = 0; node < count; node++) if (roles[node] === LEADER) leaders.push(node);
  const followers = { starts: new Int32Array(leaders.length + 1), indices: new Int32Array(found.length) };
  for (let leader = 0, next = 0; leader < leaders.length; leader++) {
    let k = firsts[leaders[leader]];
    do followers.indices[next++] = found[k++]; while (k < found.length && roles[found[k]] === FOLLOWER);
    followers.starts[leader + 1] = next;
  }
  return { graph: subgraph(pattern, Int32Array.from(leaders), marks.fill(NONE)), followers };
}

/** Whether all the neighbours of `node` carry `mark`. */
function hasOnlyMarked({ starts, indices }: Pattern, node: number, marks: Int32Array, mark: number): boolean {
  for (let k = starts[node + 1] - 1, first = starts[node]; k >= first; k--) {
    if (marks[indices[k]] !== mark) return false;
  }
  return true;
}
