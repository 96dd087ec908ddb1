/** A faceted round surface acts as the smooth one. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { assertNear, assertRefused } from "../../support/assertions.ts";
import { hasGmsh, inTempDir } from "../../support/environment.ts";
import { model, polygon, svg } from "../../support/models.ts";
import { asStl, solid } from "../../support/solids.ts";
import { solved } from "../../support/study.ts";

const ignore = !hasGmsh;
const METAL = { material_elasticity: 210e3, poisson_ratio: 0.3, element_order: 2 };
const PLATE = { ...METAL, part_thickness: 10 };

/** The corners of a polygon on a circle. They are unevenly spaced by `jitter` of a side. */
function corners(x, y, radius, sides, jitter = 0) {
  return Array.from({ length: sides }, (_, k) => 2 * Math.PI * (k + jitter * Math.sin(5 * k)) / sides)
    .map((angle) => `${x + radius * Math.cos(angle)},${y + radius * Math.sin(angle)}`).join(" ");
}

/** A beam of 20 × 10 on two pins 200 apart, under 10 per length. */
const PINS = {
  a: [{ where: "hypot(x, y) <= 4.001" }, { un: 0 }],
  b: [{ where: "hypot(x - 200, y) <= 4.001" }, { un: 0 }],
  load: [{ y_target_min: 10 }, { pressure: 1 }],
};
const BAR = '<rect x="-10" y="-10" width="220" height="20"/>';
const beam = (sides, jitter) =>
  svg(BAR, ...[0, 200].map((x) => `<polygon points="${corners(x, 0, 4, sides, jitter)}"/>`));
const HOLES =
  `Box(1) = {-10, -10, 0, 220, 20, 10}; Cylinder(2) = {0, 0, -1, 0, 0, 12, 4}; Cylinder(3) = {200, 0, -1, 0, 0, 12, 4};
BooleanDifference{Volume{1}; Delete;}{Volume{2, 3}; Delete;}`;
/** Bending with the overhangs, 0.1470, and shear, 0.0037. A clamped pin would halve it or more. */
const SAG = -0.1507;
/** M c / I at mid-span. */
const BENDING = (10 * 200 ** 2 / 8 - 10 * 10 ** 2 / 2) * 6 / (10 * 20 ** 2);

function assertPinned({ probes, conditions, singularities }, tolerance) {
  assertNear(probes.middle.uy, SAG, tolerance);
  assertNear([conditions.a.moment].flat().at(-1), 0, 2e-3, 1100 * 200 / 6);
  assert.deepEqual(singularities.filter(({ cause }) => cause === "a re-entrant corner"), []);
}

Deno.test("a polygonal hole on a pin turns freely, on any mesh and under refinement", async () => {
  for (
    const [part, metadata] of [
      [beam(24), { characteristic_length_max: 4 }],
      [beam(12), { characteristic_length_max: 1 }],
      [beam(16, 0.2), { characteristic_length_max: 4, target_error: 0.004 }],
    ]
  ) {
    const { summary } = await solved(
      model({ ...PLATE, ...metadata }, PINS, { probes: { middle: [100, 0] } }),
      part,
    );
    assertPinned(summary, 0.01);
    assertNear(summary.peak.value, BENDING, 0.005);
  }
});

Deno.test("one polygonal pin is free to rotate, and a hexagonal or oval one is not", async () => {
  const { a, load } = PINS;
  const hung = (hole) =>
    solved(model({ ...PLATE, characteristic_length_max: 3 }, { a, load }), svg(BAR, hole));
  await assertRefused(
    () => hung(`<polygon points="${corners(0, 0, 4, 20)}"/>`),
    /free to rotate about \(0, 0\)/,
  );
  for (
    const hole of [
      `<polygon points="${corners(0, 0, 4, 6)}"/>`,
      `<polygon transform="scale(1 0.7)" points="${corners(0, 0, 4, 24)}"/>`,
    ]
  ) {
    assertNear((await hung(hole)).summary.conditions.a.moment, 2200 * 100, 1e-5);
  }
});

Deno.test("a shallow vee of two flats keeps the normal of each", async () => {
  // Pressed into a smooth vee, a block takes a uniform pressure. It could not if the flats were taken for a curve.
  const sides = { where: "y >= abs(x) / 5 + 0.001 || abs(x) >= 10" };
  const { nodes } = await solved(
    model({ ...PLATE, characteristic_length_max: 1 }, {
      vee: [{ where: "y <= abs(x) / 5" }, { un: 0 }],
      hold: [{ point: [0, 0] }, { ux: 0 }],
      rest: [sides, { pressure: 5 }],
    }),
    polygon([0, 0], [10, 2], [10, 8], [-10, 8], [-10, 2]),
  );
  nodes.x.forEach((x, i) => Math.abs(x) > 2 && assertNear(nodes.syy[i], -5, 0.01));
});

Deno.test("the peak on a polygonal bore is the smooth one's, however fine the mesh", async () => {
  const ring = svg(
    `<polygon points="${corners(0, 0, 20, 96)}"/><polygon points="${corners(0, 0, 10, 24)}"/>`,
  );
  const loads = {
    gas: [{ where: "hypot(x, y) <= 10.001" }, { pressure: 30 }],
    a: [{ point: [20, 0] }, { uy: 0 }],
    b: [{ point: [-20, 0] }, { uy: 0 }],
    c: [{ point: [0, 20] }, { ux: 0 }],
  };
  // Lamé: a hoop stress of 50 and a radial one of −30.
  for (
    const metadata of [{ characteristic_length_max: 3 }, { characteristic_length_max: 0.5 }, {
      characteristic_length_max: 3,
      target_error: 0.01,
    }]
  ) {
    const { summary: { peak, singularities } } = await solved(model({ ...PLATE, ...metadata }, loads), ring);
    assertNear(peak.value, 70, 0.02);
    assertNear(70, peak.value, peak.uncertainty);
    assert.deepEqual(singularities, []);
  }
});

Deno.test(
  "a coarse mesh of a true circle is a pin too, in the plane and in a solid",
  { ignore },
  async () => {
    const flat = solid(
      "Rectangle(1) = {-10, -10, 0, 220, 20}; Disk(2) = {0, 0, 0, 4}; Disk(3) = {200, 0, 0, 4};\nBooleanDifference{Surface{1}; Delete;}{Surface{2, 3}; Delete;}",
    );
    const linear = { ...PLATE, element_order: 1, characteristic_length_max: 2.6 };
    assertPinned((await solved(model(linear, PINS, { probes: { middle: [100, 0] } }), flat)).summary, 0.04);
    const loads = { ...PINS, z: [{ x_target_max: -10, z_target_max: 0 }, { uz: 0 }] };
    const coarse = model({ ...METAL, characteristic_length_max: 5 }, loads, {
      probes: { middle: [100, 0, 5] },
    });
    assertPinned((await solved(coarse, solid(HOLES))).summary, 0.01);
  },
);

Deno.test("the holes of an STL are pins", { ignore }, () =>
  inTempDir(async (folder) => {
    const stl = asStl(
      `${solid(HOLES)["part.geo"]}Mesh.MeshSizeFromCurvature = 24; Mesh.MeshSizeMax = 8;`,
      join(folder, "part.stl"),
    );
    const loads = { ...PINS, z: [{ z_target_max: 0 }, { uz: 0 }] };
    const { summary } = await solved(model(METAL, loads, { probes: { middle: [100, 0, 5] } }), stl);
    assertPinned(summary, 0.015);
    assertNear(summary.peak.value, BENDING, 0.03);
  }));

Deno.test("a press fit in a polygonal bore has Lamé's stress, and is nowhere singular", async () => {
  const ring = svg(
    `<polygon points="${corners(0, 0, 20, 48)}"/><polygon points="${corners(0, 0, 10, 36)}"/>`,
  );
  const loads = {
    shaft: [{ where: "hypot(x, y) < 10.01" }, { un: -0.01 }],
    key: [{ point: [20, 0] }, { uy: 0 }],
  };
  const { summary } = await solved(
    model({ ...PLATE, characteristic_length_max: 2, target_error: 0.01 }, loads),
    ring,
  );
  // With radii of 1 : 2, the hoop stress is 5/3 of the pressure, and the von Mises stress 7/3.
  const pressure = PLATE.material_elasticity * 0.001 / (5 / 3 + PLATE.poisson_ratio);
  assertNear(summary.peak.value, 7 / 3 * pressure, 0.015);
  assert.deepEqual(summary.singularities.filter(({ at }) => Math.hypot(...at) < 20), []);
});
