import assert from "node:assert/strict";
import { join } from "node:path";
import { meshModelWithGmsh } from "../../../io/gmsh/mesh_model.ts";
import { isFlatStl } from "../../../io/mesh/read_mesh.ts";
import { cellCount, nodeCount, nodePoint } from "../../../solver/mesh/mesh.ts";
import { gainByStraightening } from "../../../solver/mesh/straightening.ts";
import { boundaryOf } from "../../../solver/mesh/topology.ts";
import { assertNear, assertRefused } from "../../support/assertions.ts";
import { lengthsOf, marked, measureOf } from "../../support/outlines.ts";
import { BORED_BLOCK, gmsh, gmshTest, PLATE } from "./support.ts";

const LINEAR = { order: 1 };

gmshTest(
  "a .geo with physical curves alone still has cells, whatever its path and output options",
  async ({ context, write }) => {
    const folder = Deno.build.os === "windows" ? "it's 100%s é" : 'it\'s "100%s"; \\ é';
    write(join(folder, "parts", "plate.geo"), PLATE);
    write(join(folder, "main.geo.opt"), "Mesh.MeshSizeFactor = 0.1;\n");
    const path = write(
      join(folder, "main.geo"),
      'Include "parts/plate.geo";\nPhysical Curve("Wall", 7) = {6};\nMesh.MshFileVersion = 1; Mesh.Format = 27;\n',
    );
    const mesh = await meshModelWithGmsh(path, LINEAR, context);
    assert.equal(mesh.dimension, 2);
    assertNear(measureOf(mesh), 2, 1e-12);
    assert.equal(lengthsOf(mesh, "Wall").length, 2);
    assert.deepEqual(marked(mesh, 1, "7"), marked(mesh, 1, "Wall"));
    assert.deepEqual([...Deno.readDirSync(join(path, ".."))].map(({ name }) => name).sort(), [
      "main.geo",
      "main.geo.opt",
      "parts",
    ]);
  },
);

gmshTest("surfaces in no physical group are left out once another is in one", async ({ context, write }) => {
  const mesh = await meshModelWithGmsh(
    write("a.geo", `${PLATE}Physical Surface("Left") = {1};\n`),
    LINEAR,
    context,
  );
  assertNear(measureOf(mesh), 1, 1e-12);
  assert.match(context.log.notices[0], /left out \d+ cells in no physical group/);
});

gmshTest("a given size replaces the file's, even if the file meshes itself", async ({ context, write }) => {
  const path = write(
    "a.geo",
    `${PLATE}Physical Curve("Wall") = {6};
    Mesh.MeshSizeMin = 0.5; Mesh.MeshSizeMax = 0.5; Mesh.MeshSizeFactor = 0.5; Mesh 2;\n`,
  );
  for (const [sizes, segments] of [[{}, 4], [{ max: 0.1 }, 10], [{ min: 0.5 }, 2]]) {
    assert.equal(
      lengthsOf(await meshModelWithGmsh(path, { order: 1, ...sizes }, context), "Wall").length,
      segments,
    );
  }
});

gmshTest("a quadratic solid has its mid-side nodes on the true surface", async ({ context, write }) => {
  const path = write("ball.geo", 'SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 2};\nMesh 3;\n');
  const mesh = await meshModelWithGmsh(path, { order: 2 }, context);
  assert.deepEqual([mesh.dimension, mesh.order, mesh.cells.width], [3, 2, 10]);
  for (const node of boundaryOf(mesh).nodes) assertNear(Math.hypot(...nodePoint(mesh, node)), 2, 1e-9);
});

gmshTest("mistakes in a .geo are the user's, and its warnings reach them", async ({ context, write }) => {
  const mesh = (name, text) => meshModelWithGmsh(write(name, text), LINEAR, context);
  await assertRefused(() => mesh("typo.geo", "a = 1;\nPoint(1) = {0, b, 0};\n"), /typo\.geo.*line 2.*'b'/s);
  await assertRefused(() => mesh("bare.geo", "Point(1) = {0, 0, 0};\n"), /bare\.geo.*no triangles/);
  await assertRefused(() => mesh("marked.geo", `\ufeff${PLATE}`), /byte-order mark/);
  await assertRefused(() => mesh("leaves.geo", `${PLATE}Exit;\n`), /Exit/);
  await mesh("warns.geo", `${PLATE}Warning("mind the gap");\n`);
  assert(context.log.warnings.includes("Gmsh: mind the gap"));
});

gmshTest("a named curve that is not embedded is warned about", async ({ context, write }) => {
  const loose =
    'Point(8) = {0.2, 0.5, 0}; Point(9) = {0.7, 0.5, 0}; Line(9) = {8, 9}; Physical Curve("Loose") = {9};\n';
  const mesh = await meshModelWithGmsh(write("a.geo", PLATE + loose), LINEAR, context);
  assert.equal(marked(mesh, 1, "Loose").length, 0);
  assert.match(context.log.warnings[0], /"Loose".*embed/);
});

gmshTest(
  "the solids of a STEP file are joined, and they and their faces are named",
  async ({ context, write, folder }) => {
    const step = join(folder, "part.step");
    gmsh(write("a.geo", `${BORED_BLOCK}Box(4) = {4, 0, 0, 1, 2, 1};\n`), "-0", "-o", step);
    const mesh = await meshModelWithGmsh(write("Part.Stp", Deno.readFileSync(step)), LINEAR, context);
    assertNear(measureOf(mesh, "solid-1"), 8 - Math.PI / 4, 0.002);
    assertNear(measureOf(mesh, "solid-2"), 2, 1e-9);
    assert(marked(mesh, 2, "face-3").length > 0);
    const { nodes, width } = boundaryOf(mesh);
    for (let first = 0; first < nodes.length; first += width) {
      assert(
        nodes.subarray(first, first + width).some((node) => Math.abs(nodePoint(mesh, node)[0] - 4) > 1e-6),
      );
    }
    assert(cellCount(mesh) > 1000 && cellCount(mesh) < 30_000);
    await assertRefused(
      () => meshModelWithGmsh(write("script.step", PLATE), LINEAR, context),
      /script\.step/,
    );
  },
);

gmshTest(
  "a closed STL is filled, from text or binary, and a cavity stays empty",
  async ({ context, write, folder }) => {
    const hollow = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 3, 3, 3}; Box(2) = {1, 1, 1, 1, 1, 1};\n' +
      "BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};\n";
    const stl = join(folder, "part.stl");
    for (
      const [model, volume, options] of [[BORED_BLOCK, 8 - Math.PI / 4, ["-bin", "-clcurv", "30"]], [
        hollow,
        26,
        [],
      ]]
    ) {
      gmsh(write("a.geo", model), "-2", "-o", stl, ...options);
      assert(!isFlatStl(stl, Deno.readFileSync(stl)));
      const mesh = await meshModelWithGmsh(stl, { order: 1, max: 0.3 }, context);
      assertNear(measureOf(mesh, "solid-1"), volume, 0.01);
      assert(nodeCount(mesh) > new Set(boundaryOf(mesh).nodes).size);
    }
  },
);

gmshTest(
  "a failure gives Gmsh's first error, its version and a remedy, even if Gmsh then dies",
  async ({ context, write }) => {
    const text =
      `${PLATE}For i In {1:15}\n a = newestloop; Curve Loop(a) = {1, 7, 5, 6};\nEndFor\nPlane Surface(3) = {a};\n`;
    await assertRefused(
      () => meshModelWithGmsh(write("a.geo", text), LINEAR, context),
      /a\.geo: Gmsh \d+\.\d+\S* reports errors[^\n]*\n[^\n]*line \d+: Unknown variable 'newestloop'/,
      /written for a newer version/,
    );
  },
);

/** At twelve cells to a turn, the chords of its outside cut through its inside. */
const FOIL = `SetFactory("OpenCASCADE");
  Cylinder(1) = {0, 0, 0, 0, 0, 3, 5}; Cylinder(2) = {0, 0, 0, 0, 0, 3, 4.95};
  Rotate {{0, 0, 1}, {0, 0, 0}, 0.2} {Volume{2};}
  BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};\n`;

gmshTest(
  "curved faces of a STEP file whose triangles cross are meshed finer",
  async ({ context, write, folder }) => {
    const step = join(folder, "foil.step");
    gmsh(write("a.geo", FOIL), "-0", "-o", step);
    const mesh = await meshModelWithGmsh(step, { order: 2, solvedOrder: 2, max: 3 }, context);
    assert(Math.abs(gainByStraightening(mesh)) < 0.005);
    assertNear(measureOf(mesh), 3 * Math.PI * (25 - 4.95 ** 2), 0.05);
    assert.match(context.log.notices.join(), /meshed \d times finer/);
    await assertRefused(
      () => meshModelWithGmsh(join(folder, "a.geo"), { order: 2, max: 3 }, context),
      /smaller characteristic_length_max/,
    );
  },
);

gmshTest("a point off the mesh is warned of only if the file has named it", async ({ context, write }) => {
  const options = { ...LINEAR, namesEntities: true };
  const aided = `${PLATE}Point(9) = {5, 5, 0};\n`;
  await meshModelWithGmsh(write("aided.geo", aided), options, context);
  assert.deepEqual(context.log.warnings, []);
  await meshModelWithGmsh(write("named.geo", `${aided}Physical Point("tip") = {9};\n`), options, context);
  assert.match(context.log.warnings.join(), /left out 1 element of .*"tip"/);
});
