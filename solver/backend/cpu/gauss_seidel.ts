/** Gauss-Seidel sweeps on all threads, in an order that depends on the matrix alone. */
import type { BlockMatrix } from "../../host/block_matrix.ts";
import type { KernelArguments } from "../../host/kernel_call.ts";
import type { Workspace } from "../../host/workspace.ts";
import type { Step, Sweeps } from "../backend.ts";

/** As many as there are threads at the most. A shorter piece would be mostly border. */
const MOST_PIECES = 8;
const LEAST_PIECE_ROWS = 4000;

/** The order that kernels/gauss_seidel/stages.ts describes. */
export interface SweepOrder {
  readonly pieces: number;
  readonly stages: readonly KernelArguments<"sweep">["stage"][];
}

/** The matrix's pattern must be symmetric. */
export function sweepOrderOf(workspace: Workspace, matrix: BlockMatrix): SweepOrder {
  const count = matrix.rows;
  const pieces = Math.min(MOST_PIECES, 2 ** Math.floor(Math.log2(Math.max(1, count / LEAST_PIECE_ROWS))));
  const pieceRows = Math.ceil(count / pieces);
  const rows = workspace.allocate(Int32Array, count);
  // A piece has at most one stage more than those before it.
  const starts = workspace.zeros(Int32Array, pieces * pieces + 2);
  using _ = workspace.scope();
  const stages = workspace.allocate(Uint8Array, count);
  workspace.runTasks("stageRows", 1, { matrix, pieceRows, stages });
  const taskOf = (row: number): number => stages[row] * pieces + Math.floor(row / pieceRows);
  for (let row = 0; row < count; row++) starts[taskOf(row) + 2]++;
  for (let task = 2; task < starts.length; task++) starts[task] += starts[task - 1];
  for (let row = 0; row < count; row++) rows[starts[taskOf(row) + 1]++] = row;
  const all = Array.from(
    { length: pieces },
    (_, stage) => ({ starts: starts.subarray(stage * pieces), rows }),
  );
  return { pieces, stages: all.filter(({ starts }) => starts[0] < count) };
}

/** On `factor · matrix`, for vectors of so many `lanes`. */
export function cpuSweeps(
  workspace: Workspace,
  matrix: BlockMatrix,
  factor: number,
  { pieces, stages }: SweepOrder,
  lanes: number,
): Sweeps<Float32Array> {
  function sweep(direction: 1 | -1, b: Float32Array, x: Float32Array): void {
    for (const stage of direction > 0 ? stages : stages.toReversed()) {
      workspace.runTasks(lanes === 1 ? "sweep" : "sweepBundle", pieces, {
        matrix,
        factor,
        stage,
        direction,
        b,
        x,
      });
    }
  }
  return {
    forward: (b, x, out): Step => () => {
      x.fill(0);
      sweep(1, b, x);
      workspace.run(lanes === 1 ? "exactResidual" : "exactBundleResidual", matrix.rows, {
        matrix,
        factor,
        b,
        x,
        out,
      });
    },
    backward: (b, x): Step => () => sweep(-1, b, x),
  };
}
