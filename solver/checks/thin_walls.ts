/** Where a mesh of linear cells is one cell thick, it has no inner node, and the error estimate is blind. */
import { cellCount, type Mesh, simplexMeasure } from "../mesh/mesh.ts";
import { withOrder } from "../mesh/order.ts";
import { boundaryMask } from "../mesh/pieces.ts";
import { bisect } from "../mesh/refine.ts";

/** Any mesh has such cells in its corners, and a coarse solid along all its edges. */
const HARMLESS_SHARE = 1 / 3;

/** Which cells have all their vertices on the boundary, if those make up much of the part. */
export function thinCells(mesh: Mesh): ((cell: number) => boolean) | undefined {
  const { dimension, points, cells: { nodes, width } } = mesh;
  const outer = boundaryMask(mesh);
  function isThin(cell: number): boolean {
    for (let k = 0; k <= dimension; k++) if (!outer[nodes[cell * width + k]]) return false;
    return true;
  }
  let thin = 0;
  let all = 0;
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    const measure = simplexMeasure(dimension, points, nodes, cell * width);
    all += measure;
    if (isThin(cell)) thin += measure;
  }
  return thin > HARMLESS_SHARE * all ? isThin : undefined;
}

/** Halves the thin cells until the mesh has inner nodes, or `mostCells`. */
export function thickened(mesh: Mesh, mostCells: number): Mesh {
  for (let isThin; 3 * cellCount(mesh) < mostCells && (isThin = thinCells(mesh));) {
    mesh = bisect(withOrder(mesh, 2), isThin).mesh;
  }
  return mesh;
}
