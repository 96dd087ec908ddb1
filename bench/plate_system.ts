/** The benchmark plate as a linear system, for timing its parts. */
import { readDrawing } from "../io/drawing/read_drawing.ts";
import { cellsToFill } from "../solver/checks/limits.ts";
import { UNIT_SECTION } from "../solver/fem/body.ts";
import { AXES, type Dirichlet } from "../solver/fem/constraints.ts";
import type { SystemSpec } from "../solver/fem/system.ts";
import { outlineArea } from "../solver/geometry/measure.ts";
import { cellCount, nodeCount } from "../solver/mesh/mesh.ts";
import { meshOutline } from "../solver/mesher/builtin.ts";
import { meshBySubdivision } from "../solver/mesher/subdivide.ts";
import { elasticBody } from "../solver/physics/elasticity/body.ts";
import { isotropicCompliance } from "../solver/physics/elasticity/law.ts";

export async function plateSystem(unknowns: number): Promise<SystemSpec> {
  const outline = await readDrawing([{
    name: "geom.svg",
    bytes: Deno.readFileSync(new URL("plate/geom.svg", import.meta.url)),
  }]);
  const max = Math.sqrt(cellsToFill(2, outlineArea(outline), 1) / unknowns);
  const { mesh, levels } = await meshBySubdivision(
    (sizes) => meshOutline(outline, sizes),
    { min: 0, max },
    unknowns,
  );
  const materials = [{ compliance: { uniform: isotropicCompliance(210e3, 0.3) } }];
  const { body } = elasticBody(
    mesh,
    { section: UNIT_SECTION, idealization: "plane_stress" },
    materials,
    new Int32Array(cellCount(mesh)),
  );
  const dirichlet = new Map<number, Dirichlet[]>();
  for (let node = 0; node < nodeCount(mesh); node++) {
    const x = mesh.points[2 * node];
    if (x === 0 || x === 200) {
      dirichlet.set(
        node,
        AXES[2].map((direction) => ({ direction, value: direction[0] * x / 2000, owner: 0 })),
      );
    }
  }
  return { body, constraints: { dirichlet }, levels };
}
