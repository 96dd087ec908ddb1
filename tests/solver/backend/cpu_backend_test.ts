import { cpuBackend } from "../../../solver/backend/cpu/cpu_backend.ts";
import { laneOf } from "../../../solver/host/bundles.ts";
import { Workspace } from "../../../solver/host/workspace.ts";
import { times } from "../../../solver/dense.ts";
import { assertNear } from "../../support/assertions.ts";
import { dense, scattered, SHAPES } from "../../support/matrices.ts";

Deno.test("the f32 products equal the dense ones, for every shape of block", () => {
  using workspace = new Workspace(1);
  const backend = cpuBackend(workspace);
  for (const shape of [...SHAPES, [2, 2], [3, 2], [6, 3]]) {
    const matrix = scattered(workspace, 11, 11, shape);
    const [height, width] = shape;
    const vector = (size, phase) =>
      backend.vector(
        workspace.copy(Float64Array, Array.from({ length: 11 * size }, (_, i) => Math.cos(i + phase))),
        size,
        1,
      );
    const x = vector(width, 0);
    const b = vector(height, 1);
    const d = vector(height, 2);
    const out = vector(height, 3);
    const product = times(dense(matrix), x).map((value) => 2 * value);
    const rounded = backend.matrix(matrix, 2);
    const before = [...out];
    const check = (
      step,
      expected,
    ) => (step(), product.forEach((value, i) => assertNear(out[i], expected(value, i), 1e-6, 10)));
    check(backend.plain.multiply(rounded, x, out, true), (value, i) => before[i] + value);
    check(backend.plain.multiply(rounded, x, out), (value) => value);
    check(backend.plain.residual(rounded, x, b, out), (value, i) => b[i] - value);
    if (height === width) {
      check(
        backend.plain.smooth(rounded, d, 0.7, x, b, out),
        (value, i) => x[i] + 0.7 * d[i] * (b[i] - value),
      );
    }
  }
});

Deno.test("each lane of a bundle gets the dense product, for every shape of block", () => {
  using workspace = new Workspace(1);
  const backend = cpuBackend(workspace);
  for (const shape of [...SHAPES, [2, 2], [3, 2], [6, 3]]) {
    const matrix = scattered(workspace, 11, 11, shape);
    const [height, width] = shape;
    const [x, b, out] = [width, height, height].map((size, phase) => {
      const bundle = backend.bundled.zeros(11, size);
      bundle.forEach((_, i) => bundle[i] = Math.cos(i + phase));
      return bundle;
    });
    const entries = dense(matrix);
    backend.bundled.residual(backend.matrix(matrix, 1), x, b, out)();
    for (const lane of [0, 1, 2, 3]) {
      times(entries, laneOf(x, lane))
        .forEach((value, i) => assertNear(out[4 * i + lane], b[4 * i + lane] - value, 1e-6, 10));
    }
  }
});
