import assert from "node:assert/strict";
import { assertNear } from "../../../support/assertions.ts";
import { block, model, rectangle, STEEL, SYMMETRY } from "../../../support/models.ts";
import { solved } from "../../../support/study.ts";

const METAL = {
  ...STEEL,
  thermal_expansion: 1e-5,
  thermal_conductivity: 50,
  reference_temperature: 20,
  characteristic_length_max: 0.3,
};
const TOP = { y_target_min: 2 };

for (
  const [kind, geometry, holds] of [
    ["plane_stress", rectangle(1, 2), SYMMETRY],
    ["plane_strain", rectangle(1, 2), SYMMETRY],
    ["axisymmetric", rectangle(1, 2), SYMMETRY],
    ["3D", block([1, 2, 1], [4, 8, 4], 0.1), { ...SYMMETRY, back: [{ z_target_max: 0 }, { uz: 0 }] }],
  ]
) {
  const run = async (metadata, conditions) =>
    (await solved(
      model({ ...METAL, idealization: kind === "3D" ? null : kind, ...metadata }, {
        ...holds,
        ...conditions,
      }),
      geometry,
    )).summary;
  // A rise of 100 degrees is a strain of 1e-3, and E times that is 200. Plane strain holds z as well.
  const held = kind === "plane_strain";

  for (
    const [source, metadata, conditions] of [
      ["uniform", { temperature: 120 }, {}],
      ["solved", { element_order: 2 }, { air: [TOP, { convection: { coefficient: 9, ambient: 120 } }] }],
    ]
  ) {
    Deno.test(`a ${source} temperature, free and restrained: ${kind}`, async () => {
      const free = await run(metadata, conditions);
      assertNear(free.extrema.uy.max, held ? 2.6e-3 : 2e-3, 1e-6);
      assertNear(free.extrema.von_mises.max, held ? 200 : 0, 1e-5, 200);
      assert(free.estimated_error < 0.01, `${free.estimated_error}`);
      assert.deepEqual(free.warnings, []);
      const { extrema } = await run(metadata, { ...conditions, top: [TOP, { uy: 0 }] });
      assertNear(extrema.syy.max, held ? -200 / 0.7 : -200, 1e-5);
    });
  }

  if (kind !== "plane_stress" && kind !== "plane_strain") continue;
  Deno.test(`a linear temperature strains without stress in the plane: ${kind}`, async () => {
    // ux = α g x y and uy = α g (y² − x²) / 2 leave the bottom curved, so only its corner is held.
    const pin = { bottom: [{ point: [0, 0] }, { uy: 0 }] };
    for (
      const [metadata, conditions] of [
        [{ temperature: "20 + 50 * y" }, {}],
        [{}, { cold: [{ y_target_max: 0 }, { temperature: 20 }], hot: [TOP, { temperature: 120 }] }],
      ]
    ) {
      const { extrema } = await run({ element_order: 2, ...metadata }, { ...pin, ...conditions });
      assertNear(extrema.ux.max, held ? 1.3e-3 : 1e-3, 1e-5);
      assertNear(extrema.syy.max, 0, 1e-5, 200);
    }
  });
}

Deno.test("a long cylinder with a parabolic temperature has the hoop stress Eα ΔT / 2(1 − ν) at its face", async () => {
  const { summary } = await solved(
    model({ ...METAL, idealization: "axisymmetric", element_order: 2, characteristic_length_max: 0.05 }, {
      ends: [{ where: "y <= 0 || y >= 0.2" }, { uy: 0 }],
      face: [{ x_target_min: 1 }, { temperature: 20 }],
      core: [undefined, { heat_source: 4 * 50 * 100 }],
    }, { probes: { face: [1, 0.1] } }),
    rectangle(1, 0.2),
  );
  assertNear(summary.probes.face.szz, 200 / 1.4, 0.003);
});
