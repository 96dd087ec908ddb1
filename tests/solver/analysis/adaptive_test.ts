import assert from "node:assert/strict";
import { assertNear } from "../../support/assertions.ts";
import { hasGmsh } from "../../support/environment.ts";
import { model, rectangle, STEEL, SYMMETRY, WALL } from "../../support/models.ts";
import { solved } from "../../support/study.ts";

const BAR = rectangle(100, 10);
const SIZED = { ...STEEL, characteristic_length_max: 4 };
const run = (conditions, metadata = {}, geometry = BAR, rest = {}) =>
  solved(model({ ...SIZED, ...metadata }, conditions, rest), geometry);
const ignore = !hasGmsh;
const sized = (size, more) => ({ ...STEEL, characteristic_length_max: size, ...more });
const geo = (text) => ({
  "part.geo":
    `SetFactory("OpenCASCADE");\n${text}\nBooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}\n`,
});

Deno.test("a part that is only moved has no error to speak of", async () => {
  const { summary } = await run({ wall: [{ x_target_max: 0 }, { ux: 1, uy: 2 }] }, { target_error: 0.01 });
  assertNear(summary.extrema.uy.min, 2, 1e-8);
  assert.deepEqual([summary.mesh.refinements, summary.peak.singular, summary.warnings], [0, false, []]);
});

Deno.test("refinement stops at its budget, or when a point load makes it futile, and says so", async () => {
  const { summary } = await run({ wall: WALL, tip: [{ x_target_min: 100 }, { force: [0, 1] }] }, {
    target_error: 0.001,
    max_unknowns: 5000,
  });
  assert(summary.solver.unknowns > 2500 && summary.solver.unknowns <= 5000, `${summary.solver.unknowns}`);
  assert.match(summary.warnings.join(), /above the target of 0.1%: the budget of 5,000 unknowns/);
  const poked = await run({ wall: WALL, poke: [{ point: [8, 10] }, { force: [0, 1] }] }, {
    target_error: 0.01,
    element_order: 2,
  });
  assert.match(poked.summary.warnings.join(), /A load or support at a single point has infinite energy/);
});

Deno.test("refining does not change what a region selects", { ignore }, async () => {
  const loads = { ...SYMMETRY, gas: [{ where: "hypot(x, y) == 1" }, { pressure: 1 }] };
  const part = geo("Rectangle(1) = {0, 0, 0, 3, 3}; Disk(2) = {0, 0, 0, 1};");
  const { summary } = await solved(model(sized(0.6, { element_order: 2, target_error: 0.003 }), loads), part);
  assert(summary.mesh.refinements > 1);
  for (const force of summary.conditions.gas.force) assertNear(force, 1, 1e-9);
  assert.deepEqual(summary.warnings, []);
});
