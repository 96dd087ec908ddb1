import { withRowLengths } from "../../solver/host/block_matrix.ts";
import { tabulate } from "../../solver/dense.ts";

export const SHAPES = [[1, 1], [2, 3], [3, 3], [3, 6], [6, 6], [1, 1, true], [2, 2, true], [3, 3, true]];

export function scattered(workspace, rows, columns, [height, width, scalar = false]) {
  const lengths = workspace.copy(Int32Array, Array.from({ length: rows + 1 }, (_, row) => row % 4));
  const matrix = withRowLengths(workspace, { height, width, scalar }, lengths, columns);
  matrix.indices.forEach((_, k) => matrix.indices[k] = 3 * k % columns);
  matrix.values.forEach((_, k) => matrix.values[k] = Math.sin(k + 1));
  return matrix;
}

export function dense({ rows, columns, height, width, scalar, starts, indices, values }) {
  return tabulate(rows * height, columns * width, (i, j) => {
    const row = Math.floor(i / height);
    const k = indices.indexOf(Math.floor(j / width), starts[row]);
    if (k < 0 || k >= starts[row + 1]) return 0;
    return scalar
      ? values[k] * Number(i % height === j % width)
      : values[(k * width + j % width) * height + i % height];
  });
}
