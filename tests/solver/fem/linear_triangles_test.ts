import { tabulate } from "../../../solver/dense.ts";
import { estimateError, generalError } from "../../../solver/fem/error_estimate.ts";
import { recover } from "../../../solver/fem/recovery.ts";
import { recoveryNodesOf } from "../../../solver/fem/recovery_nodes.ts";
import { cellStresses, generalStresses } from "../../../solver/fem/stress.ts";
import { outlineFromPolygons } from "../../../io/drawing/part/polygons.ts";
import { meshOutline } from "../../../solver/mesher/builtin.ts";
import { elasticKinematics } from "../../../solver/physics/elasticity/law.ts";
import { assertNear } from "../../support/assertions.ts";

Deno.test("the stresses and the error of linear triangles agree with the general ones", () => {
  const mesh = meshOutline(outlineFromPolygons([[0, 0], [5, 1], [3, 4]]), { min: 0, max: 0.5 });
  const moduli = Float64Array.from(
    [1, 2].flatMap((m) => tabulate(3, 3, (i, j) => m * (i === j ? 3 + i : 1 / (i + j + m))).flat()),
  );
  const materials = mesh.cells.zones.map((_, cell) =>
    Number(mesh.points[2 * mesh.cells.nodes[3 * cell]] > 3)
  );
  const body = {
    mesh,
    section: { thickness: 3, axisymmetric: false },
    kinematics: elasticKinematics("plane_stress"),
    moduli,
    materials,
  };
  const u = mesh.points.map((x, i) => Math.sin(x + i % 2 * mesh.points[i ^ 1]));
  const stresses = cellStresses(body, u);
  const nodes = recoveryNodesOf(mesh, materials);
  const inputs = [body, stresses, nodes, recover(mesh, stresses, nodes)];
  for (
    const [special, general] of [[stresses, generalStresses(body, u)], [
      estimateError(...inputs),
      generalError(...inputs),
    ]]
  ) {
    const flat = (record) =>
      Object.values(record).flatMap((value) => typeof value === "number" ? value : [...value]);
    const expected = flat(general);
    flat(special).forEach((value, i) => assertNear(value, expected[i], 1e-12, 1 + Math.abs(expected[i])));
  }
});
