/** What leaves the stress at a peak as it is must leave its uncertainty too, however much energy it has. */
import { assertNear } from "../../support/assertions.ts";
import { model, STEEL, svg } from "../../support/models.ts";
import { solved } from "../../support/study.ts";

const PLATE = '<rect y="-20" width="60" height="20"/>';
const HOLED = svg(PLATE, '<circle cx="30" cy="-10" r="4"/>');
const LINED = svg(PLATE, '<circle id="bush" cx="30" cy="-10" r="4"/><circle cx="30" cy="-10" r="2.5"/>');

/** Linear cells are rough enough to need a second opinion. */
const COARSE = { ...STEEL, element_order: 1, characteristic_length_max: 3 };
const PULL = [{ x_target_min: 60 }, { force: [1, 0] }];

async function assertSameUncertainty(geometry, ...models) {
  const peaks = [];
  for (const each of models) peaks.push((await solved(each, geometry, { solver: "direct" })).summary.peak);
  assertNear(peaks[1].value, peaks[0].value, 1e-3);
  assertNear(peaks[1].uncertainty, peaks[0].uncertainty, 5e-3);
}

Deno.test("free thermal expansion does not change a peak's uncertainty", async () => {
  const conditions = {
    rollers: [{ x_target_max: 0 }, { ux: 0 }],
    pin: [{ point: [0, 0] }, { uy: 0 }],
    pull: PULL,
  };
  const heatedBy = (temperature) => model({ ...COARSE, thermal_expansion: 1.2e-5, temperature }, conditions);
  await assertSameUncertainty(HOLED, heatedBy(0), heatedBy(500));
});

Deno.test("nor does the travel of a part on soft springs", async () => {
  const heldBy = (spring) => model(COARSE, { bed: [{ hole: 8 }, { spring }], pull: PULL });
  await assertSameUncertainty(HOLED, heldBy(1), heldBy(0.01));
});

Deno.test("nor does the zero of the temperature scale, in a bush that conducts far better than its plate", async () => {
  const from = (cold) =>
    model(
      { physics: "thermal", thermal_conductivity: 1, element_order: 1, characteristic_length_max: 4 },
      {
        cold: [{ x_target_max: 0 }, { temperature: cold }],
        hot: [{ x_target_min: 60 }, { temperature: cold + 10 }],
      },
      { materials: { bush: { region: { name: "bush" }, thermal_conductivity: 1e6 } } },
    );
  await assertSameUncertainty(LINED, from(-5), from(293));
});
