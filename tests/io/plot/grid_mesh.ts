/** Structured meshes of any shape, and fields on them, for pictures whose content is known. */
import { colourMap } from "../../../io/plot/colour_map.ts";
import type { Heatmap } from "../../../io/plot/heatmap.ts";
import { EDGES, type Mesh, nodeCount, nodePoint, noSimplices } from "../../../solver/mesh/mesh.ts";

type PointFunction<T> = (...point: number[]) => T;

/** Kuhn's simplices of a square and a cube, with positive measure. A corner's bits are its x, y and z. */
const SIMPLICES = {
  2: [[0, 1, 3], [0, 3, 2]],
  3: [[0, 1, 3, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 6, 4, 7], [0, 4, 5, 7], [0, 5, 1, 7]],
};

/** The unit square or cube in `counts` boxes each way, carried into the model by `shape`. */
export function gridMesh(counts: readonly number[], shape: PointFunction<number[]>, order: 1 | 2 = 1): Mesh {
  const dimension = counts.length as 2 | 3;
  const [nx, ny, nz = 0] = counts;
  const places: number[][] = [];
  const nodes: number[] = [];
  for (let k = 0; k <= nz; k++) {
    for (let j = 0; j <= ny; j++) for (let i = 0; i <= nx; i++) places.push([i / nx, j / ny, k / (nz || 1)]);
  }
  const middles = new Map<string, number>();
  const middle = (a: number, b: number): number => {
    const key = `${Math.min(a, b)} ${Math.max(a, b)}`;
    if (!middles.has(key)) middles.set(key, places.push(places[a].map((x, i) => (x + places[b][i]) / 2)) - 1);
    return middles.get(key)!;
  };
  for (let box = 0; box < nx * ny * (nz || 1); box++) {
    const i = box % nx;
    const j = Math.floor(box / nx) % ny;
    const k = Math.floor(box / nx / ny);
    for (const simplex of SIMPLICES[dimension]) {
      const vertices = simplex.map((bits) =>
        i + (bits & 1) + (nx + 1) * (j + (bits >> 1 & 1) + (ny + 1) * (k + (bits >> 2)))
      );
      nodes.push(...vertices);
      if (order === 2) nodes.push(...EDGES[dimension].map(([a, b]) => middle(vertices[a], vertices[b])));
    }
  }
  const width = dimension + 1 + (order === 2 ? EDGES[dimension].length : 0);
  return {
    dimension,
    order,
    points: Float64Array.from(places.flatMap((place) => shape(...place))),
    cells: { width, nodes: Int32Array.from(nodes), zones: new Int32Array(nodes.length / width), names: [[]] },
    marks: Array.from({ length: dimension }, (_, i) => noSimplices(i + 1)),
  };
}

/** A number or a vector at every node, or at the given ones. */
export function nodal(mesh: Mesh, field: PointFunction<number | number[]>, nodes?: Int32Array): Float64Array {
  const list = Array.from(nodes ?? { length: nodeCount(mesh) }, (_, i) => nodes?.[i] ?? i);
  return Float64Array.from(list.flatMap((node) => field(...nodePoint(mesh, node))));
}

export function nodesWhere(mesh: Mesh, test: PointFunction<boolean>): Int32Array {
  return Int32Array.from({ length: nodeCount(mesh) }, (_, i) => i).filter((node) =>
    test(...nodePoint(mesh, node))
  );
}

/** A heatmap of `field` in grey, so that a pixel's brightness is its place in the range. */
export function heatmapOf(mesh: Mesh, field: PointFunction<number>, rest: Partial<Heatmap> = {}): Heatmap {
  const values = nodal(mesh, field);
  return {
    mesh,
    values,
    valueIndex: mesh.cells.nodes,
    title: "Field",
    colours: colourMap("gray"),
    symbols: [],
    ...rest,
  };
}
