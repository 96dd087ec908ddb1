/** Starts a Triangulation, from a divided boundary alone or from triangles that fill it. */
import Constrainautor from "@kninnug/constrainautor";
import Delaunator from "delaunator";
import { InputError, RunError } from "../errors.ts";
import { extentOf } from "../geometry/bounds.ts";
import { VOID } from "../geometry/outline.ts";
import { boundsOf } from "../mesh/mesh.ts";
import { simplicesByNode } from "../mesh/topology.ts";
import { formatPoint } from "../wording.ts";
import { type Boundary, nextSide, triangleOf, Triangulation } from "./triangulation.ts";

/** A function that gives the side from one node to another, or -1. */
function sideFinder(corners: Int32Array, nodeCount: number): (from: number, to: number) => number {
  const { starts, items: sides } = simplicesByNode(corners, 1, nodeCount);
  return (from, to) => {
    for (let i = starts[from]; i < starts[from + 1]; i++) {
      if (corners[nextSide(sides[i])] === to) return sides[i];
    }
    return -1;
  };
}

function lostAt(points: Float64Array, node: number): RunError {
  return new RunError(
    `The mesh does not follow the outline near ${formatPoint(points.subarray(2 * node, 2 * node + 2))}. ` +
      "Remove any detail there that is far smaller than the part, or try the other --mesher.",
  );
}

/** The zone of each triangle, spread from the segments. Triangles that no zone reaches are VOID. */
function floodZones(
  { outline, points, segments }: Boundary,
  corners: Int32Array,
  across: Int32Array,
  sides: number[],
): Int32Array {
  const zones = new Int32Array(corners.length / 3).fill(VOID);
  const walls = new Uint8Array(corners.length);
  const pending: number[] = [];
  const paint = (side: number, zone: number): void => {
    const triangle = triangleOf(side);
    if (zones[triangle] !== VOID) return;
    zones[triangle] = zone;
    pending.push(triangle);
  };
  segments.forEach(({ edge, from }, segment) => {
    const side = sides[segment];
    const { left, right } = outline.edges[edge];
    if (side < 0 || right !== VOID && across[side] < 0) throw lostAt(points, from);
    walls[side] = 1;
    if (across[side] >= 0) walls[across[side]] = 1;
    paint(side, left);
    if (right !== VOID) paint(across[side], right);
  });
  while (pending.length > 0) {
    const triangle = pending.pop()!;
    for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
      if (walls[side]) continue;
      if (across[side] < 0) throw lostAt(points, corners[side]);
      paint(across[side], zones[triangle]);
    }
  }
  return zones;
}

function connect(
  boundary: Boundary,
  corners: Int32Array,
): { across: Int32Array; sides: number[]; zones: Int32Array } {
  const find = sideFinder(corners, boundary.points.length / 2);
  const across = new Int32Array(corners.length).fill(-1);
  for (let side = 0; side < corners.length; side++) {
    if (across[side] >= 0) continue;
    across[side] = find(corners[nextSide(side)], corners[side]);
    if (across[side] >= 0) across[across[side]] = side;
  }
  const sides = boundary.segments.map(({ from, to }) => find(from, to));
  return { across, sides, zones: floodZones(boundary, corners, across, sides) };
}

/**
 * The Triangulation of anticlockwise triangles on `boundary.points`, which may include inner nodes. They must
 * have every segment for a side, and leave no gap and nothing outside the part.
 */
export function adoptTriangles(boundary: Boundary, corners: Int32Array): Triangulation {
  const { outline, points, segments } = boundary;
  const { across, sides, zones } = connect(boundary, corners);
  const outside = zones.indexOf(VOID);
  if (outside >= 0) throw lostAt(points, corners[3 * outside]);
  const triangulation = new Triangulation(outline, segments, points, corners, across, zones);
  sides.forEach((side, segment) => triangulation.attach(segment, side));
  return triangulation;
}

/** The constrained Delaunay triangulation of the part on `boundary.points`. */
export function triangulateBoundary(boundary: Boundary): Triangulation {
  const bounds = boundsOf({ points: boundary.points, dimension: 2 });
  const [low, high] = bounds;
  // A frame keeps the rows of collinear nodes off the convex hull, where they would make flat triangles.
  const [left, bottom] = low.map((x) => x - extentOf(bounds));
  const [right, top] = high.map((x) => x + extentOf(bounds));
  const points = new Float64Array(boundary.points.length + 8);
  points.set(boundary.points);
  points.set([left, bottom, right, bottom, right, top, left, top], boundary.points.length);
  // Delaunator merges points within 2⁻⁵² whatever their scale. A power of two rescales them exactly.
  const scale = 2 ** -Math.round(Math.log2(extentOf(bounds)));
  const delaunay = new Delaunator(points.map((x) => x * scale));
  const constrainer = new Constrainautor(delaunay);
  for (const { from, to } of boundary.segments) {
    try {
      constrainer.constrainOne(from, to);
    } catch (cause) {
      throw new InputError(
        `The outline cannot be meshed near ${
          formatPoint(points.subarray(2 * from, 2 * from + 2))
        }, where it ` +
          "touches itself or has a detail too small to compute with. Move the edges apart, or remove the detail.",
        { cause },
      );
    }
  }
  constrainer.delaunify(true);
  // Delaunator's triangles turn clockwise when y points up.
  const all = Int32Array.from<number>(delaunay.triangles).reverse();
  const { zones } = connect({ ...boundary, points }, all);
  const corners = all.filter((_, side) => zones[triangleOf(side)] !== VOID);
  return adoptTriangles({ ...boundary, points: boundary.points.slice() }, corners);
}
