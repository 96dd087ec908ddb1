/** A checked mesh from bare arrays of coordinates and cells. */
import { InputError } from "../errors.ts";
import type { Log } from "../log.ts";
import { buildMesh } from "./build.ts";
import { type Mesh, noSimplices } from "./mesh.ts";

export function meshFromArrays(
  { dimension, points, cells }: { dimension: 2 | 3; points: ArrayLike<number>; cells: ArrayLike<number> },
  log: Log,
): Mesh {
  const count = points.length / dimension;
  const width = dimension + 1;
  const nodes = Int32Array.from(cells);
  if (
    !Number.isInteger(count) || cells.length % width !== 0 ||
    nodes.some((node, i) => node !== cells[i] || node < 0 || node >= count)
  ) {
    throw new InputError(
      `mesh: it needs ${dimension} coordinates for each point, and for each cell ${width} of those points, counted from 0.`,
    );
  }
  const simplices = [1, 2, 3, 4].map((size) =>
    size === width
      ? { width, nodes, zones: new Int32Array(nodes.length / width), names: [[]] }
      : noSimplices(size)
  );
  const inSpace = Float64Array.from(
    { length: 3 * count },
    (_, i) => i % 3 < dimension ? points[Math.floor(i / 3) * dimension + i % 3] : 0,
  );
  return buildMesh("mesh", { points: inSpace, simplices }, log);
}
