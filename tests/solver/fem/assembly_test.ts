import { Workspace } from "../../../solver/host/workspace.ts";
import { tabulate } from "../../../solver/dense.ts";
import { readMesh } from "../../../io/mesh/read_mesh.ts";
import { addCells, assemble } from "../../../solver/fem/assembly.ts";
import { UNCONSTRAINED } from "../../../solver/fem/constraints.ts";
import { gradientForm } from "../../../solver/fem/forms.ts";
import { Space } from "../../../solver/fem/space.ts";
import { outlineFromPolygons } from "../../../io/drawing/part/polygons.ts";
import { SILENT } from "../../../solver/log.ts";
import { withOrder } from "../../../solver/mesh/order.ts";
import { meshOutline } from "../../../solver/mesher/builtin.ts";
import { diffusionKinematics } from "../../../solver/physics/diffusion/law.ts";
import { elasticKinematics } from "../../../solver/physics/elasticity/law.ts";
import { assertNear } from "../../support/assertions.ts";
import { block } from "../../support/models.ts";

Deno.test("the kernel for straight cells agrees with quadrature", () => {
  using workspace = new Workspace(1);
  const [[name, text]] = Object.entries(block([3, 2, 1], [3, 3, 2], 0.2));
  const solid = readMesh(name, new TextEncoder().encode(text), SILENT).mesh;
  const sheet = meshOutline(outlineFromPolygons([[0, 0], [5, 1], [3, 4]]), { min: 0, max: 1 });
  for (const mesh of [sheet, solid].flatMap((linear) => [linear, withOrder(linear, 2)])) {
    for (
      const kinematics of [
        diffusionKinematics(mesh.dimension),
        elasticKinematics(mesh.dimension === 2 ? "plane_strain" : "solid"),
      ]
    ) {
      const size = kinematics.components;
      const moduli = Float64Array.from(
        [1, 2].flatMap((m) => tabulate(size, size, (i, j) => Math.cos(m * (i + j) + i * j)).flat()),
      );
      const section = { thickness: mesh.dimension === 2 ? 3 : 1, axisymmetric: false };
      const body = {
        mesh,
        section,
        kinematics,
        moduli,
        materials: mesh.cells.zones.map((_, cell) => cell % 2),
      };
      const space = new Space(workspace, mesh, kinematics.unknowns, UNCONSTRAINED);
      const { numbering } = space;
      const matrix = assemble(space, gradientForm(body));
      const general = { ...matrix, values: new Float64Array(matrix.values.length) };
      addCells(general, body, mesh.cells.nodes.map((node) => numbering.rows[node]), body.materials.keys());
      matrix.values.forEach((value, k) => assertNear(value, general.values[k], 1e-12, 10));

      // A second assembly adds to the same pattern, also once the space has been trimmed.
      space.trim();
      assemble(space, gradientForm(body), matrix);
      matrix.values.forEach((value, k) => assertNear(value, 2 * general.values[k], 1e-12, 20));
    }
  }
});
