/** How flat the tetrahedra of a mesh are. */
import { cross, dot } from "../dense.ts";
import { cellCount, type Mesh, nodePoint } from "./mesh.ts";

const SAMPLES = 255;

/** The longest edge over the least height. It is 1.22 for a regular tetrahedron, and about 2 in a bulky part. */
function aspectRatio(mesh: Mesh, cell: number): number {
  const { nodes, width } = mesh.cells;
  const corners = [0, 1, 2, 3].map((k) => nodePoint(mesh, nodes[cell * width + k]));
  const edge = (from: number, to: number): number[] =>
    corners[to % 4].map((x, axis) => x - corners[from][axis]);
  const longest = Math.max(
    ...corners.flatMap((_, k) => [1, 2].map((step) => Math.hypot(...edge(k, k + step)))),
  );
  const normals = corners.map((_, k) => cross(edge(k, k + 1), edge(k, k + 2)));
  const leastHeight = Math.abs(dot(normals[0], edge(0, 3))) /
    Math.max(...normals.map((normal) => Math.hypot(...normal)));
  return longest / leastHeight;
}

/** The median of a sample of the cells. There is none in the plane. */
export function typicalAspectRatio(mesh: Mesh): number | undefined {
  if (mesh.dimension === 2) return undefined;
  const step = cellCount(mesh) / SAMPLES;
  return Float64Array.from({ length: SAMPLES }, (_, k) => aspectRatio(mesh, Math.floor(k * step)))
    .sort()[SAMPLES >> 1];
}
