import assert from "node:assert/strict";
import { join } from "node:path";
import { assertNear } from "../../support/assertions.ts";
import { onBothBackends } from "../../support/backends.ts";
import { ROOT } from "../../support/environment.ts";
import { block, model, rectangle, STEEL } from "../../support/models.ts";
import { solved } from "../../support/study.ts";

const PLATE = [
  Deno.readTextFileSync(join(ROOT, "bench/plate/input.json")),
  join(ROOT, "bench/plate/geom.svg"),
];

Deno.test("a thin sheet of flat elements is solved directly", async () => {
  const loads = {
    wall: [{ x_target_max: 0 }, { ux: 0, uy: 0, uz: 0 }],
    edge: [{ x_target_min: 100 }, { force: [0, 0, 1e-3] }],
  };
  const { summary } = await solved(
    model({ ...STEEL, poisson_ratio: 0, element_order: 2 }, loads),
    block([100, 100, 0.2], [10, 10, 1]),
  );
  assert.deepEqual([summary.solver.method, summary.solver.reason], ["direct", "the elements are flat"]);
  assertNear(summary.extrema.uz.max, 1e-3 * 100 ** 3 / (3 * 200e3 * 100 * 0.2 ** 3 / 12), 0.02);
  assertNear(summary.conditions.wall.force[2], -1e-3, 1e-3);
});

onBothBackends(
  "a 500:1 beam bent by a prescribed displacement has the reaction of beam theory",
  async (backend) => {
    const loads = { wall: [{ x_target_max: 0 }, { ux: 0, uy: 0 }], tip: [{ x_target_min: 500 }, { uy: 1 }] };
    const metadata = { ...STEEL, poisson_ratio: 0, element_order: 2, characteristic_length_max: 0.4 };
    const { summary } = await solved(model(metadata, loads), rectangle(500, 1), { backend });
    assertNear(summary.conditions.wall.force[1], -3 * 200e3 / 12 / 500 ** 3, 1e-3);
  },
);

onBothBackends(
  "the plate takes at most 40 iterations at every size, by mesh levels or by aggregation alone",
  async (backend) => {
    for (
      const options of [{ size: 2 }, { size: 0.7 }, { size: 0.7, subdivide: false }, { size: 2, order: 2 }]
    ) {
      const { summary: { solver } } = await solved(...PLATE, { backend, ...options });
      assert(
        solver.unknowns >= 10_000 && solver.iterations <= 40 && solver.levels >= 3,
        JSON.stringify(solver),
      );
    }
  },
);

onBothBackends("moduli from 1e-12 to 1e12 give the same displacements", async (backend) => {
  for (const young of [1e-12, 1e12]) {
    const loads = {
      wall: [{ x_target_max: 0 }, { ux: 0, uy: 0 }],
      pull: [{ x_target_min: 4e-6 }, { traction: [1e-3 * young, 0] }],
    };
    const metadata = {
      part_thickness: 1e-6,
      material_elasticity: young,
      poisson_ratio: 0,
      characteristic_length_max: 1e-7,
    };
    const { summary } = await solved(model(metadata, loads), rectangle(4e-6, 1e-6), { backend });
    assertNear(summary.extrema.ux.max, 4e-9, 1e-7);
  }
});

Deno.test("a 2000:1 solid beam bends as beam theory says, with no warning", async () => {
  const loads = {
    wall: [{ x_target_max: 0 }, { ux: 0, uy: 0, uz: 0 }],
    tip: [{ x_target_min: 2000 }, { force: [0, 0, 1e-6] }],
  };
  const metadata = { material_elasticity: 200e3, poisson_ratio: 0, element_order: 2 };
  const { summary } = await solved(model(metadata, loads), block([2000, 1, 1], [300, 1, 1]));
  assertNear(summary.extrema.uz.max, 1e-6 * 2000 ** 3 / (3 * 200e3 / 12), 1e-4);
  assert.deepEqual(summary.warnings, []);
});
