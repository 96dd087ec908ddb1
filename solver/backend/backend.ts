/** The few operations that conjugate gradients and the V-cycle ask of a device. */
import type { BlockMatrix } from "../host/block_matrix.ts";

/** An operation bound to its operands. Calling it runs it on the CPU, and records it on the GPU. */
export type Step = () => void;

export function inSequence(steps: readonly Step[]): Step {
  return () => steps.forEach((step) => step());
}

/** What the backend knows of the iteration, with z the preconditioned residual. */
export interface Status {
  readonly iterations: number;
  /** r · z at the start, and now. */
  readonly first: number;
  readonly last: number;
  /** "stalled": r · z or p · A p was not positive, so the matrix is not positive definite. */
  readonly state: "running" | "converged" | "stalled";
}

/**
 * The recurrence of flexible conjugate gradients, in about twice the precision of f32. Its scalars stay
 * on the device. Once the state is not "running", every step does nothing.
 */
export interface Recurrence {
  /** Sets x = 0 and r = `load`. It converges at r · z ≤ max(`absolute`, `relative` · the first r · z). */
  start(load: Float64Array, relative: number, absolute: number): void;
  /** Takes r · z and z · q, tests for convergence, and sets p = z − (z · q / p · q) p. */
  readonly updateDirection: Step;
  /** q = A p, and p · q. */
  readonly multiply: Step;
  /** With α = r · p / p · q, where r · z may stand for r · p: x += α p and r −= α q. */
  readonly advance: Step;
  /** Runs `steps` up to `times` times. */
  repeat(steps: readonly Step[], times: number): Promise<Status>;
  solution(): Promise<Float64Array>;
}

/** Symmetric Gauss-Seidel on one matrix. */
export interface Sweeps<Vector = unknown> {
  /** Sets x by a sweep from zero, and `residual` to b − A x. */
  forward(b: Vector, x: Vector, residual: Vector): Step;
  /** Improves x in place. */
  backward(b: Vector, x: Vector): Step;
}

/** The V-cycle's operations: on plain vectors, or on bundles. `d` is always a plain vector. */
export interface Products<Vector = unknown, Matrix = unknown> {
  /** `nodes` blocks of `size` entries. */
  zeros(nodes: number, size: number): Vector;
  /** out = M x, or with `add`, out += M x. */
  multiply(matrix: Matrix, x: Vector, out: Vector, add?: boolean): Step;
  /** out = b − A x. */
  residual(matrix: Matrix, x: Vector, b: Vector, out: Vector): Step;
  /** out = x + weight · d ∘ (b − A x). A missing x is zero. */
  smooth(matrix: Matrix, d: Vector, weight: number, x: Vector | undefined, b: Vector, out: Vector): Step;
  /** b = R x, and with it the coarser level's first smoothing step: out = weight · d ∘ b. */
  restrict(restrictor: Matrix, d: Vector, weight: number, x: Vector, b: Vector, out: Vector): Step;
  /** For an `exact` matrix, on a device that can take its rows one after another. It then has no other products. */
  sweeps?(matrix: Matrix): Sweeps<Vector>;
}

/** Takes the bundle in `input` to the one in `output`. Both are in the workspace. */
export interface BundleMap {
  readonly input: Float32Array;
  readonly output: Float32Array;
  run(): Promise<void>;
}

/** Vectors and matrices are in f32, and opaque to the caller. */
export interface Backend<Vector = unknown, Matrix = unknown> extends Disposable {
  readonly name: "cpu" | "gpu";
  readonly device: string;
  /** How many iterations to run between two looks at the status. */
  readonly batch: number;
  readonly plain: Products<Vector, Matrix>;
  /** These take the four lanes of a bundle in one pass over a matrix. */
  readonly bundled: Products<Vector, Matrix>;
  /** The plain vector `factor · values`, in blocks of `size` entries. */
  vector(values: Float64Array, size: number, factor: number): Vector;
  /** `factor · matrix`. One that will drive a recurrence must be `exact`. The CPU uses any other up. */
  matrix(matrix: BlockMatrix, factor: number, exact?: boolean): Matrix;
  /** A recurrence on `matrix` that keeps its residual, rounded, in `r`, and finds z in `z`. */
  recurrence(matrix: Matrix, r: Vector, z: Vector): Recurrence;
  /** Lets the host run the `steps` that take the bundle `r` to `z`. Those have the rows of `matrix`. */
  bundleMap(matrix: Matrix, r: Vector, steps: readonly Step[], z: Vector): BundleMap;
  /** Waits for all that has been set up, and throws if any of it failed. */
  ready(): Promise<void>;
}
