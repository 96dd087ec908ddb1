import assert from "node:assert/strict";
import { assertNear } from "../../../support/assertions.ts";
import { hasGmsh } from "../../../support/environment.ts";
import { model, rectangle, STEEL, svg, WALL } from "../../../support/models.ts";
import { solved } from "../../../support/study.ts";

const BAR = rectangle(100, 10);
const SIZED = { ...STEEL, characteristic_length_max: 4 };
const run = (conditions, metadata = {}, geometry = BAR, rest = {}) =>
  solved(model({ ...SIZED, ...metadata }, conditions, rest), geometry);
const sized = (size, more) => ({ ...STEEL, characteristic_length_max: size, ...more });

Deno.test("fx acts on each vertex, at either order, and the reactions balance it", async () => {
  for (const element_order of [1, 2]) {
    const { summary: { conditions: { wall, tip }, balance } } = await run({
      wall: WALL,
      tip: [{ x_target_min: 100 }, { fx: 3, fy: -1, ux: null }],
    }, { element_order });
    assert.deepEqual([tip.nodes, tip.force], [4, [12, -4]]);
    assertNear(tip.moment, -400 - 12 * 5, 1e-12);
    assertNear(wall.force[1], 4, 1e-6);
    assertNear(balance.moment, 0, 1e-6, 460);
  }
});

for (const mesher of ["builtin", "gmsh"]) {
  Deno.test(`a load patch has its exact length on a coarse mesh (${mesher})`, {
    ignore: mesher === "gmsh" && !hasGmsh,
  }, async () => {
    const loads = {
      wall: WALL,
      box: [{ x_target_min: 33.3, x_target_max: 34.1, y_target_min: 10 }, { pressure: 5 }],
      test: [{ where: "y <= 0 && abs(x - 61.7) < 2.35" }, { traction: [1, 0] }],
    };
    const { summary } = await solved(model({ ...SIZED, part_thickness: 2 }, loads), BAR, { mesher });
    assertNear(summary.conditions.box.force[1], -5 * 0.8 * 2, 1e-9);
    assertNear(summary.conditions.box.moment, -8 * 33.7, 1e-9);
    assertNear(summary.conditions.test.force[0], 4.7 * 2, 1e-9);
  });
}

Deno.test("pressure on half a hole adds up to the pressure times its diameter", async () => {
  const part = svg(
    '<rect id="OUTER" width="100" height="40"/><circle id="INNER" cx="70" cy="20" r="7" transform="rotate(20 70 20)"/>',
  );
  for (
    const region of [{ name: "INNER", x_target_min: 70 }, { where: "hypot(x - 70, y + 20) == 7 && x > 70" }]
  ) {
    const { summary } = await run({ wall: WALL, pin: [region, { pressure: 3 }] }, { element_order: 2 }, part);
    assertNear(summary.conditions.pin.force[0], 3 * 14, 1e-9);
  }
});

Deno.test("where conditions overlap, a displacement beats a force, loads add, and the later displacement wins", async () => {
  const end = { x_target_min: 100 };
  const text = JSON.stringify(model({ ...SIZED, poisson_ratio: 0 }, {
    wall: WALL,
    early: [end, { ux: 0.5 }],
    LATE: [end, { ux: 0.1 }],
    push: [end, { fx: 9, fy: 1 }],
    back: [end, { fy: -1 }],
  }));
  // A name that is a number must not jump the queue, as it would in a JavaScript object.
  const { summary } = await solved(text.replace("LATE", "2"), BAR);
  assertNear(summary.conditions[2].force[0], 2000, 1e-6);
  assert.deepEqual([summary.conditions.early.force, summary.conditions.push.force], [[0, 0], [0, 4]]);
  assertNear(summary.extrema.uy.max, 0, 1e-6, 0.1);
  assert.match(summary.warnings.join(), /"early" and "2" prescribe different values/);
});

Deno.test("a list of names loads its inner curves too", async () => {
  const part = svg(
    '<rect width="100" height="40"/><path id="end" d="M100 0V40"/><path id="rib" d="M60 0V40"/>',
  );
  const { summary } = await solved(
    model(sized(7), { wall: WALL, pull: [{ name: ["end", "rib"] }, { traction: [1, 0] }] }),
    part,
  );
  assertNear(summary.conditions.pull.force[0], 80, 1e-12);
});

Deno.test("a uniform body force has the weight and the moment of a disc, as a number and as an expression", async () => {
  const disc = svg('<circle cx="30" cy="0" r="10"/>');
  const area = Math.PI * 10 ** 2;
  for (const density of [-2, "-2 + 0 * x"]) {
    const { summary: { conditions: { weight } } } = await run(
      {
        wall: [{ x_target_max: 24 }, { ux: 0, uy: 0 }],
        weight: [{}, { body_force: [0, density] }],
      },
      { element_order: 2, part_thickness: 3, characteristic_length_max: 2 },
      disc,
    );
    assertNear(weight.force[1], -2 * 3 * area, 1e-5);
    assertNear(weight.moment, -2 * 3 * area * 30, 1e-5);
  }
});
