import assert from "node:assert/strict";
import { join } from "node:path";
import { meshModelWithGmsh } from "../../../io/gmsh/mesh_model.ts";
import { boundsOf } from "../../../solver/mesh/mesh.ts";
import { SizeField } from "../../../solver/mesher/size_field.ts";
import { assertNear } from "../../support/assertions.ts";
import { sizeNear } from "../../support/outlines.ts";
import { BORED_BLOCK, gmsh, gmshTest } from "./support.ts";

async function meshWithBall(path, options, ball, context) {
  const plain = await meshModelWithGmsh(path, options, context);
  const localSizes = { field: new SizeField([ball]), bounds: boundsOf(plain) };
  return { plain, mesh: await meshModelWithGmsh(path, { ...options, localSizes }, context) };
}

gmshTest(
  "local sizes reach a .geo, a STEP file and an STL, below the least size",
  async ({ context, write, folder }) => {
    const geo = write("a.geo", BORED_BLOCK);
    const [step, stl] = ["a.step", "a.stl"].map((name) => join(folder, name));
    gmsh(geo, "-0", "-o", step);
    gmsh(geo, "-2", "-o", stl, "-clcurv", "30");
    const ball = { centre: [0.5, 1, 1], radius: 0.12, size: 0.03 };
    for (const path of [geo, step, stl]) {
      const { plain, mesh } = await meshWithBall(path, { order: 1, min: 0.1, max: 0.4 }, ball, context);
      // Gmsh's tetrahedra have edges about a third longer than the size.
      assertNear(sizeNear(mesh, ball.centre, 0.1), 0.036, 0.25);
      assertNear(sizeNear(mesh, [4, 1, 0.5], 0.7), sizeNear(plain, [4, 1, 0.5], 0.7), 0.2);
    }
    assert.deepEqual(context.log.warnings, []);
  },
);

gmshTest(
  "local sizes keep a file's background field, whatever its factors and height",
  async ({ context, write }) => {
    const path = write(
      "a.geo",
      `SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 3, 4, 2};
    f = 7; Field[f] = Box; Field[f].VIn = 0.1; Field[f].VOut = 0.6;
    Field[f].XMin = 3; Field[f].XMax = 5; Field[f].YMax = 2; Field[f].ZMax = 9; Background Field = f;
    Mesh.MeshSizeFactor = 0.5; Mesh.ScalingFactor = 10; Mesh 2;\n`,
    );
    const ball = { centre: [5, 10], radius: 1, size: 0.1 };
    const { mesh } = await meshWithBall(path, { order: 1 }, ball, context);
    assertNear(sizeNear(mesh, ball.centre, 0.8), 0.1, 0.1);
    assertNear(sizeNear(mesh, [35, 10], 3), 0.5, 0.1);
    assert.deepEqual(context.log.warnings, []);
  },
);
