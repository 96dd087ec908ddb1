import assert from "node:assert/strict";
import { assertNear, assertRefused } from "../../../support/assertions.ts";
import { withEveryMethod } from "../../../support/backends.ts";
import { block, model, rectangle, STEEL, svg, SYMMETRY } from "../../../support/models.ts";
import { solved } from "../../../support/study.ts";

const E = STEEL.material_elasticity;
const METADATA = { ...STEEL, element_order: 2, characteristic_length_max: 5 };
const [START, END] = [{ x_target_max: 0 }, { x_target_min: 100 }];
/** The contraction across the part is a small share of its stretch. */
const CLOSELY = { tolerance: 1e-10 };
const run = (conditions, metadata = {}) =>
  solved(
    model({ ...METADATA, ...metadata }, conditions, { probes: { corner: [100, 10] } }),
    rectangle(100, 10),
    CLOSELY,
  );

withEveryMethod("a solid that is pulled at both ends stretches about its middle", async (options) => {
  const { summary, messages } = await solved(
    model(METADATA, { left: [START, { force: [-600, 0, 0] }], right: [END, { force: [600, 0, 0] }] }, {
      probes: { corner: [100, 10, 6] },
    }),
    block([100, 10, 6], [5, 2, 2], 0.2),
    { ...options, ...CLOSELY },
  );
  assert.match(messages, /^The part has no supports, but its loads balance\.[^\n]*$/);
  const { ux, uy, uz } = summary.probes.corner;
  [[ux, 50], [uy, -0.3 * 5], [uz, -0.3 * 3]].forEach(([u, arm]) => assertNear(u, 10 / E * arm, 1e-5));
  assertNear(summary.extrema.von_mises.min, 10, 1e-5);
  assertNear(summary.peak.value, 10, 1e-5);
});

Deno.test("supports may leave a motion on which the loads do no work", async () => {
  const pulled = await run({ left: [START, { ux: 0 }], right: [END, { ux: 0.1 }] });
  assert.match(pulled.messages, /free to slide along y, but/);
  assertNear(pulled.summary.probes.corner.uy, -0.3 * 1e-3 * 5, 1e-6);
  const heated = await run({}, { thermal_expansion: 1e-5, temperature: 100 });
  assertNear(heated.summary.probes.corner.ux, 1e-3 * 50, 1e-6);
  const ring = await run({ rim: [END, { pressure: 7 }] }, { idealization: "axisymmetric" });
  assertNear(ring.summary.probes.corner.uy, 2 * 0.3 * 7 / E * 5, 1e-6);
});

Deno.test("loads that do not balance are refused with what they leave, however large the others are", async () => {
  const left = [START, { force: [-1000, 0] }];
  for (
    const [conditions, pattern] of [
      [
        { left, right: [END, { force: [990, 0] }] },
        /do not balance: they leave a force of -10 along x\. Add/,
      ],
      [{ left, right: [END, { force: [1000, 0], moment: 30 }] }, /leave a moment of 30 about \(50, 5\)\./],
      [{ left: [START, { ux: 0 }], right: [END, { force: [1e4, 1] }] }, /leave a force of 1 along y\./],
      [
        { pin: [{ point: [0, 0] }, { ux: 0, uy: 0 }], right: [END, { force: [0, 2] }] },
        /moment of 200 about \(0, 0\)/,
      ],
    ]
  ) await assertRefused(() => run(conditions), pattern);
  const { messages } = await run({ left, right: [END, { force: [1001, 0] }] });
  assert.match(messages, /balance only nearly: they leave a force of 1 along x/);
});

Deno.test("the pins of a free part leave its peak and the second opinion on it alone", async () => {
  const pull = [{ x_target_min: 30 }, { pressure: -10 }];
  const quarter = await solved(
    model({ ...METADATA, target_error: 0.002 }, { ...SYMMETRY, pull }),
    svg('<path d="M5 0H30V-15H0V-5A5 5 0 0 1 5 0Z"/>'),
  );
  for (const more of [{ characteristic_length_max: 10 }, { target_error: 0.005 }]) {
    const { summary: { peak, singularities } } = await solved(
      model({ ...METADATA, ...more }, { pull, back: [{ x_target_max: -30 }, { pressure: -10 }] }),
      svg('<rect x="-30" y="-15" width="60" height="30"/><circle r="5"/>'),
    );
    assertNear(peak.value, quarter.summary.peak.value, peak.uncertainty + 0.002);
    assert(peak.uncertainty < (more.target_error ?? 0.15));
    assert.deepEqual(singularities, []);
  }
});
