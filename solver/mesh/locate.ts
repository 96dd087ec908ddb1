/** Finds the cells that points lie in. */
import { CellMap, referencePoint } from "./cell_map.ts";
import { cellCount, type Mesh } from "./mesh.ts";
import { firstAtLeast } from "./search.ts";

export interface Location {
  readonly cell: number;
  /** The value of each of the cell's shape functions at the point. */
  readonly shapes: Float64Array;
  /** The least of its barycentric coordinates, which is negative just outside the cell. */
  readonly depth: number;
}

/** A point on a true curve can lie this far outside the nearest cell, in shares of the cell's height. */
const REACH = 0.08;
/** Beside a straight side, only the rounding of its coordinates can put it outside. */
const STRAIGHT_REACH = 0.005;

/** The barycentric coordinates of a point, by Newton's method if the cell is curved. */
export function coordinatesIn(mesh: Mesh, map: CellMap, point: readonly number[]): number[] {
  const d = mesh.dimension;
  const at: number[] = Array(d + 1).fill(1 / (d + 1));
  for (let step = 0; step < (map.curved ? 8 : 1); step++) {
    const reference = referencePoint(mesh.order, at);
    const here = map.place(reference);
    map.visit(reference);
    for (let k = 0; k < d; k++) {
      let move = 0;
      for (let i = 0; i < d; i++) move += map.inverse[k * d + i] * (point[i] - here[i]);
      at[k + 1] += move;
      at[0] -= move;
    }
  }
  return at;
}

/** The location of each point, or nothing for a point outside the mesh. */
export function locate(mesh: Mesh, points: readonly (readonly number[])[]): (Location | undefined)[] {
  const { dimension: d, cells: { nodes, width } } = mesh;
  const map = new CellMap(mesh);
  const found: (Location | undefined)[] = points.map(() => undefined);
  const depths = points.map(() => -REACH);
  const sorted = [...points.keys()].sort((a, b) => points[a][0] - points[b][0]);
  const xs = Float64Array.from(sorted, (index) => points[index][0]);
  const low = new Float64Array(3);
  const high = new Float64Array(3);
  const { trueCurves, marks: [, edges] } = mesh;
  const onCurves = new Set(
    trueCurves && edges.nodes.filter((_, i) => trueCurves.curves[edges.zones[i >> 1]].kind !== "line"),
  );
  const mayBulge = (cell: number): boolean =>
    trueCurves
      ? nodes.subarray(cell * width, cell * width + 3).some((node) => onCurves.has(node))
      : mesh.order === 1 || map.curved;
  for (let cell = 0; points.length > 0 && cell < cellCount(mesh); cell++) {
    let size = 0;
    for (let i = 0; i < d; i++) {
      low[i] = high[i] = mesh.points[d * nodes[cell * width] + i];
      for (let a = 1; a < width; a++) {
        const x = mesh.points[d * nodes[cell * width + a] + i];
        if (x < low[i]) low[i] = x;
        if (x > high[i]) high[i] = x;
      }
      size = Math.max(size, high[i] - low[i]);
    }
    const margin = 2 * REACH * size;
    const first = firstAtLeast(xs, low[0] - margin);
    for (let k = first; k < xs.length && xs[k] <= high[0] + margin; k++) {
      const point = points[sorted[k]];
      if (point.some((x, i) => x < low[i] - margin || x > high[i] + margin)) continue;
      map.enter(cell);
      const at = coordinatesIn(mesh, map, point);
      const depth = Math.min(...at);
      const reference = referencePoint(mesh.order, at);
      const missed = map.place(reference).some((x, i) => i < d && Math.abs(x - point[i]) > 1e-6 * size);
      if (!(depth > depths[sorted[k]]) || missed || depth < -STRAIGHT_REACH && !mayBulge(cell)) continue;
      depths[sorted[k]] = depth;
      found[sorted[k]] = { cell, shapes: reference.values, depth };
    }
  }
  return found;
}
