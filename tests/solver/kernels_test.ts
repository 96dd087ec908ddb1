import assert from "node:assert/strict";
import fc from "fast-check";
import { outlineFromPolygons } from "../../io/drawing/part/polygons.ts";
import { readMesh } from "../../io/mesh/read_mesh.ts";
import { csvChunks } from "../../io/results/csv.ts";
import { cpuBackend } from "../../solver/backend/cpu/cpu_backend.ts";
import { addCells, assemble } from "../../solver/fem/assembly.ts";
import { estimateError, generalError } from "../../solver/fem/error_estimate.ts";
import { numberNodes } from "../../solver/fem/numbering.ts";
import { quadrature } from "../../solver/fem/quadrature.ts";
import { recover, sitesOf } from "../../solver/fem/recovery.ts";
import { cellStresses, generalStresses } from "../../solver/fem/stress.ts";
import { Workspace } from "../../solver/host/workspace.ts";
import { galerkin, transpose, withRowLengths } from "../../solver/linear/block_matrix.ts";
import { dot, tabulate, times } from "../../solver/linear/dense.ts";
import { SILENT } from "../../solver/log.ts";
import { withOrder } from "../../solver/mesh/order.ts";
import { meshOutline } from "../../solver/mesher/builtin.ts";
import { diffusionKinematics } from "../../solver/physics/diffusion.ts";
import { elasticKinematics } from "../../solver/physics/elasticity.ts";
import { assertNear } from "../support/assertions.ts";
import { block } from "../support/models.ts";

const SHAPES = [[1, 1], [2, 3], [3, 3], [3, 6], [6, 6], [1, 1, true], [2, 2, true], [3, 3, true]];

function scattered(workspace, rows, columns, [height, width, scalar = false]) {
  const lengths = workspace.copy(Int32Array, Array.from({ length: rows + 1 }, (_, row) => row % 4));
  const matrix = withRowLengths(workspace, { height, width, scalar }, lengths, columns);
  matrix.indices.forEach((_, k) => matrix.indices[k] = 3 * k % columns);
  matrix.values.forEach((_, k) => matrix.values[k] = Math.sin(k + 1));
  return matrix;
}

function dense({ rows, columns, height, width, scalar, starts, indices, values }) {
  return tabulate(rows * height, columns * width, (i, j) => {
    const row = Math.floor(i / height), k = indices.indexOf(Math.floor(j / width), starts[row]);
    if (k < 0 || k >= starts[row + 1]) return 0;
    return scalar
      ? values[k] * Number(i % height === j % width)
      : values[(k * width + j % width) * height + i % height];
  });
}

Deno.test("the Galerkin product equals the dense one, for every shape of block", () => {
  using workspace = new Workspace(1);
  for (const shape of SHAPES) {
    const a = scattered(workspace, 11, 11, [shape[0], shape[0]]), p = scattered(workspace, 11, 5, shape);
    const columns = tabulate(5 * shape[1], 11 * shape[0], (j, i) => dense(p)[i][j]), whole = dense(a);
    dense(galerkin(workspace, transpose(workspace, p), a, p)).forEach((row, i) =>
      row.forEach((entry, j) => assertNear(entry, dot(columns[i], times(whole, columns[j])), 1e-13, 10))
    );
  }
});

Deno.test("the f32 products equal the dense ones, for every shape of block", () => {
  using workspace = new Workspace(1);
  const backend = cpuBackend(workspace);
  for (const shape of [...SHAPES, [2, 2], [3, 2], [6, 3]]) {
    const matrix = scattered(workspace, 11, 11, shape), [height, width] = shape;
    const vector = (size, phase) =>
      backend.vector(
        11,
        size,
        workspace.copy(Float64Array, Array.from({ length: 11 * size }, (_, i) => Math.cos(i + phase))),
      );
    const x = vector(width, 0),
      b = vector(height, 1),
      d = vector(height, 2),
      out = vector(height, 3),
      own = backend.matrix(matrix, 2, true);
    const product = times(dense(matrix), x).map((value) => 2 * value), before = [...out];
    const check = (
      step,
      expected,
    ) => (step(), product.forEach((value, i) => assertNear(out[i], expected(value, i), 1e-6, 10)));
    check(backend.multiply(own, x, out, true), (value, i) => before[i] + value);
    check(backend.multiply(own, x, out), (value) => value);
    check(backend.residual(own, x, b, out), (value, i) => b[i] - value);
    if (height === width) {
      check(backend.smooth(own, d, 0.7, x, b, out), (value, i) => x[i] + 0.7 * d[i] * (b[i] - value));
    }
  }
});

Deno.test("freed memory is reused, and comes back as zeros when asked", () => {
  using workspace = new Workspace(1);
  const kept = workspace.copy(Int32Array, [1, 2, 3]);
  let offset;
  {
    using _ = workspace.scope();
    offset = workspace.allocate(Float64Array, 1e6).fill(7).byteOffset;
  }
  const again = workspace.zeros(Float64Array, 2e6);
  assert.deepEqual([again.byteOffset, again.some(Boolean), [...kept]], [offset, false, [1, 2, 3]]);
  assert.throws(() => workspace.allocate(Float64Array, 2 ** 29), /does not fit/);
});

function written(values) {
  using workspace = new Workspace(1);
  const table = { header: ["a"], rows: values.length, columns: (from, to) => [values.slice(from, to)] };
  return Array.from(csvChunks(workspace, table), (chunk) => new TextDecoder().decode(chunk)).join("").split(
    "\n",
  ).slice(1, -1);
}

Deno.test("every double reads back from CSV as itself", () => {
  const edges = Array.from({ length: 2098 }, (_, k) => 2 ** (k - 1074)).concat(
    Array.from({ length: 632 }, (_, k) => Number(`1e${k - 323}`)),
  );
  const values = [
    ...fc.sample(fc.double({ noNaN: true, noDefaultInfinity: true }), { seed: 1, numRuns: 30_000 }),
    ...Array.from({ length: 30_000 }, (_, k) => Math.sin(k) * 10 ** (k % 40 - 20)),
    ...edges.flatMap((x) => [x, x * (1 - 2 ** -53), -x * (1 + 2 ** -52)]),
  ];
  written(values).forEach((text, i) =>
    assert(text !== "" && Number(text) === values[i], `${values[i]} was written as ${text}`)
  );
});

Deno.test("plain numbers are written plainly", () => {
  assert.deepEqual(
    written([0, -0, 7, -120, 0.1, -2.5, 1e-5, 1.5e-7, 123456789012, 1e16, 6.02e23, 0.3, NaN]),
    ["0", "0", "7", "-120", "0.1", "-2.5", "0.00001", "1.5e-7", "123456789012", "1e16", "6.02e23", "0.3", ""],
  );
});

Deno.test("quadrature rules integrate the monomials of their degree exactly", () => {
  const factorial = (n) => n < 2 ? 1 : n * factorial(n - 1);
  for (const d of [1, 2, 3]) {
    for (let degree = 1; degree <= 5; degree++) {
      for (let a = 0; a <= degree; a++) {
        const { points, weights } = quadrature(d, degree),
          sum = dot(weights, points.map((at) => at[0] ** a * at[d] ** (degree - a)));
        assertNear(sum, factorial(d) * factorial(a) * factorial(degree - a) / factorial(d + degree), 1e-13);
      }
    }
  }
});

Deno.test("the kernel for straight cells agrees with quadrature", () => {
  using workspace = new Workspace(1);
  const [[name, text]] = Object.entries(block([3, 2, 1], [3, 3, 2], 0.2)),
    solid = readMesh(name, new TextEncoder().encode(text), SILENT).mesh;
  const sheet = meshOutline(outlineFromPolygons([[0, 0], [5, 1], [3, 4]]), { min: 0, max: 1 });
  for (const mesh of [sheet, solid].flatMap((own) => [own, withOrder(own, 2)])) {
    for (
      const kinematics of [
        diffusionKinematics(mesh.dimension),
        elasticKinematics(mesh.dimension === 2 ? "plane_strain" : "solid"),
      ]
    ) {
      const size = kinematics.components,
        moduli = Float64Array.from(
          [1, 2].flatMap((m) => tabulate(size, size, (i, j) => Math.cos(m * (i + j) + i * j)).flat()),
        );
      const section = { thickness: mesh.dimension === 2 ? 3 : 1, axisymmetric: false };
      const body = {
          mesh,
          section,
          kinematics,
          moduli,
          materials: mesh.cells.zones.map((_, cell) => cell % 2),
        },
        numbering = numberNodes(mesh);
      const matrix = assemble(workspace, body, numbering),
        general = { ...matrix, values: new Float64Array(matrix.values.length) };
      addCells(general, body, mesh.cells.nodes.map((node) => numbering.rows[node]), body.materials.keys());
      matrix.values.forEach((value, k) => assertNear(value, general.values[k], 1e-12, 10));
    }
  }
});

Deno.test("the stresses and the error of linear triangles agree with the general ones", () => {
  const mesh = meshOutline(outlineFromPolygons([[0, 0], [5, 1], [3, 4]]), { min: 0, max: 0.5 });
  const moduli = Float64Array.from(
    [1, 2].flatMap((m) => tabulate(3, 3, (i, j) => m * (i === j ? 3 + i : 1 / (i + j + m))).flat()),
  );
  const materials = mesh.cells.zones.map((_, cell) =>
    Number(mesh.points[2 * mesh.cells.nodes[3 * cell]] > 3)
  );
  const body = {
    mesh,
    section: { thickness: 3, axisymmetric: false },
    kinematics: elasticKinematics("plane_stress"),
    moduli,
    materials,
  };
  const u = mesh.points.map((x, i) => Math.sin(x + i % 2 * mesh.points[i ^ 1])),
    stresses = cellStresses(body, u),
    sites = sitesOf(mesh, materials);
  const inputs = [body, stresses, sites, recover(mesh, stresses, sites)];
  for (
    const [special, general] of [[stresses, generalStresses(body, u)], [
      estimateError(...inputs),
      generalError(...inputs),
    ]]
  ) {
    const flat = (record) =>
        Object.values(record).flatMap((value) => typeof value === "number" ? value : [...value]),
      expected = flat(general);
    flat(special).forEach((value, i) => assertNear(value, expected[i], 1e-12, 1 + Math.abs(expected[i])));
  }
});
