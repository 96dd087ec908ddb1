/** The flags of `simulate`, and what it writes. */
import assert from "node:assert/strict";
import { HELP } from "../../../commands/help.ts";
import { ROOT } from "../../support/environment.ts";
import { assertExit2 } from "../../support/run.ts";
import {
  assertClose,
  grid,
  inFolder,
  isotropic,
  msh,
  printed,
  side,
  simulate,
  succeeded,
} from "./support.ts";

const boundary = (value) => ({ type: "dirichlet", value, box: { minCorner: [-9, -9], maxCorner: [9, 9] } });
const SHEET = grid([2, 1], [2, 2], 0.2);

Deno.test("the output has MeshFEM's fields in its order, on vertices unless -D is given", async () => {
  for (
    const [flags, nodes, tensors] of [[[], 9, "Element"], [["-D"], 25, "ElementNode"], [
      ["-D", "-d", 1],
      9,
      "Element",
    ]]
  ) {
    const { sections, points } = await simulate(SHEET, [boundary([0, 0])], { flags });
    assert.deepEqual(sections, [
      "$NodeData u",
      "$NodeData load",
      `$${tensors}Data strain`,
      `$${tensors}Data stress`,
      "$NodeData Ku",
    ]);
    assert.equal(points.length, nodes);
  }
});

Deno.test("mid-side nodes are numbered as they are met, in the edge order 01 12 20 03 23 13", async () => {
  const mesh = grid([1, 1, 1], [1, 1, 1]);
  const { cells, points } = await simulate(mesh, [{ type: "dirichlet", value: [0, 0], ...side(3, 0, 0) }]);
  assert.deepEqual(cells[0], [...mesh.cells[0], 8, 9, 10, 11, 12, 13]);
  const ends = [[0, 1], [1, 2], [2, 0], [0, 3], [2, 3], [1, 3]].map((edge) =>
    edge.map((k) => points[cells[0][k]])
  );
  assertClose(points.slice(8, 14), ends.map(([a, b]) => a.map((x, axis) => (x + b[axis]) / 2)));
});

Deno.test("pure bending is exact at every node with -D, and averaged without", async () => {
  const regions = [boundary(["x * y", "-(x^2 + 0.25 * y^2) / 2"])];
  const material = isotropic(8, 0.25);
  const { points, cells, fields } = await simulate(SHEET, regions, { material });
  const heights = cells.map((cell) => cell.map((node) => points[node][1]));
  const stress = (y) => [8 * y, 0, 0, 0, 0, 0, 0, 0, 0];
  assertClose(fields.stress, heights.map((own) => own.map(stress)));
  assertClose(fields.strain, heights.map((own) => own.map((y) => [y, 0, 0, 0, -y / 4, 0, 0, 0, 0])));
  const averaged = await simulate(SHEET, regions, { material, flags: [] });
  assertClose(averaged.fields.stress, heights.map(([a, b, c]) => stress((a + b + c) / 3)));
});

Deno.test("a simple shear has half its angle as strain, and the peaks that Mohr's circle gives", async () => {
  const { fields, stdout } = await simulate(SHEET, [boundary(["y", 0])], {
    material: isotropic(5, 0.25),
    flags: [],
  });
  assertClose([fields.strain[3], fields.stress[3]], [0.5, 2].map((x) => [0, x, 0, x, 0, 0, 0, 0, 0]));
  const peaks = ["displacement", "principal stress", "von Mises stress"].map((name) =>
    printed(stdout, `Largest ${name}`)
  );
  assertClose(peaks, [1, 2, 2 * Math.sqrt(3)], 1e-7);
});

Deno.test("an extra mesh is appended without merging its nodes", async () => {
  const other = { ...SHEET, points: SHEET.points.map(([x, y]) => [x, y + 1]) };
  const regions = [{ type: "dirichlet", value: [0, 0], ...side(2, 0, 0) }, {
    type: "force",
    value: [0, 1],
    ...side(2, 1, 1),
  }];
  const options = { files: { "other.msh": msh(other) }, flags: ["-e", "other.msh"] };
  const { fields: { u } } = await simulate(SHEET, regions, options);
  const alone = await simulate(other, regions, { flags: [] });
  assertClose(u, [Array(27).fill(0), alone.fields.u]);
});

Deno.test("--dumpMatrix alone writes the upper triangle of a triangle's stiffness", async () => {
  const files = {
    "one.msh": msh({ points: [[0, 0], [1, 0], [0, 1]], cells: [[0, 1, 2]] }),
    "a.material": isotropic(4, 0),
  };
  const { dump } = succeeded(
    await inFolder(files, "simulate", "one.msh", "-m", "a.material", "-d", 1, "--dumpMatrix", "K.bin"),
  );
  const [count, ...places] = Array.from(new BigUint64Array(dump.buffer), Number);
  const found = Array(36).fill(0);
  assert.equal(dump.length, 8 + 24 * count);
  new Float64Array(dump.buffer, 8 + 16 * count).forEach((x, k) =>
    found[6 * places[k] + places[count + k]] += x
  );
  // Half of Bᵀ D B, with D = diag(4, 4, 2).
  assertClose(found, [[3, 1, -2, -1, -1, 0], [0, 3, 0, -1, -1, -2], [0, 0, 2, 0, 0, 0], [0, 0, 0, 1, 1, 0], [
    0,
    0,
    0,
    0,
    1,
    0,
  ], [0, 0, 0, 0, 0, 2]]);
});

Deno.test("the example's drawing is solved, and its support takes the load", async () => {
  const path = (name) => `${ROOT}/examples/lattice/${name}`;
  const { stdout } = succeeded(
    await inFolder(
      {},
      "simulate",
      "-b",
      path("pull.bc"),
      "--mesher",
      "builtin",
      "--size",
      3,
      path("cell.svg"),
    ),
  );
  assertClose(printed(stdout, "region 1 force:"), [0, -1], 1e-6);
});

Deno.test("a faulty command line is refused", async () => {
  const files = {
    "a.msh": msh(SHEET),
    "b.msh": msh(grid([1, 1, 1], [1, 1, 1])),
    "a.bc": { regions: [boundary([0, 0])] },
  };
  for (
    const [words, pattern] of [
      [["a.msh", "-o", "out.msh"], /needs boundary conditions/],
      [["-b", "a.bc"], /needs a mesh/],
      [["a.msh", "-b", "a.bc", "-d", 3], /--degree: must be one of 1, 2/],
      [["a.msh", "-b", "a.bc", "-e", "b.msh"], /b\.msh: it is 3D/],
      [["a.msh", "-b", "a.bc", "-o", "a.msh"], /a\.msh/],
    ]
  ) assertExit2(await inFolder(files, "simulate", ...words), pattern);
});

Deno.test("both pages of help fit 80 columns", () => {
  assert.deepEqual(`${HELP.simulate}\n${HELP.homogenize}`.split("\n").filter((line) => line.length > 80), []);
});

Deno.test("the report estimates the error: none for a uniform strain, and a large one for coarse bending", async () => {
  const uniform = await simulate(SHEET, [boundary(["0.1 * x", 0])]);
  assert.match(uniform.stdout, /Estimated error +under 0\.0001%/);
  const clamp = { type: "dirichlet", value: [0, 0], ...side(2, 0, 0) };
  const bent = await simulate(SHEET, [clamp, { type: "force", value: [0, 1], ...side(2, 0, 1) }], {
    flags: ["-d", 1],
  });
  assert.match(bent.stdout, /Estimated error +[1-9]\d%/);
});
