import assert from "node:assert/strict";
import { assertNear, assertRefused } from "../../support/assertions.ts";
import { hasGpu } from "../../support/environment.ts";
import { block, model, rectangle, svg } from "../../support/models.ts";
import { solved } from "../../support/study.ts";

const EPS0 = 8.8541878128e-12;
const gpu = await hasGpu();
const HEAT = { physics: "thermal", thermal_conductivity: 4, characteristic_length_max: 0.2 };
const CHARGE = { physics: "electrostatic", relative_permittivity: 2, characteristic_length_max: 0.2 };
const BOTTOM = { y_target_max: 0 };
const TOP = { y_target_min: 2 };
const GROUND = [BOTTOM, { potential: 0 }];

/** Bars of length 2 along y, each with the area of its section. */
const BARS = [
  ["planar", { part_thickness: 3 }, rectangle(1, 2), 3],
  ["axisymmetric", { idealization: "axisymmetric" }, rectangle(1, 2), Math.PI],
  ["3D", {}, block([1, 2, 1], [2, 10, 2], 0.1), 1],
];

for (const [kind, section, geometry, area] of BARS) {
  for (const [order, backend] of [[1, "cpu"], [2, "cpu"], [2, "gpu"]]) {
    const test = (name, body) =>
      Deno.test(
        { name: `${name}: ${kind}, order ${order}, ${backend}`, ignore: backend === "gpu" && !gpu },
        body,
      );
    const run = async (physics, conditions) =>
      (await solved(model({ ...physics, ...section }, conditions), geometry, { order, backend })).summary;
    // A source makes the field a parabola, which only order 2 holds exactly.
    const parabola = order === 2 ? 1e-6 : 0.01;
    const some = (list) => backend === "gpu" ? list.slice(-1) : list;

    test("thermal targets", async () => {
      // Each drives a flux of 6 down the bar, which makes the top 3 degrees warmer.
      for (
        const [targets, region = TOP] of some([
          [{ temperature: 13 }],
          [{ heat_flux: 6 }],
          [{ heat: 6 * area }],
          [{ convection: { coefficient: 2, ambient: 16 } }],
          [{ floating: { heat: 6 * area } }],
        ])
      ) {
        const { conditions, balance } = await run(HEAT, {
          cold: [BOTTOM, { temperature: 10 }],
          top: [region, targets],
        });
        assertNear(conditions.top.temperature, 13, 1e-6);
        assertNear(conditions.top.heat, 6 * area, 1e-6);
        assertNear(balance.heat, 0, 1e-6, area);
      }
      if (backend === "gpu") return;
      const { conditions } = await run(HEAT, {
        air: [BOTTOM, { convection: { coefficient: 5, ambient: 1 } }],
        core: [undefined, { heat_source: 10 }],
        top: [TOP, { heat_flux: 0 }],
      });
      assertNear(conditions.air.heat, -20 * area, 1e-6);
      assertNear(conditions.top.temperature, 1 + 20 / 5 + 10 * 2 ** 2 / (2 * 4), parabola);
    });

    test("electric targets", async () => {
      const capacitance = EPS0 * area;
      for (
        const targets of some([{ potential: 5 }, { surface_charge: 5 * EPS0 }, {
          floating: { charge: 5 * capacitance },
        }])
      ) {
        const summary = await run(CHARGE, { ground: GROUND, top: [TOP, targets] });
        assertNear(summary.conditions.top.potential, 5, 1e-6);
        assertNear(summary.conditions.ground.charge, -5 * capacitance, 1e-6);
        assertNear(summary.energy, 25 * capacitance / 2, 1e-6);
        assertNear(summary.extrema.ey.max, -2.5, 1e-5);
        if (!targets.surface_charge) assertNear(summary.capacitance.matrix[0][1], -capacitance, 1e-6);
      }
      if (backend === "gpu") return;
      const { conditions, energy } = await run(CHARGE, {
        ground: GROUND,
        cloud: [undefined, { charge_density: EPS0 }],
      });
      assertNear(conditions.ground.charge, -2 * EPS0 * area, 1e-6);
      // ρ² A L³ / 6ε
      assertNear(energy, EPS0 * area * 8 / 12, parabola);
    });
  }
}

Deno.test("a thin floating plate makes two capacitors in series, and its faces' fields are kept apart", async () => {
  const { summary } = await solved(
    model(CHARGE, {
      left: [{ x_target_max: 0 }, { potential: 0 }],
      plate: [{ name: "plate" }, { floating: { charge: 3 * EPS0 } }],
      right: [{ x_target_min: 3 }, { potential: 0 }],
    }),
    svg('<rect width="3" height="1"/><path id="plate" d="M1 0V1"/>'),
  );
  [2, -2, 0, -2, 3, -1, 0, -1, 1].forEach((entry, i) =>
    assertNear(summary.capacitance.matrix.flat()[i], entry * EPS0, 1e-6, EPS0)
  );
  assertNear(summary.conditions.plate.potential, 1, 1e-6);
  assert(summary.estimated_error < 1e-4);
});

Deno.test("a thick floating plate adds nothing to the estimated error", async () => {
  const { summary } = await solved(
    model(CHARGE, {
      ground: GROUND,
      plate: [{ y_target_min: 0.5, y_target_max: 1.5 }, { floating: {} }],
      top: [TOP, { potential: 1 }],
    }),
    block([1, 2, 1], [2, 8, 2]),
  );
  assertNear(summary.conditions.top.charge, 2 * EPS0, 1e-6);
  assert(summary.estimated_error < 1e-4);
});

Deno.test("conditions that touch are one electrode", async () => {
  const { summary: { capacitance } } = await solved(
    model(CHARGE, {
      a: [{ ...BOTTOM, x_target_max: 0.5 }, { potential: 0 }],
      b: [{ ...BOTTOM, x_target_min: 0.5 }, { potential: 0 }],
      top: [TOP, { potential: 1 }],
    }),
    rectangle(1, 2),
  );
  assert.deepEqual(capacitance.electrodes, ["a+b", "top"]);
  assertNear(capacitance.matrix[0][0], EPS0, 1e-6);
});

Deno.test("unpinned fields and targets of another physics are refused", async () => {
  for (
    const [physics, targets, message] of [
      [HEAT, { heat: 1 }, /nothing pins the temperature/],
      [HEAT, { convection: { coefficient: 0, ambient: 1 } }, /nothing pins the temperature/],
      [HEAT, { convection: { coefficient: -1, ambient: 1 } }, /may not be negative/],
      [CHARGE, { floating: {} }, /nothing pins the potential/],
      [HEAT, { potential: 1 }, /top\.targets\.potential: .*electrostatic/],
      [CHARGE, { floating: { heat: 1 } }, /floating\.heat: .*thermal/],
      [HEAT, { ux: 0 }, /elasticity/],
      [HEAT, { contact_conductance: 1 }, /inside the part/],
    ]
  ) {
    await assertRefused(
      () => solved(model(physics, { top: [TOP, targets] }), rectangle(1, 2)),
      /input\.json:\d+/,
      message,
    );
  }
});
