/** Both meshers on drawings as real programs exported them. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { readDrawing } from "../../../io/drawing/read_drawing.ts";
import { meshOutlineWithGmsh } from "../../../io/gmsh/mesh_outline.ts";
import { findGmsh } from "../../../io/gmsh/run.ts";
import { extentOf } from "../../../solver/geometry/bounds.ts";
import { meshOutline } from "../../../solver/mesher/builtin.ts";
import { assertNear, recordingLog } from "../../support/assertions.ts";
import { hasGmsh, hasSamples, SAMPLES } from "../../support/environment.ts";
import { assertMeshes, holeCount, measureOf } from "../../support/outlines.ts";

const folder = join(SAMPLES, "drawings");

for (
  const [name, mesher, available] of [["the built-in mesher", meshOutline, true], [
    "Gmsh",
    meshOutlineWithGmsh,
    hasGmsh,
  ]]
) {
  Deno.test(
    { name: `${name} meshes the sample drawings`, ignore: !hasSamples || !available },
    async (test) => {
      for (
        const { file, area, bounds, holes } of JSON.parse(
          Deno.readTextFileSync(join(folder, "expected.json")),
        )
      ) {
        await test.step(file, async () => {
          const outline = await readDrawing([{ name: file, bytes: Deno.readFileSync(join(folder, file)) }]);
          const options = { min: 0, max: extentOf(bounds) / 60 };
          const log = recordingLog();
          const mesh = await mesher(outline, options, { command: findGmsh(), log });
          assertMeshes(mesh, outline, options);
          assertNear(measureOf(mesh), area, 0.01);
          assert.equal(holeCount(mesh), holes);
          assert.deepEqual(log.warnings, []);
        });
      }
    },
  );
}
