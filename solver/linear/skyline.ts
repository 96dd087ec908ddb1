/**
 * A direct solver for when multigrid crawls, as it does on the flat cells of a thin sheet. It factors the
 * matrix within its profile, which the breadth-first numbering keeps narrow.
 */
import type { Workspace } from "../host/workspace.ts";
import { type BlockMatrix, multiply } from "../host/block_matrix.ts";
import { failure, ROUND_OFF_LIMIT } from "./convergence.ts";
import type { Solution } from "./conjugate_gradients.ts";
import { dot } from "../dense.ts";

/** Row i of the factor is kept from column `first[i]` on, with column j at `offsets[i] + j`. */
export interface Profile {
  readonly first: Int32Array;
  readonly offsets: Float64Array;
  readonly entries: number;
  /** About how many multiplications the factoring takes. */
  readonly work: number;
}

export function profileOf({ rows, height: n, starts, indices }: BlockMatrix): Profile {
  const first = new Int32Array(rows * n);
  const offsets = new Float64Array(rows * n);
  let entries = 0;
  let work = 0;
  for (let row = 0; row < rows; row++) {
    const least = n * indices.subarray(starts[row], starts[row + 1]).reduce((a, b) => Math.min(a, b));
    for (let i = row * n; i < (row + 1) * n; i++) {
      [first[i], offsets[i]] = [least, entries - least];
      entries += i - least + 1;
      work += (i - least) ** 2 / 2;
    }
  }
  return { first, offsets, entries, work };
}

/** Four sums side by side keep the processor's adders busy. */
function innerProduct(a: Float64Array, i: number, b: Float64Array, j: number, length: number): number {
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  for (; length >= 4; length -= 4, i += 4, j += 4) {
    s0 += a[i] * b[j];
    s1 += a[i + 1] * b[j + 1];
    s2 += a[i + 2] * b[j + 2];
    s3 += a[i + 3] * b[j + 3];
  }
  while (length-- > 0) s0 += a[i++] * b[j++];
  return s0 + s1 + s2 + s3;
}

function factorOf(
  { height: n, starts, indices, values }: BlockMatrix,
  { first, offsets, entries }: Profile,
  onRow: (share: number) => void,
): Float64Array {
  const factor = new Float64Array(entries);
  for (let i = 0; i < first.length; i++) {
    if (i % 512 === 0) onRow(i / first.length);
    const row = Math.floor(i / n);
    const offset = offsets[i] | 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      for (let c = 0; c < n; c++) {
        if (indices[k] * n + c <= i) factor[offset + indices[k] * n + c] = values[(k * n + c) * n + i % n];
      }
    }
    for (let j = first[i]; j <= i; j++) {
      const from = Math.max(first[i], first[j]);
      const other = offsets[j] | 0;
      const rest = factor[offset + j] - innerProduct(factor, offset + from, factor, other + from, j - from);
      factor[offset + j] = j < i ? rest / factor[other + j] : Math.sqrt(rest);
    }
    if (!(factor[offset + i] > 0)) throw failure("the matrix is not positive definite to working precision");
  }
  return factor;
}

export class SkylineCholesky {
  readonly #matrix: BlockMatrix;
  readonly #profile: Profile;
  readonly #factor: Float64Array;

  constructor(matrix: BlockMatrix, profile: Profile, onRow: (share: number) => void) {
    this.#matrix = matrix;
    this.#profile = profile;
    this.#factor = factorOf(matrix, profile, onRow);
  }

  /** The solution is corrected once, and the size of the correction is its residual. */
  solve(workspace: Workspace, load: Float64Array): Solution {
    using _ = workspace.scope();
    const x = this.#substitute(load);
    const product = workspace.allocate(Float64Array, x.length);
    multiply(workspace, this.#matrix, workspace.copy(Float64Array, x), product);
    const left = load.map((value, i) => value - product[i]);
    const correction = this.#substitute(left);
    const residual = Math.sqrt(dot(left, correction) / (dot(load, x) || 1));
    if (!(residual <= ROUND_OFF_LIMIT)) throw failure("round-off spoils even a direct solve");
    return { x: x.map((value, i) => value + correction[i]), iterations: 0, residual };
  }

  #substitute(load: Float64Array): Float64Array {
    const { first, offsets } = this.#profile;
    const factor = this.#factor;
    const x = load.slice();
    for (let i = 0; i < x.length; i++) {
      x[i] = (x[i] - innerProduct(factor, offsets[i] + first[i], x, first[i], i - first[i])) /
        factor[offsets[i] + i];
    }
    for (let i = x.length - 1; i >= 0; i--) {
      x[i] /= factor[offsets[i] + i];
      for (let j = first[i]; j < i; j++) x[j] -= factor[offsets[i] + j] * x[i];
    }
    return x;
  }
}
