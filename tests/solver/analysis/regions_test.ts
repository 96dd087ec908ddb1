import assert from "node:assert/strict";
import { assertNear, assertRefused } from "../../support/assertions.ts";
import { model, quarterRing, rectangle, STEEL, svg, SYMMETRY, WALL } from "../../support/models.ts";
import { solved } from "../../support/study.ts";

const BAR = rectangle(100, 10);
const SIZED = { ...STEEL, characteristic_length_max: 4 };
const run = (conditions, metadata = {}, geometry = BAR, rest = {}) =>
  solved(model({ ...SIZED, ...metadata }, conditions, rest), geometry);
const sized = (size, more) => ({ ...STEEL, characteristic_length_max: size, ...more });

Deno.test("a strict comparison leaves out an edge that lies on its border", async () => {
  const { summary } = await run({ wall: WALL, all: [{ where: "x > 0" }, { pressure: 2 }] });
  assertNear(summary.conditions.all.force[0], -20, 1e-12);
});

Deno.test("a region that selects nothing is refused, with the part's bounds", async () => {
  const drawing = svg('<rect id="plate" width="100" height="10"/>');
  await assertRefused(
    () => run({ wall: WALL, top: [{ y_target_min: 9 }, { fy: 1 }] }, {}, drawing),
    /boundary_conditions.top.region: the region selects no node/,
    /x = 0 to 100, y = -10 to 0/,
    /SVG's y is negated/,
  );
  await assertRefused(
    () => run({ wall: [{ name: "plat" }, { ux: 0 }] }, {}, drawing),
    /nothing named "plat". Did you mean "plate"/,
  );
  await assertRefused(
    () => run({ wall: WALL, corner: [{ point: [100, 0] }, { pressure: 1 }] }),
    /selects no edge of the boundary/,
  );
});

Deno.test("a weight on a box or a `where` is all there", async () => {
  const weigh = async (region) =>
    (await solved(
      model(sized(7), { wall: WALL, weight: [region, { body_force: [0, -1] }] }),
      rectangle(100, 40),
    )).summary;
  const { conditions, warnings } = await weigh({ x_target_min: 45, x_target_max: 65 });
  assertNear(conditions.weight.force[1], -800, 1e-12);
  assert.deepEqual(warnings, []);
  assertNear((await weigh({ where: "abs(x - 55) <= 10" })).conditions.weight.force[1], -800, 1e-9);
});

Deno.test("a strict comparison with a tolerance of its own selects what it says", async () => {
  for (const where of ["x < 1e-9 || x > 1999.99", "abs(x) < 1e-6 || abs(x - 2000) < 1e-10"]) {
    const loads = { ends: [{ where }, { ux: 0, uy: 0 }], weight: [{}, { body_force: [0, -1e-3] }] };
    const { summary } = await solved(model(sized(50, { element_order: 2 }), loads), rectangle(2000, 100));
    assertNear(summary.extrema.displacement.at[0], 1000, 0.03);
  }
  const rim = {
    ...SYMMETRY,
    rim: [{ where: "abs((x / 3.25)^2 + (y / 2.75)^2 - 1) < 1e-9" }, { pressure: -10 }],
  };
  const { summary } = await solved(model(sized(0.3), rim), quarterRing([2, 1], [3.25, 2.75]));
  assertNear(summary.conditions.rim.force[0], 27.5, 1e-9);
});
