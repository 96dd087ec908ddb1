/** The five-point Laplacian on a square grid with zero around it, whose eigenvectors are known. */
import { squareBlocks, withRowLengths } from "../../solver/host/block_matrix.ts";
import { Stopwatch } from "../../solver/stopwatch.ts";
import { recordingLog } from "./assertions.ts";

export function laplacian(workspace, side) {
  const rows = Array.from({ length: side ** 2 }, (_, row) => {
    const beside = [row % side > 0 ? row - 1 : -1, row % side < side - 1 ? row + 1 : -1];
    return [row, ...beside, row - side, row + side].filter((column) => column >= 0 && column < side ** 2);
  });
  const lengths = workspace.copy(Int32Array, [0, ...rows.map((columns) => columns.length)]);
  const matrix = withRowLengths(workspace, squareBlocks(1), lengths, rows.length);
  matrix.indices.set(rows.flat());
  matrix.values.set(rows.flatMap((columns) => columns.map((_, k) => k === 0 ? 4 : -1)));
  const coarsening = () => ({
    prolongators: [],
    modes: { count: 1, values: workspace.allocate(Float64Array, rows.length).fill(1) },
  });
  return { matrix, coarsening };
}

/** The eigenvector with `m` and `n` half waves, and the load that gives it. */
export function wave(side, m, n) {
  const angle = Math.PI / (side + 1);
  const x = Float64Array.from(
    { length: side ** 2 },
    (_, i) => Math.sin(m * angle * (i % side + 1)) * Math.sin(n * angle * (Math.floor(i / side) + 1)),
  );
  const eigenvalue = 4 - 2 * Math.cos(m * angle) - 2 * Math.cos(n * angle);
  return { x, load: x.map((value) => eigenvalue * value) };
}

export function solverContext(workspace, more = {}) {
  return {
    workspace,
    backend: "cpu",
    tolerance: 1e-9,
    log: recordingLog(),
    stopwatch: new Stopwatch(),
    ...more,
  };
}
