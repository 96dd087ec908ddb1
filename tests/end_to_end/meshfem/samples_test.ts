/** MeshFEM's example files, against values from SciPy and FreeFem++ on the same meshes. */
import { hasGpu, hasSamples, SAMPLES } from "../../support/environment.ts";
import { assertClose, inFolder, printed, succeeded, sum, total } from "./support.ts";

const sample = (name) => `${SAMPLES}/meshfem/${name}`;
const material = ["-m", sample("B9Creator.material")];
const expected = hasSamples && JSON.parse(Deno.readTextFileSync(sample("expected.json")));
const same = (actual, wanted) => assertClose(actual, wanted, 1e-6);

async function checkCantilever(degree, ...flags) {
  const wanted = expected.cantilever[`degree${degree}`];
  for (const [nodes, full] of [["vertices", []], ["all_nodes", ["-D"]]]) {
    const { stdout, points, fields: { u, load, Ku } } = succeeded(
      await inFolder(
        {},
        "simulate",
        ...material,
        "-b",
        sample("cantilever_2D.bc"),
        "-o",
        "out.msh",
        "-d",
        degree,
        ...full,
        ...flags,
        sample("square.msh"),
      ),
    );
    const [ux, uy] = [0, 1].map((axis) => u.map((vector) => vector[axis]));
    const { max_norm_u, ux_min, ux_max, uy_min, uy_max } = wanted[nodes];
    same(Math.max(...u.map((vector) => Math.hypot(...vector))), max_norm_u);
    [ux, uy].forEach((own, i) =>
      same([Math.min(...own), Math.max(...own)], i ? [uy_min, uy_max] : [ux_min, ux_max])
    );
    same(printed(stdout, "region 1 force:"), wanted.Ku_sum_on_clamp);
    same(printed(stdout, "Largest displacement"), max_norm_u);
    same(printed(stdout, "Largest principal stress"), wanted.max_principal_stress);
    same(printed(stdout, "Largest von Mises stress"), wanted.max_von_mises);
    same(points.length, full.length ? wanted.nodes : expected.cantilever.mesh.vertices);
    if (!full.length) continue;
    same(sum(load.map(([fx, fy], node) => fx * ux[node] + fy * uy[node])), wanted.work_f_dot_u);
    same(total(Ku.filter((_, node) => points[node][0] === 0)).slice(0, 2), wanted.Ku_sum_on_clamp);
  }
}

async function checkCell(name, reference, degree, ...flags) {
  const wanted = reference[`degree${degree}`];
  const { summary, stdout } = succeeded(
    await inFolder({}, "homogenize", ...material, "-d", degree, "--out", ".", ...flags, sample(name)),
  );
  same(summary.elasticity_tensor, wanted.C);
  for (const key of ["young", "shear", "eigenvalues", "anisotropy"]) {
    [wanted[key]].flat().forEach((value, i) => same([summary[key]].flat()[i], value));
  }
  for (const [axes, ratio] of Object.entries(wanted.poisson)) same(summary.poisson[axes], ratio);
  if (reference.volume_fraction) same(summary.volume_fraction, reference.volume_fraction);
  same(printed(stdout, "Approximate Young moduli:"), wanted.young);
  same(printed(stdout, "Minimum Eh eigenvalue"), wanted.eigenvalues[0]);
}

const test = (name, fn, ignore = false) => Deno.test({ name, ignore: ignore || !hasSamples, fn });

for (const degree of [1, 2]) {
  test(`the sample cantilever at degree ${degree}`, () => checkCantilever(degree));
  for (
    const name of [
      "square_hole.off",
      "2D_microstructure.msh",
      "cube_cross.msh",
      "2D_microstructure_orthocell.msh",
    ]
  ) {
    test(`the sample ${name} at degree ${degree}`, () =>
      checkCell(name, expected.homogenization[name], degree, ...name.includes("ortho") ? ["-O"] : []));
  }
  test(`the sample deformed cell at degree ${degree}, both ways`, async () => {
    for (const flags of [[], ["--transformVersion"]]) {
      await checkCell(
        "square_hole.off",
        expected.deformed_cell,
        degree,
        "-j",
        expected.deformed_cell.jacobian,
        ...flags,
      );
    }
  });
}

test("the samples on the GPU", async () => {
  await checkCantilever(2, "--backend", "gpu");
  for (const [name, degree] of [["2D_microstructure.msh", 2], ["cube_cross.msh", 1]]) {
    await checkCell(name, expected.homogenization[name], degree, "--backend", "gpu");
  }
}, !await hasGpu());
