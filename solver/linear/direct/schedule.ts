/** Shares the supernodes out among threads: whole subtrees to one each, and the fronts above them to all. */
import { NONE } from "../ordering/graph.ts";
import { frontStrips, frontWork, stripCount, triangleEntries } from "./front.ts";
import type { Supernodes } from "./supernodes.ts";

export interface Subtree {
  /** It has the supernodes from `first` to `root`. */
  readonly first: number;
  readonly root: number;
  readonly work: number;
  /** The most doubles that its stack of updates and its front take at once. */
  readonly room: number;
}

export interface Schedule {
  /** The most work first. */
  readonly subtrees: readonly Subtree[];
  /** The supernodes above them, in postorder. */
  readonly shared: readonly number[];
  readonly work: number;
}

/** With so many subtrees for each thread, all finish at about the same time. */
const SUBTREES_PER_THREAD = 4;

export function updateEntries({ fronts }: Supernodes, supernode: number): number {
  return triangleEntries(stripCount(fronts[supernode].border));
}

/** The subtree under each supernode. */
export function subtreesOf(supernodes: Supernodes): Subtree[] {
  const { children, fronts } = supernodes;
  const subtrees: Subtree[] = [];
  for (let root = 0; root < fronts.length; root++) {
    let first = root;
    let work = frontWork(fronts[root]);
    let room = 0;
    let stack = 0;
    for (let k = children.starts[root]; k < children.starts[root + 1]; k++) {
      const child = subtrees[children.indices[k]];
      first = Math.min(first, child.first);
      work += child.work;
      room = Math.max(room, stack + child.room);
      stack += updateEntries(supernodes, child.root);
    }
    // The update takes the place of the children's, once the front has those.
    room = Math.max(
      room,
      triangleEntries(frontStrips(fronts[root])) + Math.max(stack, updateEntries(supernodes, root)),
    );
    subtrees.push({ first, root, work, room });
  }
  return subtrees;
}

export function scheduleOf(supernodes: Supernodes, threads: number): Schedule {
  const { parents } = supernodes;
  const all = subtreesOf(supernodes);
  const work = all.reduce((sum, subtree) => sum + (parents[subtree.root] === NONE ? subtree.work : 0), 0);
  const isShared = (supernode: number): boolean =>
    all[supernode].work > work / (SUBTREES_PER_THREAD * threads);
  const subtrees = all.filter(({ root }) =>
    !isShared(root) && (parents[root] === NONE || isShared(parents[root]))
  );
  return {
    subtrees: subtrees.sort((a, b) => b.work - a.work),
    shared: all.map(({ root }) => root).filter(isShared),
    work,
  };
}

/** Ranges of supernodes, as pairs of first and last, in stages. Each range needs only those of earlier stages. */
export function stagesOf({ parents }: Supernodes, { subtrees, shared }: Schedule): number[][] {
  const stages = [subtrees.flatMap(({ first, root }) => [first, root])];
  const stageOf = new Map<number, number>();
  for (const supernode of shared) {
    const stage = stageOf.get(supernode) ?? 1;
    (stages[stage] ??= []).push(supernode, supernode);
    stageOf.set(parents[supernode], Math.max(stage + 1, stageOf.get(parents[supernode]) ?? 0));
  }
  return stages;
}
