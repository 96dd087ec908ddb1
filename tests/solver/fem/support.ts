/** Bodies of every kind of cell and law, for the tests of the kernels. */
import { outlineFromPolygons } from "../../../io/drawing/part/polygons.ts";
import { readMesh } from "../../../io/mesh/read_mesh.ts";
import { tabulate } from "../../../solver/dense.ts";
import type { Body, Kinematics } from "../../../solver/fem/body.ts";
import { SILENT } from "../../../solver/log.ts";
import { centreOf, type Mesh } from "../../../solver/mesh/mesh.ts";
import { withOrder } from "../../../solver/mesh/order.ts";
import { meshOutline } from "../../../solver/mesher/builtin.ts";
import { diffusionKinematics } from "../../../solver/physics/diffusion/law.ts";
import { elasticKinematics } from "../../../solver/physics/elasticity/law.ts";
import { block } from "../../support/models.ts";

export function sheet(size = 0.7): Mesh {
  return meshOutline(outlineFromPolygons([[0.5, 0], [5, 1], [3, 4]]), { min: 0, max: size });
}

export function solid(divisions = [4, 3, 3]): Mesh {
  const [[name, text]] = Object.entries(block([3, 2, 1], divisions, 0.2));
  return readMesh(name, new TextEncoder().encode(text), SILENT).mesh;
}

/** The quadratic mesh, bent where x > 2. */
export function bent(linear: Mesh): Mesh {
  const mesh = withOrder(linear, 2);
  const d = mesh.dimension;
  const points = mesh.points.map((x, i) => x + 0.1 * (i % d) * Math.max(0, mesh.points[i - i % d] - 2) ** 2);
  return { ...mesh, points };
}

/** Two materials with full, positive definite moduli, which meet near x = 1.5. */
export function bodyOn(mesh: Mesh, kinematics: Kinematics, axisymmetric = false): Body {
  const size = kinematics.components;
  const { nodes, width, zones } = mesh.cells;
  const modulus = (m: number, i: number, j: number): number =>
    Math.cos(m * (i + j) + i * j) + (i === j ? 7 * m : 0);
  return {
    mesh,
    section: { thickness: mesh.dimension === 2 && !axisymmetric ? 3 : 1, axisymmetric },
    kinematics,
    moduli: Float64Array.from([1, 2].flatMap((m) => tabulate(size, size, (i, j) => modulus(m, i, j)).flat())),
    materials: zones.map((_, cell) => Number(centreOf(mesh, nodes, cell * width, width)[0] > 1.5)),
  };
}

export function* everyBody(): Iterable<Body> {
  for (const mesh of [sheet(), solid()].flatMap((linear) => [linear, withOrder(linear, 2), bent(linear)])) {
    yield bodyOn(mesh, diffusionKinematics(mesh.dimension));
    if (mesh.dimension === 3) {
      yield bodyOn(mesh, elasticKinematics("solid"));
      continue;
    }
    yield bodyOn(mesh, elasticKinematics("plane_stress"));
    yield bodyOn(mesh, elasticKinematics("plane_strain"));
    yield bodyOn(mesh, elasticKinematics("axisymmetric"), true);
    yield bodyOn(mesh, diffusionKinematics(2), true);
  }
}

/** A smooth solution that no element can follow. */
export function wavyValues({ mesh, kinematics: { unknowns: n } }: Body): Float64Array {
  return Float64Array.from({ length: mesh.points.length / mesh.dimension * n }, (_, i) => {
    const [x, y, z] = centreOf(mesh, [Math.floor(i / n)]);
    return Math.sin(x + (1 + i % n) * y - z);
  });
}
