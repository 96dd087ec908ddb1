/** Takes in a matrix in plain compressed sparse rows, of which nothing more is known. */
import { InputError } from "../errors.ts";
import type { Workspace } from "../host/workspace.ts";
import { type BlockMatrix, squareBlocks, transpose, withRowLengths } from "../host/block_matrix.ts";

/** A square sparse matrix. Row i holds the entries from `rowStarts[i]` up to `rowStarts[i + 1]`. */
export interface CsrMatrix {
  /** One more entry than there are rows, the first being 0. */
  readonly rowStarts: ArrayLike<number>;
  /** The column of each entry, counted from 0. They may come in any order, and repeats add up. */
  readonly columns: ArrayLike<number>;
  /** The value of each entry. Both triangles must be there. */
  readonly values: ArrayLike<number>;
}

/** Two mirrored entries may differ by this share of the geometric mean of their diagonal entries. */
const ASYMMETRY = 1e-10;

/** Refuses a matrix that is not symmetric. Tells whether its pattern is too: a lone entry may be next to zero. */
function checkSymmetry(workspace: Workspace, matrix: BlockMatrix): boolean {
  using _ = workspace.scope();
  const mirror = transpose(workspace, matrix);
  const difference = new Float64Array(matrix.rows);
  const marks = new Int32Array(matrix.rows).fill(-1);
  let mirrored = true;
  for (let row = 0; row < matrix.rows; row++) {
    for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++) marks[matrix.indices[k]] = row;
    for (let k = mirror.starts[row]; k < mirror.starts[row + 1]; k++) {
      mirrored &&= marks[mirror.indices[k]] === row;
    }
    for (const [{ starts, indices, values }, sign] of [[matrix, 1], [mirror, -1]] as const) {
      for (let k = starts[row]; k < starts[row + 1]; k++) difference[indices[k]] += sign * values[k];
    }
    for (const { starts, indices } of [matrix, mirror]) {
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        if (Math.abs(difference[indices[k]]) > ASYMMETRY) {
          throw new InputError(
            `The matrix is not symmetric: entries (${row}, ${indices[k]}) and (${
              indices[k]
            }, ${row}) differ. Give both triangles.`,
          );
        }
        difference[indices[k]] = 0;
      }
    }
  }
  return mirrored;
}

/** The same matrix, with a zero opposite each entry. */
function withMirroredZeros({ rowStarts, columns, values }: CsrMatrix): CsrMatrix {
  const rows = rowStarts.length - 1;
  const starts = new Int32Array(rows + 2);
  for (let row = 0; row < rows; row++) starts[row + 2] += rowStarts[row + 1] - rowStarts[row];
  for (let k = 0; k < columns.length; k++) starts[columns[k] + 2]++;
  for (let row = 2; row < starts.length; row++) starts[row] += starts[row - 1];
  const padded = {
    columns: new Int32Array(2 * columns.length),
    values: new Float64Array(2 * columns.length),
  };
  for (let row = 0; row < rows; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      padded.values[starts[row + 1]] = values[k];
      padded.columns[starts[row + 1]++] = columns[k];
      padded.columns[starts[columns[k] + 1]++] = row;
    }
  }
  return { ...padded, rowStarts: starts.subarray(0, rows + 1) };
}

/** S A S with a unit diagonal and a symmetric pattern, and the diagonal of S. */
export function scaledMatrix(
  workspace: Workspace,
  { rowStarts, columns, values }: CsrMatrix,
): { matrix: BlockMatrix; scales: Float64Array } {
  const rows = rowStarts.length - 1;
  if (
    rows < 1 || rowStarts[0] !== 0 || rowStarts[rows] !== columns.length || values.length !== columns.length
  ) {
    throw new InputError(
      "rowStarts must run from 0 to the number of entries, which columns and values must both have.",
    );
  }
  const scales = new Float64Array(rows);
  const lengths = workspace.zeros(Int32Array, rows + 1);
  const lastRow = new Int32Array(rows).fill(-1);
  for (let row = 0; row < rows; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      if (lastRow[columns[k]] === undefined || !Number.isFinite(values[k])) {
        throw new InputError(
          `Row ${row} has the value ${values[k]} in column ${columns[k]}. Columns run from 0 to ${
            rows - 1
          }, and values must be finite.`,
        );
      }
      if (columns[k] === row) scales[row] += values[k];
      if (lastRow[columns[k]] !== row) lengths[row + 1]++;
      lastRow[columns[k]] = row;
    }
    if (!(scales[row] > 0)) {
      throw new InputError(
        `The matrix is not positive definite: the diagonal entry of row ${row} is ${scales[row]}.`,
      );
    }
    scales[row] **= -0.5;
  }
  const matrix = withRowLengths(workspace, squareBlocks(1), lengths, rows);
  const places = lastRow.fill(-1);
  matrix.values.fill(0);
  for (let row = 0, next = 0; row < rows; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      if (places[columns[k]] < matrix.starts[row]) matrix.indices[places[columns[k]] = next++] = columns[k];
      matrix.values[places[columns[k]]] += scales[row] * values[k] * scales[columns[k]];
    }
  }
  if (checkSymmetry(workspace, matrix)) return { matrix, scales };
  workspace.free(matrix.starts, matrix.indices, matrix.values);
  return scaledMatrix(workspace, withMirroredZeros({ rowStarts, columns, values }));
}
