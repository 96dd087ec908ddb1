/** Each kind of material, in MeshFEM's files and in a model file, against Hooke's law. */
import { inverse, tabulate, times } from "../../../solver/dense.ts";
import { model } from "../../support/models.ts";
import { assertExit2 } from "../../support/run.ts";
import {
  assertClose,
  grid,
  hooke,
  inFolder,
  isotropic,
  msh,
  side,
  simulate,
  succeeded,
  tensorOf,
  tryHomogenize,
} from "./support.ts";

const MESHES = { 2: grid([1, 1], [2, 2], 0.2), 3: grid([1, 1, 1], [2, 2, 2], 0.2) };

/** One orthotropic material in every notation. Entry (i, j) of its compliance is −νᵢⱼ / Eᵢ. */
const COMPLIANCE = [
  [1 / 100, -0.3 / 100, -0.2 / 100, 0, 0, 0],
  [-0.3 / 100, 1 / 50, -0.25 / 50, 0, 0, 0],
  [-0.2 / 100, -0.25 / 50, 1 / 20, 0, 0, 0],
  [0, 0, 0, 1 / 7, 0, 0],
  [0, 0, 0, 0, 1 / 11, 0],
  [0, 0, 0, 0, 0, 1 / 13],
];
const inPlane = (matrix) => [0, 1, 5].map((i) => [0, 1, 5].map((j) => matrix[i][j]));
const ORTHOTROPIC = { 2: inverse(inPlane(COMPLIANCE)), 3: inverse(COMPLIANCE) };
const FILES = {
  2: { type: "orthotropic", young: [100, 50], poisson: [0.3, 0.15], shear: [13] },
  3: {
    type: "orthotropic_material",
    young: [100, 50, 20],
    poisson: [0.25, 0.1, 0.04, 0.2, 0.3, 0.15],
    shear: [7, 11, 13],
  },
};
const FIELDS = {
  2: { E_x: 100, E_y: 50, nu_yx: 0.15, mu: 13 },
  3: { E_x: 100, E_y: 50, E_z: 20, nu_yx: 0.15, nu_zx: 0.04, nu_zy: 0.1, mu_yz: 7, mu_zx: 11, mu_xy: 13 },
};
const KEYS = { ex: 100, ey: 50, ez: 20, nu_xy: 0.3, nu_xz: 0.2, nu_yz: 0.25, g_yz: 7, g_xz: 11, g_xy: 13 };
const full = (size) => tabulate(size, size, (i, j) => i === j ? 40 + i : 1 + (i + 1) * (j + 1) / 8);
const ANISOTROPIC = { 2: full(3), 3: full(6) };
const uniform = (d, values, prefix = "") =>
  msh(MESHES[d], Object.fromEntries(Object.entries(values).map(([name, x]) => [prefix + name, () => x])));

/** A uniform strain with every component, as displacements and in Voigt's order. */
const MOTIONS = {
  2: { ux: "(x + 6 * y) / 1e4", uy: "2 * y / 1e4" },
  3: { ux: "(x + 6 * y + 5 * z) / 1e4", uy: "(2 * y + 4 * z) / 1e4", uz: "3 * z / 1e4" },
};
const STRAINS = { 2: [1e-4, 2e-4, 6e-4], 3: [1e-4, 2e-4, 3e-4, 4e-4, 5e-4, 6e-4] };

function tryModel(d, metadata, files = {}, rest = {}) {
  const faces = [..."xyz".slice(0, d)].flatMap((
    axis,
  ) => [{ [`${axis}_target_max`]: 0 }, { [`${axis}_target_min`]: 1 }]);
  const conditions = Object.fromEntries(faces.map((region, i) => [`face${i}`, [region, MOTIONS[d]]]));
  const input = model({ part_thickness: 1, element_order: 2, ...metadata }, conditions, {
    probes: { p: Array(d).fill(0.4) },
    ...rest,
  });
  return inFolder(
    { "input.json": input, "part.msh": msh(MESHES[d]), ...files },
    "input.json",
    "part.msh",
    "-s",
    "--out",
    ".",
  );
}

async function assertStress(running, stiffness) {
  const { p } = succeeded(await running).summary.probes;
  const d = stiffness.length === 3 ? 2 : 3;
  const found = d === 2 ? [p.sxx, p.syy, p.sxy] : [p.sxx, p.syy, p.szz, p.syz, p.sxz, p.sxy];
  assertClose(found, times(stiffness, STRAINS[d]), 1e-6);
}

for (const d of [2, 3]) {
  Deno.test(`a solid cell has the tensor of its material file in ${d}D`, async () => {
    for (
      const [material, wanted, ...flags] of [
        [undefined, hooke(d, 1, 0.3)],
        [
          { type: "isotropic_material", dim: 3, density: 1, young: 7e10, poisson: -0.2 },
          hooke(d, 7e10, -0.2),
        ],
        [FILES[d], ORTHOTROPIC[d]],
        [FILES[3], ORTHOTROPIC[d]],
        [{ type: "anisotropic", material_matrix: ANISOTROPIC[d] }, ANISOTROPIC[d]],
        [{ type: "symmetric_material", material_matrix: ORTHOTROPIC[3] }, ORTHOTROPIC[d]],
        [uniform(d, { E: 3, nu: 0.1 }, "Final "), hooke(d, 3, 0.1), "-f", "Final "],
        [uniform(d, FIELDS[d]), ORTHOTROPIC[d]],
      ]
    ) assertClose(await tensorOf(MESHES[d], material, ...flags), wanted);
  });

  Deno.test(`each material of a model file gives its stress in ${d}D`, async () => {
    const files = { "a.material": FILES[d], "moduli.msh": uniform(d, FIELDS[d]) };
    await assertStress(tryModel(d, { orthotropic: KEYS }), ORTHOTROPIC[d]);
    await assertStress(tryModel(d, { elasticity_tensor: ANISOTROPIC[d] }), ANISOTROPIC[d]);
    for (const name in files) await assertStress(tryModel(d, { material_file: name }, files), ORTHOTROPIC[d]);
  });

  Deno.test(`two moduli by element stretch like springs in series in ${d}D`, async () => {
    const mesh = grid([2, 1, 1].slice(0, d), [2, 1, 1].slice(0, d));
    const { points, fields } = await simulate(mesh, [
      { type: "dirichlet", value: [0, 0], ...side(d, 0, 0) },
      { type: "force", value: [1, 0], ...side(d, 0, 1) },
    ], { material: msh(mesh, { E: (x) => x < 1 ? 2 : 5, nu: () => 0 }), flags: [] });
    assertClose(fields.u, points.map(([x]) => [[0, 0.5, 0.7][x], 0, 0]));
    assertClose(
      fields.strain.map(([xx]) => xx),
      mesh.cells.map((_, i) => 2 * i < mesh.cells.length ? 0.5 : 0.2),
    );
  });
}

Deno.test("plane strain takes the plane's part of the full stiffness", () =>
  assertStress(tryModel(2, { idealization: "plane_strain", orthotropic: KEYS }), inPlane(ORTHOTROPIC[3])));

Deno.test("a faulty material file is refused", async () => {
  const matrix = (material_matrix) => ({ type: "anisotropic", material_matrix });
  for (
    const [d, material, pattern] of [
      [3, isotropic(1, 0.5), /poisson: .*not positive definite/],
      [2, isotropic(-1, 0.3), /young: .*not positive definite/],
      [2, isotropic(1, -1), /not positive definite/],
      [2, { ...FILES[2], poisson: [2, 1] }, /not positive definite/],
      [2, matrix([[1, 2, 0], [2, 1, 0], [0, 0, 1]]), /not positive definite/],
      [2, matrix([[3, 1, 0], [2, 3, 0], [0, 0, 1]]), /must be symmetric/],
      [3, matrix(ANISOTROPIC[2]), /6 rows of 6/],
      [3, FILES[2], /3, 6 and 3 entries/],
      [2, { ...FILES[2], poisson: [0.3, 0.3] }, /nu_yx is 0\.15/],
      [2, { type: "isotropc" }, /Did you mean "isotropic"/],
      [2, { type: "isotropic", young: 1 }, /poisson: this is missing/],
      [2, uniform(2, { E: 0, nu: 0 }), /element 1: .*not positive definite/],
      [2, uniform(2, { E: 1 }), /It has "E"/],
      [2, uniform(3, { E: 1, nu: 0 }), /48 elements, and the mesh has 8/],
    ]
  ) assertExit2(await tryHomogenize(MESHES[d], material), /a\.material|moduli\.msh/, pattern);
});

Deno.test("a faulty material in a model file is refused", async () => {
  const insert = { materials: { insert: { region: { x_target_max: 1 }, poisson_ratio: 0.1 } } };
  for (
    const [d, metadata, pattern, rest] of [
      [3, { orthotropic: { ...KEYS, nu_yz: 2 } }, /orthotropic: .*not positive definite/],
      [3, { orthotropic: { ...KEYS, ez: null } }, /orthotropic\.ez: this is missing/],
      [2, { elasticity_tensor: [[1, 0, 0], [0, 1, 0], [0, 0, 0]] }, /not positive definite/],
      [2, { orthotropic: KEYS, material_elasticity: 1 }, /already given/],
      [2, { orthotropic: KEYS }, /insert\.poisson_ratio: it cannot change/, insert],
    ]
  ) assertExit2(await tryModel(d, metadata, {}, rest), /input\.json:\d+/, pattern);
});
