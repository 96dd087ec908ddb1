/** Has Gmsh fill a closed surface with tetrahedra, keeping its triangles. Gmsh gets numbers only. */
import { InputError } from "../../solver/errors.ts";
import { SILENT } from "../../solver/log.ts";
import { type Vector3, vectorAt } from "../../solver/mesh/cut/vector.ts";
import { type Mesh, nodeCount } from "../../solver/mesh/mesh.ts";
import { boxOf, type Corners, diagonalOf } from "../../solver/mesher/surface/triangles.ts";
import { readMsh } from "../mesh/read_msh.ts";
import { type LocalSizes, withLocalSizes } from "./background.ts";
import type { GmshContext } from "./launch.ts";
import { runGmsh } from "./run.ts";

export interface SurfaceToFill {
  readonly points: readonly Vector3[];
  readonly triangles: readonly Corners[];
  /** The number of each triangle's face, above 0. */
  readonly faces: readonly number[];
  /** The faces around each body. */
  readonly bodies: readonly ReadonlySet<number>[];
}

export interface Filled {
  /** Linear, with the names `solid-1` and `face-2`. */
  readonly mesh: Mesh;
  /** The node of each vertex of the surface. */
  readonly nodes: ReadonlyMap<number, number>;
}

const SURFACE_FILE = "surface.msh";

/** In the text format 2.2, whose numbers come back to the last bit. */
function surfaceFile(
  { triangles, faces }: SurfaceToFill,
  places: ReadonlyMap<number, readonly number[]>,
): Uint8Array {
  return new TextEncoder().encode([
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n${places.size}`,
    ...Array.from(places, ([vertex, place]) => `${vertex + 1} ${place.join(" ")}`),
    `$EndNodes\n$Elements\n${triangles.length}`,
    ...triangles.map(([a, b, c], k) => `${k + 1} 2 2 0 ${faces[k]} ${a + 1} ${b + 1} ${c + 1}`),
    "$EndElements\n",
  ].join("\n"));
}

/** `sizes` are for the inside, where the triangles' own do not reach. */
export async function fillSurface(
  path: string,
  surface: SurfaceToFill,
  sizes: { readonly max: number; readonly local?: LocalSizes },
  context: GmshContext,
): Promise<Filled> {
  const vertices = [...new Set(surface.triangles.flat())];
  // Gmsh's tolerances suit a part of about unit size at the origin.
  const bounds = boxOf(vertices.map((vertex) => surface.points[vertex]));
  const [origin] = bounds;
  const scale = diagonalOf(bounds);
  const scaled = (point: readonly number[]): number[] => point.map((x, axis) => (x - origin[axis]) / scale);
  const places = new Map(vertices.map((vertex) => [vertex, scaled(surface.points[vertex])]));
  const script = [
    `Merge "${SURFACE_FILE}";`,
    ...surface.bodies.map((faces, k) =>
      `Surface Loop(${k + 1}) = {${[...faces]}}; Volume(${k + 1}) = {${k + 1}};`
    ),
    `Mesh.MeshSizeMax = ${sizes.max / scale}; Mesh.AngleToleranceFacetOverlap = 1e-3;`,
  ].join("\n");
  const plain = {
    script,
    files: { [SURFACE_FILE]: surfaceFile(surface, places) },
    dimension: 3,
    source: path,
  } as const;
  const job = sizes.local
    ? withLocalSizes(plain, {
      field: sizes.local.field.inUnits(origin, scale),
      bounds: [scaled(bounds[0]), scaled(bounds[1])],
    })
    : plain;
  const { output } = await runGmsh(job, context);
  const { mesh } = readMsh(`${path}, as Gmsh meshed it`, output, SILENT, { nameEntities: true });
  if (mesh.dimension !== 3) throw new InputError(`${path}: Gmsh left the surface empty.`);

  const vertexAt = new Map(Array.from(places, ([vertex, place]) => [place.join(), vertex]));
  const nodes = new Map<number, number>();
  const points = new Float64Array(mesh.points.length);
  for (let node = 0; node < nodeCount(mesh); node++) {
    const place = vectorAt(mesh.points, 3, node);
    const vertex = vertexAt.get(place.join());
    if (vertex !== undefined) nodes.set(vertex, node);
    points.set(
      vertex === undefined ? place.map((x, axis) => origin[axis] + scale * x) : surface.points[vertex],
      3 * node,
    );
  }
  return { mesh: { ...mesh, points }, nodes };
}
