/** Sparse matrices of small dense blocks (block CSR), kept in a workspace. */
import type { Workspace } from "./workspace.ts";

export interface BlockShape {
  /** The rows and columns of one block. */
  readonly height: number;
  readonly width: number;
  /** Whether each block is a multiple of the identity, and stored as that one number. */
  readonly scalar: boolean;
}

/** Row i holds blocks `starts[i] … starts[i + 1]`, in any order. A block is stored column by column. */
export interface BlockMatrix extends BlockShape {
  /** Counted in blocks. */
  readonly rows: number;
  readonly columns: number;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

export function squareBlocks(size: number): BlockShape {
  return { height: size, width: size, scalar: false };
}

/** A matrix still to be filled. `starts` comes with the length of row i at i + 1, and is summed in place. */
export function withRowLengths(
  workspace: Workspace,
  { height, width, scalar }: BlockShape,
  starts: Int32Array,
  columns: number,
): BlockMatrix {
  const rows = starts.length - 1;
  starts[0] = 0;
  for (let row = 0; row < rows; row++) starts[row + 1] += starts[row];
  const indices = workspace.allocate(Int32Array, starts[rows]);
  const values = workspace.allocate(Float64Array, starts[rows] * (scalar ? 1 : height * width));
  return { height, width, scalar, rows, columns, starts, indices, values };
}

export function transpose(workspace: Workspace, matrix: BlockMatrix): BlockMatrix {
  const { rows, starts, indices, height, width, scalar } = matrix;
  const lengths = workspace.zeros(Int32Array, matrix.columns + 1);
  for (let k = 0; k < indices.length; k++) lengths[indices[k] + 1]++;
  const result = withRowLengths(workspace, { height: width, width: height, scalar }, lengths, rows);
  using _ = workspace.scope();
  const next = workspace.copy(Int32Array, result.starts);
  const sources = workspace.allocate(Int32Array, indices.length);
  for (let row = 0; row < rows; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const place = next[indices[k]]++;
      result.indices[place] = row;
      sources[place] = k;
    }
  }
  workspace.run("transposeBlocks", sources.length, { matrix, sources, out: result.values });
  return result;
}

/** out = A x, for a square A. Gives x · out. */
export function multiply(
  workspace: Workspace,
  matrix: BlockMatrix,
  x: Float64Array,
  out: Float64Array,
): number {
  return workspace.sum("productF64", matrix.rows, { matrix, x, out })[0];
}

/** The Galerkin product R A P. */
export function galerkin(workspace: Workspace, r: BlockMatrix, a: BlockMatrix, p: BlockMatrix): BlockMatrix {
  const { threads } = workspace;
  const lengths = workspace.allocate(Int32Array, r.rows + 1);
  const widest = workspace.zeros(Int32Array, threads);
  const lists = workspace.allocate(Int32Array, threads * 2 * (p.rows + p.columns));
  workspace.run("galerkinCount", r.rows, { r, a, p, lists, lengths, widest });
  const out = withRowLengths(workspace, squareBlocks(p.width), lengths, r.rows);
  // The extra room keeps two threads off one cache line.
  const room = Math.max(...widest) * p.height * p.width + 16;
  const blocks = workspace.allocate(Float64Array, threads * room);
  workspace.run("galerkinFill", r.rows, { r, a, p, out, scratch: { lists, blocks, room } });
  workspace.free(widest, lists, blocks);
  return out;
}

/** Where block (`row`, `column`) starts in `values`. It must be in the pattern. */
export function blockOffset(matrix: BlockMatrix, row: number, column: number): number {
  let k = matrix.starts[row];
  while (matrix.indices[k] !== column && k < matrix.starts[row + 1]) k++;
  return k * matrix.height * matrix.width;
}
