/** What a solver of symmetric positive definite systems takes and gives. */
import type { BackendChoice, SolverChoice } from "../backend/choice.ts";
import type { GpuCounts } from "../backend/webgpu/gpu.ts";
import type { BlockMatrix } from "../host/block_matrix.ts";
import type { Bundle } from "../host/bundles.ts";
import type { Workspace } from "../host/workspace.ts";
import type { Log } from "../log.ts";
import type { Stopwatch } from "../stopwatch.ts";
import type { ExternalSolver } from "./external.ts";
import type { SharedGpu } from "./shared_gpu.ts";

/** What every solve of one run shares. */
export interface SolverContext {
  readonly workspace: Workspace;
  readonly backend: BackendChoice;
  /** "auto" if it is left out. */
  readonly solver?: SolverChoice;
  /** The relative error in the energy norm to stop at. */
  readonly tolerance: number;
  readonly log: Log;
  readonly stopwatch: Stopwatch;
  readonly signal?: AbortSignal;
  /** Without it, each solver that takes a GPU opens one of its own. */
  readonly gpu?: SharedGpu;
  /** What the backend "petsc" hands its systems to. */
  readonly petsc?: ExternalSolver;
}

/** Motions that cost little energy. Each node has a block of `count` columns, one for each. */
export interface Modes {
  readonly count: number;
  readonly values: Float64Array;
}

/**
 * What is known about a matrix beyond its entries. The solver takes its arrays over and frees them, so each
 * call for a coarsening must allocate new ones in the workspace.
 */
export interface Coarsening {
  /** From the mesh, finest first: quadratic to linear, then the levels of uniform refinement. */
  readonly prolongators: readonly BlockMatrix[];
  /** The modes on the coarsest of those levels, from where aggregation takes over. */
  readonly modes: Modes;
}

/** What helps to choose a method, and to judge a solution. */
export interface MatrixTraits {
  /** For a solid: the longest edge of a typical cell, over its least height. */
  readonly aspectRatio?: number;
  /** The diagonal of S, if the matrix is S A S and not A as it was posed. */
  readonly scales?: Float64Array;
  /** How many eigenpairs will be asked for, which take the work of many loads. */
  readonly eigenpairs?: number;
}

export interface RightHandSide {
  readonly load: Float64Array;
  /** Where the iteration starts. It changes the work, and not the accuracy. */
  readonly guess?: Float64Array;
  /** The load times what the preconditioner makes of it, if the making of the guess has shown that. */
  readonly loadEnergy?: number;
  /** u₀ᵀ K u₀, where prescribed values u₀ have been moved into the load. */
  readonly liftingEnergy?: number;
  /** The energy of the uniform field that is nearest to the solution. It tells only where the scale has its zero. */
  readonly levelEnergy?: number;
}

/** B x = μ A x, for the `count` largest μ. B is symmetric, and may be indefinite. */
export interface Eigenproblem {
  readonly count: number;
  /** Eigenvalues up to this are of no interest. It is 0 by default. */
  readonly floor?: number;
  /**
   * The search is slow where the least eigenvalue lies far further below 0 than the largest, or the floor, lies above it.
   * Beyond so many times, it gives up early.
   */
  readonly mostSpread?: number;
  /** out = B x. */
  multiplyB(x: Bundle, out: Bundle): void;
  /** A is the solver's matrix, plus this term of low rank. It must be positive definite. */
  addToA?(x: Bundle, out: Bundle): void;
}

export interface Eigenpair {
  readonly value: number;
  /** Of unit energy in A. */
  readonly vector: Float64Array;
}

export interface Eigenpairs {
  /** The largest first. There are fewer than were asked for if the others are not above the floor. */
  readonly pairs: Eigenpair[];
  /** If the search gave up for its spread: what it had found of the least and the largest. The true ones lie beyond. */
  readonly range?: readonly [number, number];
  readonly facts: SolverFacts;
}

export interface SolverFacts {
  readonly method: "multigrid" | "direct";
  readonly backend: Exclude<BackendChoice, "auto">;
  readonly device: string;
  /** Why `auto` chose as it did. */
  readonly reason?: string;
  readonly levels: number;
  /** The largest among the loads of one call, as is the residual. */
  readonly iterations: number;
  readonly residual: number;
  readonly gpu?: GpuCounts;
}

/** It keeps no log or stopwatch, and reports to the context of each call. Disposal frees its memory. */
export interface LinearSolver extends Disposable {
  solve(
    loads: readonly RightHandSide[],
    context: SolverContext,
  ): Promise<{ solutions: Float64Array[]; facts: SolverFacts }>;
  eigenpairs(
    problem: Eigenproblem,
    context: SolverContext,
  ): Promise<Eigenpairs>;
  /** The matrix has new values on its old pattern. If the change since the last set-up `isSlight`, that may be kept. */
  update(context: SolverContext, isSlight?: boolean): Promise<void>;
}
