/**
 * What each method would cost, in multiplications of the factor's dense kernel. The costs are counted and not
 * timed, so the choice, and with it the result, is the same on any machine.
 */
import type { BlockMatrix } from "../host/block_matrix.ts";
import { storedEntries } from "./direct/front.ts";
import { subtreesOf } from "./direct/schedule.ts";
import type { Supernodes } from "./direct/supernodes.ts";

/** An iteration of multigrid, for each entry of the matrix and for each node. */
const ITERATION_ENTRY_WORK = 16;
const ITERATION_NODE_WORK = 700;
/** The few substitutions that one load takes, for each entry of the factor. */
const SUBSTITUTION_WORK = 25;
/** While it is worked out, a factor needs about this many times the room of its largest front and stack. */
const SCRATCH_FACTOR = 2;

/** Ordering and factoring hardly ever cost less than this many iterations, so fewer are not worth ordering for. */
export const LEAST_DIRECT_ITERATIONS = 60;

/** Multigrid takes about 20 iterations up to this aspect ratio, and beyond it 50 or more for each unit. */
const FLAT_ASPECT_RATIO = 3;
const ITERATIONS_PER_ASPECT_RATIO = 50;
const USUAL_ITERATIONS = 20;
const PLANE_ITERATIONS = 10;

export interface DirectCost {
  /** Both are counted in iterations of multigrid. */
  readonly factoring: number;
  readonly eachLoad: number;
  readonly bytes: number;
  readonly entries: number;
}

export function iterationWork(matrix: BlockMatrix): number {
  return ITERATION_ENTRY_WORK * matrix.values.length + ITERATION_NODE_WORK * matrix.rows;
}

export function directCost(matrix: BlockMatrix, supernodes: Supernodes): DirectCost {
  const iteration = iterationWork(matrix);
  const entries = supernodes.fronts.reduce((sum, front) => sum + storedEntries(front), 0);
  const trees = subtreesOf(supernodes).filter(({ root }) => supernodes.parents[root] < 0);
  const work = trees.reduce((sum, tree) => sum + tree.work, 0);
  const room = trees.reduce((most, tree) => Math.max(most, tree.room), 0);
  // For each row of a front: a double of its vector, and two integers. For each unknown: ten doubles.
  const frontRows = supernodes.fronts.reduce((sum, { pivots, border }) => sum + pivots + border, 0);
  const bytes = 4 * entries + 8 * SCRATCH_FACTOR * room + 16 * frontRows + 80 * matrix.rows * matrix.height;
  return { factoring: work / iteration, eachLoad: SUBSTITUTION_WORK * entries / iteration, bytes, entries };
}

/** The iterations that multigrid is likely to take. Only a solid has the aspect ratio of its typical cell. */
export function expectedIterations(aspectRatio?: number): number {
  if (aspectRatio === undefined) return PLANE_ITERATIONS;
  return aspectRatio > FLAT_ASPECT_RATIO ? ITERATIONS_PER_ASPECT_RATIO * aspectRatio : USUAL_ITERATIONS;
}
