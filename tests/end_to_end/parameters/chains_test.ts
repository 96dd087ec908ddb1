import assert from "node:assert/strict";
import { assertNear } from "../../support/assertions.ts";
import { hasGmsh } from "../../support/environment.ts";
import { model } from "../../support/models.ts";
import { assertExit2, attempt, solved } from "../../support/run.ts";

const PART = {
  "part.geo": `SetFactory("OpenCASCADE");
    DefineConstant[w = {1, Name "w"}, h = {1, Name "h"}];
    DefineConstant[d = {2 * w, Name "d", ReadOnly 1}, a = {w * h, Name "a", ReadOnly 1}];
    Rectangle(1) = {0, 0, 0, w, h};`,
};
const LOADS = { cold: [{ x_target_max: 0 }, { temperature: 0 }], heater: [{}, { heat: "q" }] };
const withParameters = (parameters) =>
  model({ physics: "thermal", thermal_conductivity: 1 }, LOADS, { parameters });

Deno.test("parameters pass back and forth between the model and its .geo", { ignore: !hasGmsh }, async () => {
  const { summary } = await solved(withParameters({ w: 3, h: "d", q: "a" }), PART, "-s");
  assert.deepEqual([summary.parameters.q, summary.mesh.bounds[1]], [18, [3, 6]]);
  assertNear(summary.conditions.cold.heat, -18, 1e-7);
  assertExit2(await attempt(withParameters({ w: "d", q: 1 }), PART), /defined in terms of each other/);
});

Deno.test(
  "a size that would pass the limit is refused before Gmsh meshes at it",
  { ignore: !hasGmsh },
  async () => {
    assertExit2(
      await attempt(withParameters({ q: 1 }), PART, "--size", 1e-5),
      /--size 1e-5.* about 11,\d+,000,000 unknowns/,
    );
    const { summary } = await solved(withParameters({ w: 1200, q: 1 }), PART, "-s", "--size", 1);
    assert(summary.mesh.elements >= 2400);
  },
);
