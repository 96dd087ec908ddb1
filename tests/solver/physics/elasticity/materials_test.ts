import assert from "node:assert/strict";
import { assertNear, assertRefused } from "../../../support/assertions.ts";
import { model, quarterRing, rectangle, STEEL, SYMMETRY, WALL } from "../../../support/models.ts";
import { solved } from "../../../support/study.ts";

const BAR = rectangle(100, 10);
const SIZED = { ...STEEL, characteristic_length_max: 4 };
const PULL = [{ x_target_min: 100 }, { force: [500, 0] }];
const run = (conditions, metadata = {}, geometry = BAR, rest = {}) =>
  solved(model({ ...SIZED, ...metadata }, conditions, rest), geometry);
const sized = (size, more) => ({ ...STEEL, characteristic_length_max: size, ...more });

Deno.test("the mesh follows a material's box, and stresses are not averaged across it", async () => {
  const materials = {
    soft: { region: { x_target_min: 37 }, material_elasticity: 50e3, yield_strength: 100 },
  };
  const { summary } = await run({ wall: WALL, pull: PULL }, { poisson_ratio: 0, yield_strength: 400 }, BAR, {
    materials,
  });
  assertNear(summary.extrema.ux.max, 50 * (37 / 200e3 + 63 / 50e3), 1e-7);
  assertNear(summary.safety_factor, 2, 1e-6);
  assert.deepEqual(summary.warnings, []);
  const layers = { soft: { region: { y_target_max: 3.3 }, material_elasticity: 50e3 } };
  const stretched = await run(
    { wall: WALL, pull: [{ x_target_min: 100 }, { ux: 0.1 }] },
    { poisson_ratio: 0 },
    BAR,
    { materials: layers },
  );
  for (const stress of stretched.nodes.sxx) assertNear(Math.abs(stress - 125), 75, 1e-5);
  assert(stretched.summary.estimated_error < 1e-5);
});

Deno.test("a solid of revolution reaches its axis, and totals are for the full ring", async () => {
  const loads = {
    floor: [{ y_target_max: 0 }, { uy: 0 }],
    lid: [{ y_target_min: 10 }, { force: [0, -Math.PI * 2500] }],
  };
  const { summary } = await run(
    loads,
    { idealization: "axisymmetric", characteristic_length_max: 1 },
    rectangle(5, 10),
  );
  assertNear(summary.extrema.syy.min, -100, 1e-6);
  assertNear(summary.extrema.ux.max, 0.3 * 100 * 5 / 200e3, 1e-6);
  assertNear(summary.mesh.measure, 50, 1e-12);
  await assertRefused(
    () => run(loads, { idealization: "axisymmetric" }, rectangle(5, 10, -1)),
    /x is the radius, but the part reaches x = -1/,
  );
});

Deno.test("locking and large motions are warned of", async () => {
  const rubber = { idealization: "plane_strain", poisson_ratio: 0.49 };
  const bend = { wall: WALL, tip: [{ x_target_min: 100 }, { uy: 30 }] };
  assert.match((await run({ wall: WALL, pull: PULL }, rubber)).messages, /linear elements lock/);
  assert.equal((await run({ wall: WALL, pull: PULL }, { ...rubber, element_order: 2 })).messages, "");
  assert.match((await run(bend)).messages, /rotations reach 0.4\d rad, which is too much for linear theory/);
});

Deno.test("nearly incompressible stresses, and per-vertex forces under refinement, are warned of", async () => {
  const rubber = sized(0.5, { element_order: 2, idealization: "plane_strain", poisson_ratio: 0.4999 });
  const loads = { ...SYMMETRY, gas: [{ name: "inner" }, { pressure: 1 }] };
  assert.match(
    (await solved(model(rubber, loads), quarterRing([1, 1], [3, 3]))).messages,
    /0.4999, the normal and principal stresses can be far off/,
  );
  const growing = model(sized(5, { target_error: 0.2 }), {
    wall: WALL,
    tip: [{ x_target_min: 20 }, { fy: 1 }],
  });
  assert.match(
    (await solved(growing, rectangle(20, 10))).messages,
    /grows as "target_error" adds vertices/,
  );
});
