/** Finds pieces of a mesh that nearly touch, as bodies do that were meant to be joined. */
import Flatbush from "flatbush";
import { cross, dot, minus } from "../dense.ts";
import { extentOf } from "../geometry/bounds.ts";
import type { Log } from "../log.ts";
import { boundsOf, centreOf, type Mesh } from "../mesh/mesh.ts";
import { piecesOf } from "../mesh/pieces.ts";
import { boundaryOf, cellOfSide } from "../mesh/topology.ts";
import { counted, formatNumber, formatPoint } from "../wording.ts";

/** A gap under this share of the part's size does not show in a picture of it. */
const CLOSE = 1e-3;

type Vector = readonly number[];

function distanceToSegment(point: Vector, from: Vector, to: Vector): number {
  const along = minus(to, from);
  const offset = minus(point, from);
  const t = Math.max(0, Math.min(1, dot(offset, along) / dot(along, along)));
  return Math.hypot(...offset.map((x, axis) => x - t * along[axis]));
}

function distanceToFacet(point: Vector, corners: readonly Vector[]): number {
  if (corners.length === 2) return distanceToSegment(point, corners[0], corners[1]);
  const next = (k: number): Vector => corners[(k + 1) % 3];
  const normal = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]));
  const isOver = corners.every((corner, k) =>
    dot(cross(minus(next(k), corner), minus(point, corner)), normal) >= 0
  );
  if (isOver) return Math.abs(dot(minus(point, corners[0]), normal)) / Math.hypot(...normal);
  return Math.min(...corners.map((corner, k) => distanceToSegment(point, corner, next(k))));
}

/** The narrowest gap under `reach` from a node of one piece to a facet of another. */
function narrowestGap(
  mesh: Mesh,
  labels: Int32Array,
  reach: number,
): { width: number; at: number[] } | undefined {
  const d = mesh.dimension;
  const { nodes, width, sides } = boundaryOf(mesh);
  const pieceOf = (facet: number): number => labels[cellOfSide(mesh, sides[facet])];
  const corners = Array.from(
    sides,
    (_, facet) => Array.from({ length: d }, (_, k) => centreOf(mesh, nodes, facet * width + k, 1)),
  );
  const index = new Flatbush(sides.length);
  for (const points of corners) {
    const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
    index.add(Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys));
  }
  index.finish();
  let gap: { width: number; at: number[] } | undefined;
  const seen = new Set<number>();
  for (let entry = 0; entry < nodes.length && gap?.width !== 0; entry++) {
    if (seen.has(nodes[entry])) continue;
    seen.add(nodes[entry]);
    const point = centreOf(mesh, nodes, entry, 1);
    const [x, y, z] = point;
    const piece = pieceOf(Math.floor(entry / width));
    const isNear = (facet: number): boolean =>
      pieceOf(facet) !== piece && corners[facet].some((corner) => corner[2] < z + reach) &&
      corners[facet].some((corner) => corner[2] > z - reach);
    for (const facet of index.search(x - reach, y - reach, x + reach, y + reach, isNear)) {
      const distance = distanceToFacet(point, corners[facet]);
      if (distance < (gap?.width ?? reach)) gap = { width: distance, at: point.slice(0, d) };
    }
  }
  return gap;
}

export function warnOfClosePieces(mesh: Mesh, log: Log): void {
  const { labels, count } = piecesOf(mesh);
  if (count === 1) return;
  const extent = extentOf(boundsOf(mesh));
  const gap = narrowestGap(mesh, labels, CLOSE * extent);
  if (!gap) return;
  const how = gap.width < 1e-9 * extent ? "touch" : `are only ${formatNumber(gap.width, 2)} apart`;
  log.warn(
    `The mesh has ${counted(count, "separate piece")}, and two ${how} at ${
      formatPoint(gap.at, 4)
    }. They are not joined ` +
      "there. If they should be, unite them in the geometry.",
  );
}
