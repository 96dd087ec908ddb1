import assert from "node:assert/strict";
import { join } from "node:path";
import { assertNear } from "../support/assertions.ts";
import { onBothBackends } from "../support/backends.ts";
import { difference, directSolve } from "../support/direct.ts";
import { hasGmsh, hasSamples, SAMPLES } from "../support/environment.ts";
import { model, rectangle, STEEL } from "../support/models.ts";
import { solved } from "../support/study.ts";

onBothBackends(
  "a 100:1 cantilever of 200,000 unknowns matches a direct solve, in mm and in m",
  async (backend) => {
    for (const [length, young] of [[1000, 200e3], [1, 200e9]]) {
      const loads = {
        wall: [{ x_target_max: 0 }, { ux: 0, uy: 0 }],
        tip: [{ x_target_min: length }, { fy: -0.01 }],
      };
      const metadata = {
        ...STEEL,
        material_elasticity: young,
        part_thickness: length / 200,
        characteristic_length_max: 3.3e-4 * length,
      };
      const run = await solved(model(metadata, loads), rectangle(length, length / 100), { backend });
      assert(run.summary.solver.unknowns > 200_000);
      const fixed = (x) => x === 0 ? [0, 0] : [null, null];
      const force = (x) => [0, x === length ? -0.01 : 0];
      const expected = directSolve(run, { young, poisson: 0.3, thickness: length / 200, fixed, force });
      assert(difference(run.nodes, expected) < 1e-5, `${difference(run.nodes, expected)}`);
      assertNear(run.summary.conditions.wall.force[1], -run.summary.conditions.tip.force[1], 1e-5);
    }
  },
);

onBothBackends("Magnetite's examples run unchanged, and match a direct solve", async (backend) => {
  const cases = [
    ["tensile/vertices.csv", (x) => x <= -10 ? [0, 0] : [x >= 10 ? 3 : null, null]],
    ["cover/geom.svg", (_, y) => y <= -84 + 1e-9 ? [0, 0] : y >= -8 - 1e-9 ? [0, 10] : [null, null]],
    [
      "linkedin/linkedin.svg",
      (_, y) => y <= -590 + 1e-9 ? [0, 0] : y >= -30 - 1e-9 ? [0, 150] : [null, null],
    ],
  ];
  for (const [geometry, fixed] of cases) {
    const path = join(SAMPLES, "magnetite", geometry);
    const input = Deno.readTextFileSync(join(path, "../input.json"));
    const run = await solved(input, path, { backend, mesher: hasGmsh ? "gmsh" : "builtin" });
    assert(
      difference(run.nodes, directSolve(run, { young: 69e9, poisson: 0.33, thickness: 1, fixed })) < 1e-6,
    );
  }
}, { ignore: !hasSamples });
