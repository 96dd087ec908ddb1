/** The angle bracket of the examples in quadratic tetrahedra, held by its back. */
import { elasticBody } from "../solver/physics/elasticity/body.ts";
import { UNIT_SECTION } from "../solver/fem/body.ts";
import { AXES, type Dirichlet } from "../solver/fem/constraints.ts";
import type { SystemSpec } from "../solver/fem/system.ts";
import { cellCount, type Mesh, nodeCount } from "../solver/mesh/mesh.ts";
import { isotropicCompliance } from "../solver/physics/elasticity/law.ts";
import { inRepository, timed } from "./runs.ts";

export const YOUNG = 69e3;
export const POISSON = 0.33;

/** Writes the mesh to `path`, with the example's sizes times `sizeFactor`. */
export async function meshBracket(gmsh: string, sizeFactor: number, path: string): Promise<void> {
  const geo = inRepository("examples/angle_bracket/bracket.geo");
  await timed(gmsh, ["-3", "-order", "2", "-bin", "-clscale", `${sizeFactor}`, geo, "-o", path]);
}

export function isHeld(mesh: Mesh, node: number): boolean {
  return mesh.points[3 * node] < 1e-5;
}

export function bracketSystem(mesh: Mesh): SystemSpec {
  const { body } = elasticBody(
    mesh,
    { section: UNIT_SECTION, idealization: "solid" },
    [{ compliance: { uniform: isotropicCompliance(YOUNG, POISSON) } }],
    new Int32Array(cellCount(mesh)),
  );
  const clamped = AXES[3].map((direction) => ({ direction, value: 0, owner: 0 }));
  const dirichlet = new Map<number, Dirichlet[]>();
  for (let node = 0; node < nodeCount(mesh); node++) if (isHeld(mesh, node)) dirichlet.set(node, clamped);
  return { body, constraints: { dirichlet } };
}
