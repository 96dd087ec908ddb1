import assert from "node:assert/strict";
import { cpuBackend } from "../../../solver/backend/cpu/cpu_backend.ts";
import { sweepOrderOf } from "../../../solver/backend/cpu/gauss_seidel.ts";
import { inverse, tabulate, times } from "../../../solver/dense.ts";
import { squareBlocks, withRowLengths } from "../../../solver/host/block_matrix.ts";
import { laneOf } from "../../../solver/host/bundles.ts";
import { Workspace } from "../../../solver/host/workspace.ts";
import { assertNear } from "../../support/assertions.ts";
import { dense } from "../../support/matrices.ts";

/** Symmetric and diagonally dominant. Each node meets the next, and one that is far along the ring. */
function ring(workspace, nodes, size, far) {
  const rows = Array.from(
    { length: nodes },
    (_, row) => [1, -far, 0, far, -1].map((step) => (row + step + nodes) % nodes),
  );
  const lengths = workspace.copy(Int32Array, [0, ...rows.map((columns) => columns.length)]);
  const matrix = withRowLengths(workspace, squareBlocks(size), lengths, nodes);
  matrix.indices.set(rows.flat());
  matrix.values.forEach((_, k) => {
    const block = Math.floor(k / size ** 2);
    const i = Math.floor(block / 5) * size + k % size;
    const j = matrix.indices[block] * size + Math.floor(k / size) % size;
    matrix.values[k] = i === j ? 5 * size : Math.sin(i * j + i + j);
  });
  return matrix;
}

function filled(products, nodes, size, phase) {
  const vector = products.zeros(nodes, size);
  vector.forEach((_, i) => vector[i] = Math.cos(i + phase));
  return vector;
}

Deno.test("a sweep solves with the block triangle of the matrix, in every lane", () => {
  using workspace = new Workspace(1);
  const backend = cpuBackend(workspace);
  for (const size of [1, 2, 3]) {
    const matrix = ring(workspace, 9, size, 3);
    const scaled = dense(matrix).map((row) => row.map((entry) => entry / 4));
    const [lower, upper] = [1, -1].map((sign) =>
      inverse(tabulate(
        9 * size,
        9 * size,
        (i, j) => sign * (Math.floor(i / size) - Math.floor(j / size)) >= 0 ? scaled[i][j] : 0,
      ))
    );
    const residualOf = (b, x) => times(scaled, x).map((product, i) => b[i] - product);
    const assertVector = (actual, expected) => expected.forEach((x, i) => assertNear(actual[i], x, 1e-6, 1));
    for (const products of [backend.plain, backend.bundled]) {
      const lanesOf = (vector) =>
        products === backend.plain ? [[...vector]] : [0, 1, 2, 3].map((lane) => [...laneOf(vector, lane)]);
      const [b, x, residual] = [0, 1, 2].map((phase) => filled(products, 9, size, phase));
      const { forward, backward } = products.sweeps(backend.matrix(matrix, 1 / 4, true));
      forward(b, x, residual)();
      const halfway = lanesOf(x);
      backward(b, x)();
      lanesOf(b).forEach((b, lane) => {
        const first = times(lower, b);
        assertVector(halfway[lane], first);
        assertVector(lanesOf(residual)[lane], residualOf(b, first));
        assertVector(lanesOf(x)[lane], times(upper, residualOf(b, first)).map((step, i) => first[i] + step));
      });
    }
  }
});

Deno.test("every row is swept once, and never at the same time as a neighbour", () => {
  using workspace = new Workspace(1);
  for (const far of [2, 300, 4100, 9001]) {
    const matrix = ring(workspace, 33_001, 1, far);
    const { pieces, stages } = sweepOrderOf(workspace, matrix);
    assert.equal(pieces, 8);
    const turns = new Map();
    stages.forEach(({ starts, rows }, stage) => {
      for (let piece = 0; piece < pieces; piece++) {
        for (const row of rows.subarray(starts[piece], starts[piece + 1])) {
          assert(!turns.has(row));
          turns.set(row, { stage, piece });
        }
      }
    });
    assert.equal(turns.size, matrix.rows);
    matrix.indices.forEach((column, k) => {
      const [own, other] = [turns.get(Math.floor(k / 5)), turns.get(column)];
      assert(own.piece === other.piece || own.stage !== other.stage);
    });
  }
});

Deno.test("the two sweeps together are symmetric, and give the same bits on any number of threads", () => {
  const [alone, shared] = [1, 3].map((threads) => {
    using workspace = new Workspace(threads);
    workspace.expect(1e6);
    const backend = cpuBackend(workspace);
    const sweeps = backend.plain.sweeps(backend.matrix(ring(workspace, 33_001, 2, 4100), 1, true));
    const [u, v] = [0, 1].map((phase) => {
      const [b, x, residual] = [phase, 0, 0].map((phase) => filled(backend.plain, 33_001, 2, phase));
      sweeps.forward(b, x, residual)();
      sweeps.backward(b, x)();
      return { b, x };
    });
    const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
    assertNear(dot(u.b, v.x), dot(v.b, u.x), 1e-8);
    return u.x.slice();
  });
  assert.deepEqual(shared, alone);
});
