import assert from "node:assert/strict";
import { join } from "node:path";
import { parseXml } from "@rgrove/parse-xml";
import { assertNear } from "../support/assertions.ts";
import { canRun, inTempDir, writeAll } from "../support/environment.ts";
import { block, model, rectangle, STEEL, svg } from "../support/models.ts";
import { assertExit2, columnsOf, finished, lodestone, solved } from "../support/run.ts";

const LOADS = {
  wall: [{ x_target_max: 0 }, { ux: 0 }],
  pin: [{ point: [0, 0] }, { uy: 0 }],
  push: [{ x_target_min: 100 }, { force: [-500, 0] }],
};
const METADATA = { ...STEEL, characteristic_length_max: 4, units: { length: "mm", force: "N" } };
const MODEL = model(METADATA, LOADS);
const BAR = rectangle(100, 10);
const PYTHON = "/usr/bin/python3";
const required = Deno.env.has("LODESTONE_TEST_ALL");
const header = (text) => text.slice(0, text.indexOf("\n"));

Deno.test("a run writes its four files, with the promised columns", async () => {
  const { files, elements, summary } = await solved(MODEL, BAR, "--order", 2);
  assert.deepEqual(Object.keys(files).sort(), ["elements.csv", "heatmap.svg", "nodes.csv", "summary.json"]);
  assert.equal(header(files["nodes.csv"]), "x,y,ux,uy,sxx,syy,sxy,von_mises");
  assert.equal(header(files["elements.csv"]), "n0,n1,n2,stress,sxx,syy,sxy,von_mises,s1,s2,n3,n4,n5");
  for (const stress of elements.stress) assertNear(stress, -50, 1e-6);
  assert.deepEqual([summary.format, summary.mesh.order, summary.mesh.bounds, summary.mesh.elements], [1, 2, [[
    0,
    0,
  ], [100, 10]], elements.n0.length]);
  for (const phase of ["mesh", "assemble", "setup", "solve", "write", "total"]) {
    assert(summary.seconds[phase] > 0, phase);
  }
  const solid = await solved(
    model(STEEL, {
      wall: [{ x_target_max: 0 }, { ux: 0, uy: 0, uz: 0 }],
      all: [{}, { body_force: [0, 0, -1] }],
    }),
    block([2, 1, 1], [2, 1, 1]),
  );
  assert.match(solid.files["nodes.csv"], /^x,y,z,ux,uy,uz,/);
  assert.match(solid.files["elements.csv"], /^n0,n1,n2,n3,stress,sxx,syy,sxy,von_mises,/);
});

Deno.test("the report tells the part, the peak and the total of each condition, with units", async () => {
  const { stdout, files } = await solved(model({ ...METADATA, yield_strength: 200 }, LOADS), BAR);
  for (
    const line of [
      /Part +100 × 10 mm, 1 mm thick/,
      /von Mises stress +50 MPa at/,
      /wall +force \(500, 0\) N/,
      /Safety factor +4 at/,
      /Balance +force \(0, 0\) N/,
    ]
  ) {
    assert.match(stdout, line);
  }
  assert.match(files["heatmap.svg"], /MPa/);
});

Deno.test("a line probe gives a table and a plot, with gaps in holes, and its name stays text", async () => {
  const probes = { '../a<b>"': { from: [0, -5], to: [100, -5], points: 11 } };
  const part = svg('<rect width="100" height="10"/><circle cx="50" cy="5" r="2"/>');
  const { files } = await solved(model(METADATA, LOADS, { probes }), part);
  const { distance, sxx } = columnsOf(files["probe-_a_b_.csv"]);
  assert.deepEqual([distance[3], sxx.map(Number.isNaN).indexOf(true)], [30, 5]);
  assertNear(sxx[1], -50, 0.01);
  assert.match(parseXml(files["probe-_a_b_.svg"]).text, /a<b>"/);
});

Deno.test("the heatmap's options reach it, and --skip, --quiet and --json do as they say", async () => {
  const { files } = await solved(
    MODEL,
    BAR,
    "--field",
    "ux",
    "--range",
    "-1:1",
    "--deform",
    300,
    "-c",
    "coolwarm_r",
  );
  assert.match(parseXml(files["heatmap.svg"]).text, /Displacement ux[^]*× 300/);
  const quiet = await solved(MODEL, BAR, "-s", "--quiet");
  const json = await solved(MODEL, BAR, "--json");
  assert.deepEqual([quiet.stdout, quiet.files["heatmap.svg"]], ["", undefined]);
  assert.deepEqual(JSON.parse(json.stdout), json.summary);
});

Deno.test("a refused run leaves earlier results as they were, and no result replaces an input", () =>
  inTempDir(async (folder) => {
    const [good, bad, outer, nodes] = writeAll(folder, {
      "good.json": MODEL,
      "bad.json": model(METADATA, {}),
      ...BAR,
      "nodes.csv": BAR["outer.csv"],
    });
    const out = join(folder, "out");
    const contents = () =>
      [...Deno.readDirSync(out)].map(({ name }) => Deno.readTextFileSync(join(out, name)));
    assert.equal((await lodestone(outer, good, "--out", out, "--mesher", "builtin")).code, 0);
    const before = contents();
    assertExit2(await lodestone(bad, outer, "--out", out, "--mesher", "builtin"), /free to slide/);
    assert.deepEqual(contents(), before);
    assertExit2(await lodestone(good, nodes, "--out", folder), /would overwrite this input/);
  }));

Deno.test("a .msh result can be solved on again, with its names, and geometry_scale scales it", () =>
  inTempDir(async (folder) => {
    const part = svg('<path d="M0 0V-10H100M100 0H0"/><path id="end" d="M100 -10V0"/>');
    const named = { ...LOADS, push: [{ name: "end" }, { pressure: 50 }] };
    await lodestone(
      ...writeAll(folder, { "input.json": model(METADATA, named), ...part }),
      "--out",
      folder,
      "--format",
      "msh",
      "--mesher",
      "builtin",
      "--order",
      2,
    );
    const { summary } = await solved(
      model({ ...STEEL, geometry_scale: 2 }, named),
      join(folder, "result.msh"),
      "-s",
    );
    assertNear(summary.extrema.ux.min, -50 * 200 / 200e3, 1e-7);
    assert.deepEqual([summary.mesh.mesher, summary.mesh.order], ["file", 2]);
  }));

Deno.test("meshio and Gmsh find the right stress on each side of a material border", {
  ignore: !required && !canRun(PYTHON, "-c", "import meshio, gmsh"),
}, () =>
  inTempDir(async (cwd) => {
    const loads = { ...LOADS, push: [{ x_target_min: 100 }, { ux: 0.1 }] };
    const materials = { soft: { region: { y_target_max: 4 }, material_elasticity: 50e3 } };
    await lodestone(
      ...writeAll(cwd, { "input.json": model(METADATA, loads, { materials }), ...BAR }),
      "--out",
      cwd,
      "--format",
      "vtu,msh",
      "--order",
      2,
    );
    const script = `
import gmsh, json, meshio
m = meshio.read("result.vtu")
own = m.point_data["stress"][m.cells[0].data][:, :, 0]
gmsh.initialize(); gmsh.option.setNumber("General.Terminal", 0); gmsh.open("result.msh")
views = {gmsh.option.getString(f"View[{i}].Name"): tag for i, tag in enumerate(gmsh.view.getTags())}
print(json.dumps([abs(own - m.cell_data["element_von_mises"][0].reshape(-1, 1)).max(), own.min(), own.max(),
  abs(m.point_data["displacement"][:, 0] - m.points[:, 0] / 1000).max(), gmsh.view.probe(views["displacement"], 30, 7, 0)[0]]))`;
    const { stdout, stderr } = await finished(
      new Deno.Command(PYTHON, { args: ["-c", script], cwd, stdout: "piped", stderr: "piped" }).spawn(),
    );
    assert(stdout, stderr);
    const [jump, least, most, off, probed] = JSON.parse(stdout);
    [[jump, 0, 200], [least, 50, 200], [most, 200, 200], [off, 0, 0.1], [probed, 0.03, 0.1]].forEach((
      [found, exact, scale],
    ) => assertNear(found, exact, 1e-5, scale));
  }));

Deno.test("a modulus in the wrong unit, and a load that lies on a support, are warned of", async () => {
  assert.match(
    (await solved(model({ ...METADATA, material_elasticity: 210e9 }, LOADS), BAR, "-s")).stderr,
    /2.1e11 MPa is far above diamond's/,
  );
  const { stderr } = await solved(
    model(METADATA, { ...LOADS, idle: [{ x_target_max: 0 }, { force: [5, 0] }] }),
    BAR,
    "-s",
  );
  assert.match(stderr, /idle: its load strains nothing/);
});
