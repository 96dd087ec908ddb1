import assert from "node:assert/strict";
import { assertNear } from "../../support/assertions.ts";
import { model } from "../../support/models.ts";
import { solved } from "../../support/study.ts";

Deno.test("a wall one element thick is warned of, and target_error refines it", async () => {
  const wall = {
    "wall.off": "OFF\n6 4 0\n0 0 0\n1 0 0\n2 0 0\n0 1 0\n1 1 0\n2 1 0\n3 0 1 4\n3 0 4 3\n3 1 2 5\n3 1 5 4\n",
  };
  const metadata = { physics: "thermal", thermal_conductivity: 1 };
  const sides = {
    heater: [{}, { heat_source: 8 }],
    low: [{ y_target_max: 0 }, { temperature: 0 }],
    high: [{ y_target_min: 1 }, { temperature: 0 }],
  };
  assert.match((await solved(model(metadata, sides), wall)).messages, /one linear element thick/);
  const { summary } = await solved(model({ ...metadata, target_error: 0.05 }, sides), wall);
  assertNear(summary.extrema.temperature.max, 1, 0.01);
  assert.deepEqual(summary.warnings, []);
});
