import assert from "node:assert/strict";
import { assertNear } from "../../support/assertions.ts";
import { onBothBackends } from "../../support/backends.ts";
import { model, rectangle, STEEL, svg, WALL } from "../../support/models.ts";
import { solved } from "../../support/study.ts";

Deno.test("a solve that stops short of balance says so", async () => {
  const beam = model({ ...STEEL, characteristic_length_max: 1 }, {
    wall: WALL,
    tip: [{ x_target_min: 100 }, { force: [5, 1] }],
  });
  const run = (tolerance) => solved(beam, rectangle(100, 10), { tolerance, solver: "multigrid" });
  assert.match(
    (await run(0.5)).summary.warnings.join(),
    /The reactions do not balance the loads: the force is off by/,
  );
  assert.deepEqual((await run(1e-8)).summary.warnings, []);
});

onBothBackends("the heat through stiff convection and a stiff contact is right", async (backend) => {
  const part = svg('<rect width="1" height="0.5"/><path id="joint" d="M0.4 0V0.5"/>');
  for (const coefficient of [1e4, 1e9, 1e15, 1e30]) {
    const { summary: { conditions, probes, warnings } } = await solved(
      model({
        physics: "thermal",
        thermal_conductivity: 0.04,
        element_order: 2,
        characteristic_length_max: 0.04,
      }, {
        air: [{ x_target_max: 0 }, { convection: { coefficient, ambient: 293 } }],
        joint: [{ name: "joint" }, { contact_conductance: coefficient }],
        heater: [{ x_target_min: 1 }, { heat_flux: 1 }],
      }, { probes: { end: [1, -0.25] } }),
      part,
      { backend },
    );
    assertNear(probes.end.temperature, 293 + 25 + 2 / coefficient, 1e-7);
    assertNear(conditions.air.heat, -0.5, 1e-4);
    assertNear(conditions.joint.heat, 0.5, 1e-4);
    assert.deepEqual(warnings, []);
  }
});
