import { Workspace } from "../../../solver/host/workspace.ts";
import { galerkin, transpose } from "../../../solver/host/block_matrix.ts";
import { dot, tabulate, times } from "../../../solver/dense.ts";
import { assertNear } from "../../support/assertions.ts";
import { dense, scattered, SHAPES } from "../../support/matrices.ts";

Deno.test("the Galerkin product equals the dense one, for every shape of block", () => {
  using workspace = new Workspace(1);
  for (const shape of SHAPES) {
    const a = scattered(workspace, 11, 11, [shape[0], shape[0]]);
    const p = scattered(workspace, 11, 5, shape);
    const columns = tabulate(5 * shape[1], 11 * shape[0], (j, i) => dense(p)[i][j]);
    const whole = dense(a);
    dense(galerkin(workspace, transpose(workspace, p), a, p)).forEach((row, i) =>
      row.forEach((entry, j) => assertNear(entry, dot(columns[i], times(whole, columns[j])), 1e-13, 10))
    );
  }
});
