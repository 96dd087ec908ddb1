/** A .geo may turn off what Gmsh prints, and nothing that we read from it may be lost. */
import assert from "node:assert/strict";
import { meshModelWithGmsh } from "../../../io/gmsh/mesh_model.ts";
import { readGeoParameters } from "../../../io/gmsh/parameters.ts";
import { cellCount } from "../../../solver/mesh/mesh.ts";
import { assertNear, assertRefused } from "../../support/assertions.ts";
import { gmshTest } from "./support.ts";

const STRIP = 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 100, 0.9};\n';

for (const silence of ["General.Verbosity = 2;", "General.Verbosity = 0;", "General.Terminal = 0;"]) {
  gmshTest(`sizes, parameters and errors outlast ${silence}`, async ({ context, write }) => {
    const admitted = [];
    const options = { order: 1, max: 0.09, admit: (_, cells) => admitted.push(cells) };
    const mesh = await meshModelWithGmsh(write("strip.geo", silence + STRIP), options, context);
    const equilateral = 90 / (Math.sqrt(3) / 4 * 0.09 ** 2);
    assertNear(cellCount(mesh), equilateral, 0.1);
    assertNear(admitted[0], equilateral, 1e-9);

    write("part2.geo", 'DefineConstant[width = {3, Name "Width"}];\n');
    const including = write("including.geo", `${silence} Include Sprintf("part%g.geo", 1 + 1);\n`);
    const parameters = await readGeoParameters(including, context);
    assert.deepEqual(parameters.map(({ name, value }) => [name, value]), [["Width", 3]]);

    await assertRefused(
      () => meshModelWithGmsh(write("typo.geo", `${silence} a = b; ${STRIP}`), { order: 1 }, context),
      /typo\.geo.*(Unknown variable 'b'|Remove General\.Terminal)/s,
    );
  });
}
