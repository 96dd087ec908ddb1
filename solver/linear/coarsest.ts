/** The direct solve at the bottom of the V-cycle. */
import type { Workspace } from "../host/workspace.ts";
import { type BlockMatrix, withRowLengths } from "../host/block_matrix.ts";
import { cholesky } from "../dense.ts";

/**
 * W = L⁻¹ for A = L Lᵀ, so that A⁻¹ = Wᵀ W. A slender part's A⁻¹ does not survive rounding to f32. W does:
 * its condition number is the square root of A's, and Wᵀ W cannot turn indefinite.
 */
export function inverseFactor(workspace: Workspace, matrix: BlockMatrix): BlockMatrix {
  const { rows, height: n, starts, indices, values } = matrix;
  const size = rows * n;
  const factor = new Float64Array(size * size);
  for (let row = 0; row < rows; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      for (let e = 0; e < n * n; e++) {
        factor[(row * n + e % n) * size + indices[k] * n + Math.floor(e / n)] = values[k * n * n + e];
      }
    }
  }
  const diagonal = Float64Array.from({ length: size }, (_, i) => factor[i * (size + 1)]);
  cholesky(factor, size, 1e-15);
  // An unknown that lost its pivot must not be left out: the solver would be blind to its residual.
  diagonal.forEach((entry, i) => factor[i * (size + 1)] ||= Math.sqrt(Math.max(0, entry)));

  const lengths = workspace.copy(Int32Array, Array.from({ length: rows + 1 }, (_, row) => row));
  const result = withRowLengths(workspace, matrix, lengths, rows);
  const column = new Float64Array(size);
  result.values.fill(0);
  for (let j = 0; j < size; j++) {
    for (let i = j; i < size; i++) {
      let sum = Number(i === j);
      for (let k = j; k < i; k++) sum -= factor[i * size + k] * column[k];
      column[i] = factor[i * size + i] > 0 ? sum / factor[i * size + i] : 0;
      const block = result.starts[Math.floor(i / n)] + Math.floor(j / n);
      result.indices[block] = Math.floor(j / n);
      result.values[(block * n + j % n) * n + i % n] = column[i];
    }
  }
  return result;
}
