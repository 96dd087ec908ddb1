import assert from "node:assert/strict";
import { assertNear } from "../../support/assertions.ts";
import { model, polygon, rectangle, STEEL, svg, SYMMETRY, WALL } from "../../support/models.ts";
import { solved } from "../../support/study.ts";

const BAR = rectangle(100, 10);
const SIZED = { ...STEEL, characteristic_length_max: 4 };
const PULL = [{ x_target_min: 100 }, { force: [500, 0] }];
const run = (conditions, metadata = {}, geometry = BAR, rest = {}) =>
  solved(model({ ...SIZED, ...metadata }, conditions, rest), geometry);
const sized = (size, more) => ({ ...STEEL, characteristic_length_max: size, ...more });

Deno.test("a force at a point gets a node there, and its peak is flagged", async () => {
  const loads = {
    floor: [{ y_target_max: 0 }, { uy: 0 }],
    side: [{ x_target_max: 0 }, { ux: 0 }],
    poke: [{ point: [41.3, 10] }, { force: [0, -50] }],
  };
  const { summary, report } = await run(loads, { element_order: 2, characteristic_length_max: 1 });
  assertNear(summary.conditions.poke.moment, -50 * 41.3, 1e-7);
  assert.equal(summary.peak.cause, "a point load");
  assert.match(report, /singular, at a point load: refining will only raise it/);
});

Deno.test("peaks at a sharp inner corner and at the end of a clamp are flagged, and one at a hole is not", async () => {
  const fine = { element_order: 2, characteristic_length_max: 1 };
  const rollers = { a: [{ x_target_max: 0 }, { ux: 0 }], b: [{ point: [0, 0] }, { uy: 0 }], pull: PULL };
  const causeOf = async (...args) => (await run(...args)).summary.peak.cause;
  assert.equal(
    await causeOf({ wall: WALL, tip: [{ x_target_min: 100 }, { force: [0, 1] }] }, fine),
    "the end of a clamp",
  );
  assert.equal(
    await causeOf(
      rollers,
      fine,
      polygon([0, 0], [50, 0], [50, 3], [100, 3], [100, 7], [50, 7], [50, 10], [0, 10]),
    ),
    "a re-entrant corner",
  );
  assert.equal(
    await causeOf(rollers, fine, svg('<rect width="100" height="10"/><circle cx="50" cy="5" r="2"/>')),
    undefined,
  );
});

Deno.test("a point load or support on a plane of symmetry, or on the axis, is singular", async () => {
  for (
    const [idealization, targets, cause] of [["axisymmetric", { force: [0, -1] }, "a point load"], [
      "plane_stress",
      { uy: -1e-3 },
      "a point support",
    ]]
  ) {
    const { summary } = await solved(
      model(sized(1, { idealization }), { ...SYMMETRY, poke: [{ point: [0, 10] }, targets] }),
      rectangle(10, 10),
    );
    assert.equal(summary.peak.cause, cause);
  }
});
