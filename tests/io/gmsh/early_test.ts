import assert from "node:assert/strict";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { readDrawing } from "../../../io/drawing/read_drawing.ts";
import { EarlyGmsh } from "../../../io/gmsh/early.ts";
import { meshOutlineWithGmsh } from "../../../io/gmsh/mesh_outline.ts";
import { ROOT } from "../../support/environment.ts";
import { gmshTest } from "./support.ts";

gmshTest("ties between symmetric triangles fall the same way in an early Gmsh", async ({ context }) => {
  const name = join(ROOT, "bench/plate/geom.svg");
  const outline = await readDrawing([{ name, bytes: Deno.readFileSync(name) }]);
  const sizes = { min: 0, max: 2.1 };
  await using early = new EarlyGmsh(context);
  const found = await meshOutlineWithGmsh(outline, sizes, context, early);
  const plain = await meshOutlineWithGmsh(outline, sizes, context);
  assert.equal(found.points.length, plain.points.length);
  assert(isDeepStrictEqual([found.points, found.cells], [plain.points, plain.cells]));
});
