import assert from "node:assert/strict";
import { hasGmsh } from "../../support/environment.ts";
import { model, STEEL } from "../../support/models.ts";
import { solid } from "../../support/solids.ts";
import { solve } from "../../../mod.ts";
import { solved } from "../../support/study.ts";

Deno.test("separate pieces are counted, and warned of where they nearly touch", async () => {
  const twoTriangles = (gap) =>
    solve(model({ ...STEEL, element_order: 2 }, { all: [undefined, { ux: "x / 1e4", uy: 0 }] }), {
      dimension: 2,
      points: [0, 0, 10, -5, 10, 5, 10 + gap, 0, 20, -5, 20, 5],
      cells: [0, 1, 2, 3, 4, 5],
    });
  const apart = await twoTriangles(0.03);
  assert.deepEqual([apart.summary.mesh.pieces, apart.warnings], [2, []]);
  assert.match(
    (await twoTriangles(0.01)).warnings.join(),
    /2 separate pieces, and two are only 0.01 apart at \(10(.01)?, 0\)/,
  );
  assert.match((await twoTriangles(0)).warnings.join(), /two touch at \(10, 0\)/);
});

Deno.test("a block a hair above a plate is not joined to it", { ignore: !hasGmsh }, async () => {
  const metadata = {
    physics: "thermal",
    thermal_conductivity: 1,
    element_order: 2,
    characteristic_length_max: 10,
  };
  const { summary, report } = await solved(
    model(metadata, {
      cold: [{ z_target_max: 0 }, { temperature: 0 }],
      hot: [{ z_target_min: 15 }, { temperature: 1 }],
    }),
    solid("Box(1) = {0, 0, 0, 40, 40, 5}; Box(2) = {13, 11, 5.002, 9, 8, 9.998};"),
  );
  assert.match(report, /2 separate pieces/);
  assert.match(summary.warnings.join(), /only 0.002 apart/);
});
