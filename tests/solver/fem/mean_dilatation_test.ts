/** Nearly incompressible materials, against Lamé's thick cylinder with radii of 10 and 20 under a pressure of 3. */
import assert from "node:assert/strict";
import { assertNear } from "../../support/assertions.ts";
import { hasGmsh } from "../../support/environment.ts";
import { model, quarterRing, rectangle, SYMMETRY } from "../../support/models.ts";
import { solid } from "../../support/solids.ts";
import { solved } from "../../support/study.ts";

const rubber = (ratio, more) => ({
  material_elasticity: 5e3,
  poisson_ratio: ratio,
  element_order: 2,
  characteristic_length_max: 2.2,
  ...more,
});
const GAS = [{ where: "hypot(x, y) <= 10" }, { pressure: 3 }];

/** At every node, to a share of the hoop stress at the bore. The sum of the stresses in the plane is 2 throughout. */
function assertLame(nodes, ratio, tolerance) {
  nodes.x.forEach((x, i) => {
    const y = nodes.y[i];
    assertNear(nodes.sxx[i], 1 - 400 * (x * x - y * y) / (x * x + y * y) ** 2, tolerance, 5);
    assertNear(nodes.szz[i], 2 * ratio, tolerance, 5);
  });
}

Deno.test("normal stresses in plane strain are right up to a Poisson's ratio of 0.499, and warned of beyond", async () => {
  const run = (ratio) =>
    solved(
      model(rubber(ratio, { idealization: "plane_strain", characteristic_length_max: 1 }), {
        ...SYMMETRY,
        gas: GAS,
      }),
      quarterRing([10, 10], [20, 20]),
    );
  for (const ratio of [0.45, 0.499]) {
    const { nodes, summary } = await run(ratio);
    assertLame(nodes, ratio, 0.01);
    assert.deepEqual(summary.warnings, []);
  }
  assert.match(
    (await run(0.4999)).summary.warnings.join(),
    /Poisson's ratio of 0.4999, the normal and principal stresses can be far off/,
  );
});

Deno.test("so are those in a solid", { ignore: !hasGmsh }, async () => {
  const tube = solid(
    "Cylinder(1) = {0, 0, 0, 0, 0, 6, 20, Pi / 2}; Cylinder(2) = {0, 0, -1, 0, 0, 8, 10};\nBooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}",
  );
  const ends = [{ where: "z <= 0 || z >= 6" }, { uz: 0 }];
  const { nodes, summary } = await solved(model(rubber(0.499), { ...SYMMETRY, ends, gas: GAS }), tube);
  assertLame(nodes, 0.499, 0.035);
  assertNear(summary.extrema.s1.max, 5, 0.025);
});

Deno.test("a free ring of rubber with a linear temperature along its axis has no stress", async () => {
  const metadata = rubber(0.499, {
    idealization: "axisymmetric",
    thermal_expansion: 1e-4,
    temperature: "5 * y",
  });
  const { summary } = await solved(
    model(metadata, { rest: [{ point: [10, 0] }, { uy: 0 }] }),
    rectangle(10, 10, 10),
    { tolerance: 1e-12 },
  );
  // Held, it would have E α ΔT / (1 − 2 ν) = 12,500.
  for (const name of ["sxx", "syy", "szz"]) assertNear(summary.extrema[name].max, 0, 1e-5, 12_500);
});
