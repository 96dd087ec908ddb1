import assert from "node:assert/strict";
import { join } from "node:path";
import { assertNear } from "../support/assertions.ts";
import { hasGmsh, inTempDir, writeAll } from "../support/environment.ts";
import { model, STEEL, SYMMETRY } from "../support/models.ts";
import { solved } from "../support/run.ts";

const OCTANT = { ...SYMMETRY, floor: [{ z_target_max: 0 }, { uz: 0 }] };

Deno.test(
  "a STEP file and an STL surface solve like the box that they hold",
  { ignore: !hasGmsh },
  () =>
    inTempDir(async (folder) => {
      const [script] = writeAll(folder, {
        "box.geo":
          'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 8, 2, 1}; Save "box.step"; Mesh 2; Save "box.stl";\n',
      });
      await new Deno.Command(Deno.env.get("GMSH") ?? "gmsh", { args: [script, "-parse_and_exit"] }).output();
      for (const name of ["box.step", "box.stl"]) {
        const loads = { ...OCTANT, pull: [{ x_target_min: 8 }, { force: [200, 0, 0] }] };
        const { summary, files } = await solved(
          model({ ...STEEL, characteristic_length_max: 0.7 }, loads),
          join(folder, name),
          "--view",
          "30:20",
        );
        assertNear(summary.extrema.ux.max, 100 * 8 / 200e3, 1e-6);
        assert.match(files["heatmap.svg"], /linear tetrahedra/);
      }
    }),
);
