/** Which peak is real, and what the report says of it. */
import assert from "node:assert/strict";
import { heatmapOf } from "../../../io/results/pictures.ts";
import { colourMap, DEFAULT_COLOUR_MAP } from "../../../io/plot/colour_map.ts";
import { assertNear } from "../../support/assertions.ts";
import { hasGmsh } from "../../support/environment.ts";
import { model, polygon, rectangle, STEEL, svg, SYMMETRY, WALL } from "../../support/models.ts";
import { solid } from "../../support/solids.ts";
import { solved } from "../../support/study.ts";

const ignore = !hasGmsh;
const METAL = { material_elasticity: 210e3, poisson_ratio: 0.3, element_order: 2 };
const quadratic = (size, more) => ({ ...STEEL, element_order: 2, characteristic_length_max: size, ...more });
const pulled = (x, stress) => ({ ...SYMMETRY, pull: [{ x_target_min: x }, { traction: [stress, 0] }] });

/** Half of a stepped bar, with a hole so small and far off that it has Kirsch's 3 times the stress. */
const STEPPED = svg('<path d="M0 0H200V-20H100V-30H0Z"/><circle cx="160" cy="-10" r="0.5"/>');

Deno.test("a sharp corner is named although a hole is higher, and the hole is still reported once the corner is", async () => {
  const coarse = await solved(model(quadratic(3, { yield_strength: 235 }), pulled(200, 50)), STEPPED);
  assert.equal(coarse.summary.peak.singular, false);
  assert.deepEqual(coarse.summary.singularities.map(({ at, cause }) => [at, cause]), [[
    [100, 20],
    "a re-entrant corner",
  ]]);
  assert.match(coarse.report, /Singular places +a re-entrant corner at \(100, 20\)/);

  const { summary, report, run } = await solved(
    model(quadratic(3, { yield_strength: 235, target_error: 0.001 }), pulled(200, 50)),
    STEPPED,
  );
  assert.deepEqual([summary.peak.cause, summary.peak.uncertainty], ["a re-entrant corner", null]);
  assertNear(summary.regular_peak.value, 150, 0.005);
  assertNear(summary.regular_peak.safety_factor, 235 / 150, 0.005);
  assertNear(summary.regular_peak.at[0], 160, 0.1, 1);
  assert.match(report, /Regular peak +150\.\d at \(160.*±/);

  const picture = heatmapOf(run, run.result.frames[0], { colours: colourMap(DEFAULT_COLOUR_MAP) });
  assert.match(picture, /peak [\d.]+ at \(100, 20\), singular/);
  assert.match(picture, /regular peak 150/);
  assertNear(run.result.frames[0].ceiling, 150, 0.005);
});

Deno.test("the report says when the range of the safety factor includes 1", async () => {
  const plate = svg('<path d="M1 0H40V-40H0V-1A1 1 0 0 1 1 0Z"/>');
  const reportAt = async (strength) =>
    (await solved(
      model(quadratic(4, { element_order: 1, yield_strength: strength }), pulled(40, 100)),
      plate,
    )).report;
  assert.match(
    await reportAt(300),
    /Safety factor +.* ± [\d.]+% \(0\.\d+ to 1\.\d+\).*this range includes 1, so the part may yield/,
  );
  assert.match(await reportAt(150), /Safety factor.*: the part yields/);
  assert.doesNotMatch(await reportAt(600), /yield/);
});

Deno.test("a low peak in a weak material sets the safety factor, with an uncertainty of its own", async () => {
  const part = svg('<rect width="200" height="40" y="-40"/><circle cx="50" cy="-20" r="0.5"/>');
  const materials = { weak: { region: { x_target_min: 120 }, yield_strength: 20 } };
  const { summary, report } = await solved(
    model(quadratic(4, { yield_strength: 300 }), pulled(200, 10), { materials }),
    part,
  );
  assertNear(summary.regular_peak.safety_factor, 10, 0.01);
  assertNear(summary.safety_factor, 2, 0.001);
  assert.match(report, /Safety factor +2 at .*, ± 0\.\d+%/);
});

Deno.test("a cantilever's clamp is singular, and no lesser bump passes for its design stress", async () => {
  const { summary, report } = await solved(
    model(quadratic(1), { wall: WALL, tip: [{ x_target_min: 100 }, { force: [0, 10] }] }),
    rectangle(100, 10),
  );
  assert.equal(summary.peak.cause, "the end of a clamp");
  assert.deepEqual(summary.singularities.map(({ at }) => at).sort(), [[0, 0], [0, 10]]);
  // M c / I is 60 at the root.
  assert(!summary.regular_peak || summary.regular_peak.value < 60);
  assert.match(report, /Regular peak/);

  const stepped = await solved(
    model(quadratic(1), pulled(200, 50)),
    svg('<path d="M0 0H200V-20H100V-30H0Z"/>'),
  );
  assert.match(stepped.report, /but it is \d+\.?\d* a short way from a singular place/);
});

Deno.test("a clamp that nothing strains against is not singular", async () => {
  const loads = { wall: WALL, pull: [{ x_target_min: 100 }, { traction: ["y - 5", 0] }] };
  const { summary } = await solved(model(quadratic(2, { poisson_ratio: 0 }), loads), rectangle(100, 10));
  assert.deepEqual([summary.peak.singular, summary.singularities], [false, []]);
  assertNear(summary.peak.value, 5, 1e-5);
});

Deno.test("two temperatures that meet are singular, and refining for them is given up at once", async () => {
  const { summary } = await solved(
    model({
      physics: "thermal",
      thermal_conductivity: 1,
      element_order: 2,
      characteristic_length_max: 1,
      target_error: 0.01,
    }, {
      hot: [{ x_target_max: 0 }, { temperature: 100 }],
      cold: [{ y_target_max: 0 }, { temperature: 0 }],
    }),
    rectangle(10, 10),
  );
  assert.equal(summary.peak.cause, "a jump in the prescribed value");
  assert(summary.solver.unknowns < 10_000 && summary.regular_error <= 0.01);
});

Deno.test("the face of a rib is regular although an inner edge is one element away", { ignore }, async () => {
  const tee = solid(
    "Box(1) = {0, -20, 0, 200, 40, 5}; Box(2) = {0, -5, 5, 200, 10, 4};\nBooleanUnion{Volume{1}; Delete;}{Volume{2}; Delete;}",
  );
  const { summary: { peak } } = await solved(
    model({ ...METAL, characteristic_length_max: 8 }, {
      ends: [{ where: "x <= 0 || x >= 200" }, { uy: 0, uz: 0 }],
      axial: [{ point: [0, -20, 0] }, { ux: 0 }],
      load: [{ z_target_max: 0 }, { force: [0, 0, 1000] }],
    }),
    tee,
  );
  const centroid = (200 * 2.5 + 40 * 7) / 240;
  const inertia = 40 * 5 ** 3 / 12 + 200 * (centroid - 2.5) ** 2 + 10 * 4 ** 3 / 12 +
    40 * (7 - centroid) ** 2;
  assert.equal(peak.singular, false);
  assertNear(peak.value, 1000 * 200 / 8 * (9 - centroid) / inertia, 0.01);
});

Deno.test("the clamp of a round bar in torsion is regular", { ignore }, async () => {
  const { summary: { peak, singularities } } = await solved(
    model({ ...METAL, characteristic_length_max: 4 }, {
      wall: [{ x_target_max: 0 }, { ux: 0, uy: 0, uz: 0 }],
      twist: [{ x_target_min: 60 }, { traction: [0, "-5 * z", "5 * y"] }],
    }),
    solid("Cylinder(1) = {0, 0, 0, 60, 0, 0, 10};"),
  );
  assert.deepEqual([peak.singular, singularities], [false, []]);
  assertNear(50 * Math.sqrt(3), peak.value, Math.min(0.01, peak.uncertainty));
});

Deno.test(
  "refinement leaves the edges of a solid's clamp alone once the rest has settled",
  { ignore },
  async () => {
    const { summary, report } = await solved(
      model({ ...METAL, characteristic_length_max: 4, target_error: 0.02 }, {
        wall: [{ x_target_max: 0 }, { ux: 0, uy: 0, uz: 0 }],
        tip: [{ x_target_min: 60 }, { force: [0, 0, 100] }],
      }),
      solid("Box(1) = {0, 0, 0, 60, 10, 10};"),
    );
    assert(summary.regular_error <= 0.02 && summary.solver.unknowns < 40_000, `${summary.solver.unknowns}`);
    assert.deepEqual(summary.warnings, []);
    assert.match(report, /within the target of 2%/);
  },
);

Deno.test("a free body with a linear temperature has no stress, and is not refined", async () => {
  const metadata = quadratic(2, {
    thermal_expansion: 1.2e-5,
    temperature: "10 * y",
    target_error: 0.01,
    yield_strength: 235,
  });
  const supports = { a: [{ point: [10, 0] }, { ux: 0, uy: 0 }], b: [{ point: [-10, 0] }, { uy: 0 }] };
  const disc = svg('<circle r="10"/>');
  for (const order of [1, 2]) {
    const { summary, report } = await solved(model({ ...metadata, element_order: order }, supports), disc);
    assert.deepEqual([summary.mesh.refinements, summary.peak.singular, summary.warnings], [0, false, []]);
    assert.match(report, /Peak von Mises stress +none/);
  }
  // However small a load is beside the temperature, its stress is real.
  const pressed = { ...supports, sea: [{ where: "hypot(x, y) > 9.99" }, { pressure: 0.01 }] };
  const { report } = await solved(
    model({ ...metadata, element_order: 1, target_error: null }, pressed),
    disc,
  );
  assert.doesNotMatch(report, /stress +none/);
});

Deno.test("a line across a wall gives its membrane and bending stress, whatever the mesh and the corner", async () => {
  const angle = polygon([0, 0], [100, 0], [100, 10], [30, 10], [30, 40], [0, 40]);
  const loads = {
    wall: [{ y_target_min: 40 }, { ux: 0, uy: 0 }],
    tip: [{ x_target_min: 100 }, { force: [500, -20] }],
  };
  const probes = { toe: { from: [30, 10], to: [30, 0] }, over: { from: [60, 17], to: [60, -4], points: 5 } };
  for (const size of [2.5, 1]) {
    const { summary, report } = await solved(model(quadratic(size), loads, { probes }), angle);
    for (const [name, arm, tolerance] of [["toe", 70, 0.01], ["over", 40, 0.002]]) {
      const { thickness, membrane, bending } = summary.probes[name].linearized;
      assertNear(thickness, 10, 1e-3);
      assertNear(membrane.sxx, 50, tolerance);
      assertNear(bending.sxx, 6 * 20 * arm / 10 ** 2, tolerance);
    }
    assert.match(report, /Probe over +membrane 50\.\d+, bending 4[78].*across (10|9\.99)/);
  }
});

Deno.test("an inner corner is singular although an interface splits it into harmless wedges", async () => {
  const input = model({ physics: "thermal", element_order: 2, characteristic_length_max: 1 }, {
    hot: [{ x_target_min: 20 }, { temperature: 1 }],
    cold: [{ y_target_min: 20 }, { temperature: 0 }],
  }, {
    materials: {
      foot: { region: { y_target_max: 10 }, thermal_conductivity: 1 },
      leg: { region: { y_target_min: 10 }, thermal_conductivity: 2 },
    },
  });
  const { summary } = await solved(input, polygon([0, 0], [20, 0], [20, 10], [10, 10], [10, 20], [0, 20]));
  assert.equal(summary.peak.singular, true);
  assert.deepEqual(summary.singularities.map(({ at }) => at), [[10, 10]]);
});

Deno.test("a shallow kink and the edge of a shear load are singular, and the edge of a pressure is not", async () => {
  const causes = async (conditions, part) => {
    const { summary } = await solved(model(quadratic(8, { target_error: 0.01 }), conditions), part);
    return [...new Set(summary.singularities.map(({ cause }) => cause))];
  };
  const kinked = polygon([0, 0], [200, 0], [200, 20], [100, 20], [25, 40], [0, 40]);
  assert.deepEqual(await causes(pulled(200, 100), kinked), ["a re-entrant corner"]);
  const patch = { y_target_min: 100, x_target_min: 45, x_target_max: 55 };
  const square = rectangle(100, 100);
  assert.deepEqual(await causes({ ...SYMMETRY, patch: [patch, { traction: [100, 0] }] }, square), [
    "the edge of a shear load",
  ]);
  assert.deepEqual(await causes({ ...SYMMETRY, patch: [patch, { pressure: 100 }] }, square), []);
});

Deno.test("the very sharp peak at a hole in a fibre composite is within its uncertainty", async () => {
  const orthotropic = { ex: 140e3, ey: 10e3, nu_xy: 0.3, g_xy: 5e3 };
  const metadata = {
    part_thickness: 1,
    orthotropic,
    element_order: 2,
    characteristic_length_max: 60,
    target_error: 0.01,
  };
  const plate = svg('<path d="M2 0H2000V-400H0V-2A2 2 0 0 1 2 0Z"/>');
  const { summary: { peak } } = await solved(model(metadata, pulled(2000, 100)), plate);
  // Lekhnitskii: 1 + √(2 (√(Ex / Ey) − ν) + Ex / G).
  assertNear(100 * (1 + Math.sqrt(2 * (Math.sqrt(14) - 0.3) + 28)), peak.value, peak.uncertainty);
  assert.ok(peak.uncertainty <= 0.01);
});
