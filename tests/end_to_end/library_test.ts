import assert from "node:assert/strict";
import { solve, solveCsr } from "../../mod.ts";
import { assertNear, assertRefused } from "../support/assertions.ts";
import { onBothBackends } from "../support/backends.ts";
import { model, STEEL } from "../support/models.ts";

const LOADS = {
  wall: [{ x_target_max: 0 }, { ux: 0, uy: 0 }],
  pull: [{ x_target_min: 4 }, { traction: ["load", 0] }],
};
const MODEL = model({ ...STEEL, poisson_ratio: 0, characteristic_length_max: 0.1 }, LOADS, {
  parameters: { load: 1 },
});
const SVG = { svg: '<svg xmlns="http://www.w3.org/2000/svg"><rect width="4" height="1"/></svg>' };

function csr(size, entriesOf) {
  const rows = Array.from({ length: size }, (_, row) => entriesOf(row));
  const rowStarts = [0];
  for (const row of rows) rowStarts.push(rowStarts.at(-1) + row.length);
  return {
    rowStarts,
    columns: rows.flat().map(([column]) => column),
    values: rows.flat().map(([, value]) => value),
  };
}

Deno.test("solve takes a drawing or a mesh, and gives typed arrays", async () => {
  for (
    const geometry of [SVG, { dimension: 2, points: [0, 0, 4, 0, 4, 1, 0, 1], cells: [0, 1, 2, 0, 3, 2] }]
  ) {
    const { points, nodeFields, cellFields, cells, summary } = await solve(MODEL, geometry, {
      parameters: { load: 100 },
    });
    nodeFields.ux.forEach((ux, node) => assertNear(ux, points[2 * node] * 100 / 200e3, 1e-7, 2e-3));
    assert.equal(cellFields.von_mises.length * 3, cells.length);
    assertNear(summary.conditions.wall.force[0], -100, 1e-7);
  }
  await assertRefused(() => solve({ ...MODEL, parameters: { load: NaN } }, SVG), /parameters.load/);
  await assertRefused(
    () => solve(MODEL, { dimension: 2, points: [0, 0, 1, 0, 0, 1], cells: [1, 2, 3] }),
    /counted from 0/,
  );
});

onBothBackends("solve reports its progress, and stops when it is told to", async (backend) => {
  const controller = new AbortController();
  const heard = [];
  const onProgress = (message) =>
    heard.push(message) && message.startsWith("Solving") && controller.abort(new Error("enough"));
  await assert.rejects(
    solve(MODEL, SVG, { backend, signal: controller.signal, onProgress }),
    /^Error: enough$/,
  );
  assert.deepEqual(heard.map((message) => message.split(/[ :]/)[0]), [
    "Meshing",
    "Assembling",
    "Building",
    "Solving",
  ]);
});

onBothBackends(
  "solveCsr solves a badly scaled Laplacian, a diagonal matrix and a dense one",
  async (backend) => {
    const scale = (i) => 10 ** (6 * Math.sin(i));
    const n = 60;
    const laplacian = (
      i,
    ) => [
      [i, 4],
      ...[i - n, i + n, i % n ? i - 1 : -1, (i + 1) % n ? i + 1 : -1].filter((j) => j >= 0 && j < n * n).map((
        j,
      ) => [j, -1]),
    ];
    const systems = [
      [n * n, (i) => laplacian(i).map(([j, value]) => [j, scale(i) * value * scale(j)])],
      [1000, (i) => [[i, scale(i) ** 2 / 2], [i, scale(i) ** 2 / 2]]],
      [300, (i) => Array.from({ length: 300 }, (_, j) => [j, scale(i) * scale(j) * 0.9 ** Math.abs(i - j)])],
    ];
    for (const [size, entriesOf] of systems) {
      const exact = (i) => Math.cos(i / 9) / scale(i);
      const b = Array.from(
        { length: size },
        (_, i) => entriesOf(i).reduce((sum, [j, value]) => sum + value * exact(j), 0),
      );
      const solution = await solveCsr(csr(size, entriesOf), b, { backend, tolerance: 1e-10 });
      assert.equal(solution.backend, backend);
      solution.x.forEach((x, i) => assertNear(x, exact(i), 1e-7, 1 / scale(i)));
    }
  },
);

Deno.test("solveCsr refuses what is not symmetric positive definite", async () => {
  const pair = (values) => ({ rowStarts: [0, 2, 4], columns: [0, 1, 0, 1], values });
  await assertRefused(() => solveCsr(pair([2, 1, 0, 2]), [1, 1]), /not symmetric/);
  await assertRefused(() => solveCsr(pair([2, 1, 1, -2]), [1, 1]), /diagonal entry of row 1/);
  await assertRefused(() => solveCsr(pair([2, 1, 1, 2]), [1]), /must hold 2/);
  await assert.rejects(solveCsr(pair([1, 2, 2, 1]), [1, 0]), /not positive definite/);
  await assert.rejects(solveCsr(pair([1, 1, 1, 1]), [1, 0]), /did not converge|not positive definite/);
});

Deno.test("a refusal carries the path of its key, whatever the names are", async () => {
  const model = {
    metadata: { physics: "thermal", thermal_conductivity: 1, characteristic_length_max: 1, units: undefined },
    boundary_conditions: { "wall.left: cold": { targets: { temperature: "1 / 0" } } },
  };
  await assert.rejects(solve(model, { outer: [[0, 0], [2, 0], [0, 2]] }), (error) => {
    assert.deepEqual(error.path, ["boundary_conditions", "wall.left: cold", "targets", "temperature"]);
    return true;
  });
});
