/**
 * What a GPU would save and what it would cost, in seconds. They are counted and not timed, like those of
 * costs.ts, so that a model takes the same backend each time that it is run.
 */
import type { BlockMatrix } from "../host/block_matrix.ts";
import { iterationWork } from "./costs.ts";

export interface GpuCosts {
  /** Finding the device, testing it and compiling the shaders: once in a run. */
  readonly opening: number;
  /** How many times as fast as the CPU it streams a matrix. */
  readonly speedUp: number;
  /** The waits for dispatches and read-backs, whatever the size. */
  readonly eachIteration: number;
  readonly eachLoad: number;
}

/**
 * The waits are those of Deno's read-backs. The rest is assumed, for a modest discrete GPU of 200 GB/s.
 * `lodestone bench` shows what holds for a real one.
 */
export const ASSUMED_GPU_COSTS: GpuCosts = {
  opening: 0.5,
  speedUp: 5,
  eachIteration: 0.002,
  eachLoad: 0.035,
};

/** The CPU's iterations are limited by the bandwidth of its memory, so more cores change this little. */
const WORK_PER_SECOND = 1.4e10;
/** Laying the levels out for a GPU, and building them again, each take as long as so many CPU iterations. */
const UPLOAD_ITERATIONS = 8;
const LEVELS_ITERATIONS = 10;

/** Iterations still to be made, over all of `loads`. */
export interface Workload {
  readonly iterations: number;
  readonly loads: number;
}

function cpuIteration(matrix: BlockMatrix): number {
  return iterationWork(matrix) / WORK_PER_SECOND;
}

/** What a GPU that holds the levels would save. On a small matrix it is negative. */
export function iteratingSaving(
  costs: GpuCosts,
  matrix: BlockMatrix,
  { iterations, loads }: Workload,
): number {
  const eachIteration = cpuIteration(matrix) * (1 - 1 / costs.speedUp) - costs.eachIteration;
  return iterations * eachIteration - loads * costs.eachLoad;
}

/** Putting the levels on a GPU. If they are `onCpu` already, they must be built again: it has used them up. */
export function uploadCost(matrix: BlockMatrix, onCpu: boolean): number {
  return (UPLOAD_ITERATIONS + (onCpu ? LEVELS_ITERATIONS : 0)) * cpuIteration(matrix);
}
