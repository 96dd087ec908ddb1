/** The largest eigenvalue of D⁻¹A, which sets the smoother's weights. */
import type { Workspace } from "../host/workspace.ts";
import { type BlockMatrix, multiply } from "../host/block_matrix.ts";
import { symmetricEigen } from "../dense.ts";

const STEPS = 8;

/** An estimate from below, by the Lanczos method in the inner product of D. */
export function largestEigenvalue(
  workspace: Workspace,
  matrix: BlockMatrix,
  inverseDiagonal: Float64Array,
): number {
  using _ = workspace.scope();
  const size = inverseDiagonal.length;
  const product = workspace.zeros(Float64Array, size);
  let previous = workspace.zeros(Float64Array, size);
  let current = workspace.allocate(Float64Array, size);
  for (let i = 0, seed = 1; i < size; i++) {
    seed = Math.imul(seed, 1664525) + 1013904223 | 0;
    current[i] = seed / 2 ** 31 * Math.sqrt(inverseDiagonal[i]);
  }
  // Each step leaves a · D⁻¹ product + b · current + c · previous in `previous`, and gives its squared length.
  // The vectors are left unnormalised, and their lengths go into the next step's factors.
  const d = inverseDiagonal;
  let length = Math.sqrt(
    workspace.sum("lanczosStep", size, { d, a: 0, product, b: 1, current, c: 0, previous })[0],
  );
  let previousLength = Infinity;
  const diagonal: number[] = [];
  const beside: number[] = [];
  while (diagonal.length < STEPS && length > 1e-8) {
    [previous, current] = [current, previous];
    const alpha = multiply(workspace, matrix, current, product) / length ** 2;
    const factors = { a: 1 / length, b: -alpha / length, c: -length / previousLength };
    const [squared] = workspace.sum("lanczosStep", size, { ...factors, d, product, current, previous });
    previousLength = length;
    length = Math.sqrt(squared);
    diagonal.push(alpha);
    beside.push(length);
  }
  const tridiagonal = diagonal.map((alpha, i) =>
    diagonal.map((_, j) => i === j ? alpha : Math.abs(i - j) === 1 ? beside[Math.min(i, j)] : 0)
  );
  return Math.max(1, ...symmetricEigen(tridiagonal).values);
}
