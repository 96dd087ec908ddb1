/** Shares the supernodes out among threads: whole subtrees to one each, and the fronts above them to all. */
import { NONE } from "./graph.ts";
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

/** Subtrees that are factored side by side, and the shared supernodes that can follow them. */
export interface Batch {
  /** The most work first. */
  readonly subtrees: readonly Subtree[];
  /** In postorder. */
  readonly shared: readonly number[];
}

export interface Schedule {
  readonly batches: readonly Batch[];
  readonly work: number;
}

/** With so many subtrees for each thread, all finish at about the same time. */
const SUBTREES_PER_THREAD = 4;
/** A subtree is large from this share of the most work that one may have. */
const LARGE_SHARE = 0.2;

export function updateEntries({ fronts }: Supernodes, supernode: number): number {
  return triangleEntries(stripCount(fronts[supernode].border));
}

/** The subtree under each supernode. */
function subtreesOf(supernodes: Supernodes): Subtree[] {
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

/**
 * The large subtrees all go first, where they can be balanced. An update takes memory until its parent has it,
 * so the many small ones along a slender part follow a few at a time.
 */
export function scheduleOf(supernodes: Supernodes, threads: number): Schedule {
  const { parents } = supernodes;
  const all = subtreesOf(supernodes);
  const work = all.reduce((sum, subtree) => sum + (parents[subtree.root] === NONE ? subtree.work : 0), 0);
  const count = SUBTREES_PER_THREAD * threads;
  const isShared = (supernode: number): boolean => all[supernode].work > work / count;
  const batches: { subtrees: Subtree[]; shared: number[] }[] = [{ subtrees: [], shared: [] }];
  const large: Subtree[] = [];
  for (const subtree of all) {
    const { root } = subtree;
    const batch = batches[batches.length - 1];
    if (isShared(root)) batch.shared.push(root);
    else if (parents[root] !== NONE && !isShared(parents[root])) continue;
    else if (subtree.work > LARGE_SHARE * work / count) large.push(subtree);
    else if (batch.subtrees.length < count || batch.shared.length === 0) batch.subtrees.push(subtree);
    else batches.push({ subtrees: [subtree], shared: [] });
  }
  batches[0].subtrees.push(...large);
  for (const { subtrees } of batches) subtrees.sort((a, b) => b.work - a.work);
  return { batches, work };
}

/** The doubles that each thread needs for any of `subtrees`. */
export function roomFor(subtrees: readonly Subtree[]): number {
  return subtrees.reduce((most, { room }) => Math.max(most, room), 0);
}

/** The most doubles that fronts and updates take at once. */
export function peakScratch(supernodes: Supernodes, threads: number): number {
  const { fronts, children } = supernodes;
  let updates = 0;
  let peak = 0;
  for (const { subtrees, shared } of scheduleOf(supernodes, threads).batches) {
    for (const { root } of subtrees) updates += updateEntries(supernodes, root);
    peak = Math.max(peak, updates + threads * roomFor(subtrees));
    for (const supernode of shared) {
      updates += updateEntries(supernodes, supernode);
      peak = Math.max(peak, updates + triangleEntries(frontStrips(fronts[supernode])));
      for (let k = children.starts[supernode]; k < children.starts[supernode + 1]; k++) {
        updates -= updateEntries(supernodes, children.indices[k]);
      }
    }
  }
  return peak;
}

/** The first and the last supernode of each subtree. */
export function rangesOf(subtrees: readonly Subtree[]): number[] {
  return subtrees.flatMap(({ first, root }) => [first, root]);
}

/** Ranges of supernodes in stages, for substitution. Each range needs only those of earlier stages. */
export function stagesOf({ parents }: Supernodes, { batches }: Schedule): number[][] {
  const stages = [rangesOf(batches.flatMap(({ subtrees }) => subtrees).sort((a, b) => b.work - a.work))];
  const stageOf = new Map<number, number>();
  for (const supernode of batches.flatMap(({ shared }) => shared)) {
    const stage = stageOf.get(supernode) ?? 1;
    (stages[stage] ??= []).push(supernode, supernode);
    stageOf.set(parents[supernode], Math.max(stage + 1, stageOf.get(parents[supernode]) ?? 0));
  }
  return stages;
}
