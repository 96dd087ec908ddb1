/** The flags of `homogenize`, its cells and its refusals. */
import assert from "node:assert/strict";
import { tabulate } from "../../../solver/dense.ts";
import { hasGmsh, hasGpu, inTempDir, ROOT, writeAll } from "../../support/environment.ts";
import { svg } from "../../support/models.ts";
import { assertExit2, finished, spawnLodestone } from "../../support/run.ts";
import {
  assertClose,
  carved,
  grid,
  homogenize,
  hooke,
  isotropic,
  msh,
  printed,
  tensorOf,
  total,
  tryHomogenize,
} from "./support.ts";

const SQUARE = grid([1, 1], [4, 4]);
const STEEL = isotropic(200, 0.25);
const holed = (d) =>
  carved(grid(Array(d).fill(3), Array(d).fill(3)), (...at) => at.some((x) => x < 1 || x > 2));
/** Bars along x that fill half the cell. */
const BARS = carved(SQUARE, (_, y) => Math.abs(y - 0.5) > 0.25);

/** The whole cell, of which `part` is the quadrant or octant above the origin. */
function mirrored(part) {
  const numbers = new Map();
  const points = [];
  const cells = [];
  for (let signs = 0; signs < 2 ** part.points[0].length; signs++) {
    cells.push(...part.cells.map((cell) =>
      cell.map((node) => {
        const point = part.points[node].map((x, axis) => signs >> axis & 1 ? -x : x);
        if (!numbers.has(`${point}`)) numbers.set(`${point}`, points.push(point) - 1);
        return numbers.get(`${point}`);
      })
    ));
  }
  return { points, cells };
}

for (const d of [2, 3]) {
  Deno.test(`the report of a solid cell gives its material's constants in ${d}D`, async () => {
    const { stdout, summary, files } = await homogenize(grid(Array(d).fill(2), Array(d).fill(1)), STEEL);
    assertClose(printed(stdout, "Approximate Young moduli:"), Array(d).fill(200));
    assertClose(
      printed(stdout, `Approximate shear modul${d === 2 ? "us" : "i"}:`),
      Array(2 * d - 3).fill(80),
    );
    assertClose(printed(stdout, d === 2 ? "v_yx, v_xy:" : "v_xy, v_xz, v_yz:"), Array(d).fill(0.25));
    assertClose([printed(stdout, "Anisotropy:"), summary.volume_fraction], [1, 1]);
    assertClose(summary.compliance_tensor.at(-1).at(-1), 1 / 320);
    assertClose(summary.eigenvalues, d === 2 ? [160, 160, 800 / 3] : [160, 160, 160, 160, 160, 400]);
    assert.deepEqual(Object.keys(files).sort(), d === 2 ? ["summary.json", "young.svg"] : ["summary.json"]);
  });

  Deno.test(`--orthotropicCell equals the mirrored whole in ${d}D`, async () => {
    const part = carved(
      grid([2, 3, 1].slice(0, d), Array(d).fill(2), 0.1),
      (x, y, z = 0) => x > 1 || y > 1.5 || z > 0.5,
    );
    assertClose(await tensorOf(part, STEEL, "-O"), await tensorOf(mirrored(part), STEEL));
  });

  Deno.test(`--jacobian equals --transformVersion, and keeps a solid cell's material in ${d}D`, async () => {
    const flags = ["-j", d === 2 ? "2 0.5 -0.2 1" : "2 0.5 0 -0.2 1 0.3 0.1 0 0.8"];
    assertClose(
      await tensorOf(holed(d), STEEL, ...flags, "--transformVersion"),
      await tensorOf(holed(d), STEEL, ...flags),
    );
    assertClose(
      await tensorOf(grid(Array(d).fill(1), Array(d).fill(2)), STEEL, ...flags),
      hooke(d, 200, 0.25),
    );
  });
}

Deno.test("bars resist only along themselves, wherever the Jacobian turns them", async () => {
  const { summary, stderr, files } = await homogenize(BARS, STEEL, "-j", "0.8 -0.6 0.6 0.8");
  const along = [0.64, 0.36, 0.48];
  assertClose(summary.elasticity_tensor, tabulate(3, 3, (i, j) => 100 * along[i] * along[j]));
  assert.match(stderr, /without resistance/);
  assert.deepEqual([summary.young, Object.keys(files)], [undefined, ["summary.json"]]);
});

Deno.test("-p prints a line for each stretch that it reads", () =>
  inTempDir(async (folder) => {
    const paths = writeAll(folder, { "cell.msh": msh(holed(2)) });
    const child = spawnLodestone(["homogenize", "-p", ...paths], { stdin: "piped", cwd: folder });
    await new Blob([`# theta lambda\r\n0 2\r\n${Math.PI / 4} 3\r\n`]).stream().pipeTo(child.stdin);
    const rows = (await finished(child)).stdout.trim().split("\n").map((line) =>
      line.split("\t").map(Number)
    );
    const upper = (matrix) => matrix.map((row, i) => row.slice(i));
    for (
      const [k, parameters, jacobian] of [[0, [0, 2], [2, 0, 0, 1]], [3, [Math.PI / 4, 3], [2, 1, 1, 2]]]
    ) {
      const { summary } = await homogenize(holed(2), undefined, "-j", jacobian.join(" "));
      assertClose(rows.slice(k, k + 3), [
        jacobian,
        parameters,
        upper(summary.elasticity_tensor),
        upper(summary.compliance_tensor),
      ]);
    }
  }));

Deno.test("the fluctuation of a laminate is a zigzag, and -c centres it", async () => {
  const material = msh(SQUARE, { E: (x) => x < 0.5 ? 1 : 3, nu: () => 0 });
  const { sections, points, fields } = await homogenize(SQUARE, material, "-o", "out.msh");
  assert.deepEqual(
    sections,
    [0, 1, 2].flatMap((
      k,
    ) => [`$NodeData load_ij ${k}`, `$NodeData w_ij ${k}`, `$ElementData strain w_ij ${k}`]),
  );
  // The stress is 3/2 in both layers, so their strains are 3/2 and 1/2.
  const zigzag = points.map(([x]) => Math.min(x, 1 - x) / 2);
  assertClose(fields["w_ij 0"], zigzag.map((w) => [w, 0, 0]));
  assertClose(fields["w_ij 2"], zigzag.map((w) => [0, w, 0]));
  assertClose(fields["strain w_ij 2"][0], [0, 0.25, 0, 0.25, 0, 0, 0, 0, 0]);
  assertClose(fields["load_ij 1"], points.map(() => [0, 0, 0]));
  const centred = await homogenize(SQUARE, material, "-o", "out.msh", "-c", "-D");
  assertClose(total(centred.fields["w_ij 0"]), [0, 0, 0]);
  assertClose(centred.fields["w_ij 0"][2][0] - centred.fields["w_ij 0"][0][0], 0.25);
});

for (const mesher of ["builtin", "gmsh"]) {
  Deno.test({
    name: `a drawing is meshed periodically by the ${mesher} mesher`,
    ignore: mesher === "gmsh" && !hasGmsh,
    async fn() {
      const cell = (x, y) => svg(`<rect width="20" height="20"/><circle cx="${x}" cy="${y}" r="1"/>`);
      const flags = ["--mesher", mesher, "--size", 2];
      const { summary } = await homogenize(cell(6, 13), STEEL, ...flags);
      // Sparse round holes of area fraction f give E / (1 + 3f), to first order in f.
      assertClose((200 / summary.young[0] - 1) / (Math.PI / 400), 3, 0.02);
      assertClose(await tensorOf(cell(10, 10), STEEL, ...flags), summary.elasticity_tensor, 1e-4);
      assertExit2(
        await tryHomogenize(svg('<path d="M0 0H4V2H2V4H0Z"/>'), STEEL, ...flags),
        /part\.svg: .*not periodic/,
      );
    },
  });
}

Deno.test("the example lattice is auxetic", async () => {
  const cell = { "cell.svg": Deno.readTextFileSync(`${ROOT}/examples/lattice/cell.svg`) };
  const { poisson } = (await homogenize(cell, STEEL, "--mesher", "builtin", "--size", 2, "-s")).summary;
  assert(poisson.xy < -0.5 && poisson.yx < -0.5);
});

Deno.test({
  name: "the GPU gives the CPU's tensor",
  ignore: !await hasGpu(),
  async fn() {
    assertClose(
      await tensorOf(holed(2), STEEL, "--backend", "gpu"),
      await tensorOf(holed(2), STEEL, "--backend", "cpu"),
    );
  },
});

Deno.test("faces that do not match are refused, with the place", async () => {
  const shifted = { ...SQUARE, points: SQUARE.points.with(9, [1, 0.26]) };
  assertExit2(
    await tryHomogenize(shifted),
    /cell\.msh: .*node at \(0, 0\.25\) has no twin on the opposite face, x = 1/,
  );
  const fiveTetrahedra = {
    points: grid([1, 1, 1], [1, 1, 1]).points,
    cells: [[0, 3, 5, 6], [0, 1, 3, 5], [0, 2, 3, 6], [0, 4, 5, 6], [3, 5, 6, 7]],
  };
  assertExit2(await tryHomogenize(fiveTetrahedra), /triangle at \([01], .* has no twin/);
});

Deno.test("an island, and flags that do not fit, are refused", async () => {
  const strips = carved(grid([1, 5], [2, 5]), (_, y) => Math.floor(y) % 2 === 0);
  assertExit2(await tryHomogenize(strips), /piece at \(.*, [23]\) is not joined/);
  const skew = { type: "anisotropic", material_matrix: [[4, 1, 1], [1, 4, 0], [1, 0, 2]] };
  assertExit2(await tryHomogenize(SQUARE, skew, "-O"), /symmetric about the axes/);
  for (
    const [flags, pattern] of [
      [["-j", "1 0 0 -1"], /positive determinant/],
      [["-j", "1 0 0"], /4 numbers/],
      [["-O", "-j", "1 1 0 1"], /symmetric about the axes/],
      [["-p", "-j", "1 0 0 1"], /Leave out --jacobian/],
      [["-j", "2 0 0 1", "--transformVersion", "-o", "out.msh"], /no fields/],
    ]
  ) assertExit2(await tryHomogenize(SQUARE, STEEL, ...flags), pattern);
  assertExit2(await tryHomogenize(holed(3), STEEL, "-p"), /for 2D cells/);
});
