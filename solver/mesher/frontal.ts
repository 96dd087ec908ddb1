/**
 * Fills a part with nearly equilateral triangles by Rebay's frontal Delaunay method: each new node completes a
 * triangle of the wanted size on the border between the triangles that are small enough and those that are not.
 */
import type { SizeField } from "./size_field.ts";
import { nextSide, type Segment, triangleOf, type Triangulation } from "./triangulation.ts";

/** The size grows by this much per unit of distance from the boundary. */
export const GRADE = 0.25;
/** A triangle is small enough at this circumradius over the size. An equilateral one has 0.577. */
const LARGEST_RADIUS = 0.75;
/** A new node keeps this many sizes from all others, which bounds their number. */
const CLOSEST = 0.6;
const EQUILATERAL_HEIGHT = Math.sqrt(3) / 2;

function centroidOf(mesh: Triangulation, triangle: number): number[] {
  const [a, b, c] = [0, 1, 2].map((k) => mesh.point(mesh.corners[3 * triangle + k]));
  return [(a[0] + b[0] + c[0]) / 3, (a[1] + b[1] + c[1]) / 3];
}

/** The mean length of the segments at each node of a boundary. */
export function boundarySizes(points: Float64Array, segments: readonly Segment[]): number[] {
  const sums: number[] = [];
  const counts: number[] = [];
  for (const { from, to } of segments) {
    const length = Math.hypot(points[2 * to] - points[2 * from], points[2 * to + 1] - points[2 * from + 1]);
    for (const node of [from, to]) {
      sums[node] = (sums[node] ?? 0) + length;
      counts[node] = (counts[node] ?? 0) + 1;
    }
  }
  return sums.map((sum, node) => sum / counts[node]);
}

/** Adds inner nodes to a triangulation that has none, until its sides are about `max` long or shorter. */
export function advanceFront(mesh: Triangulation, max: number, localSizes?: SizeField): void {
  const sizes = boundarySizes(mesh.points, mesh.segments);
  const settled: boolean[] = [];
  let queue: number[] = [];

  const isSmall = (triangle: number): boolean => {
    const { corners } = mesh;
    const side = 3 * triangle;
    const least = Math.min(sizes[corners[side]], sizes[corners[side + 1]], sizes[corners[side + 2]]);
    const ceiling = Math.min(max, (1 + GRADE) * least);
    const radius = LARGEST_RADIUS * (localSizes?.at(centroidOf(mesh, triangle), ceiling) ?? ceiling);
    return mesh.squaredLength(side) * (0.25 + mesh.centreHeight(side) ** 2) < radius * radius;
  };

  /** The shortest side of a triangle that lies on the front, or -1. */
  const frontSide = (triangle: number): number => {
    let best = -1;
    for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
      if (mesh.segmentAt[side] < 0 && !settled[triangleOf(mesh.across[side])]) continue;
      if (best < 0 || mesh.squaredLength(side) < mesh.squaredLength(best)) best = side;
    }
    return best;
  };

  const wake = (side: number): void => {
    if (side >= 0 && !settled[triangleOf(side)]) queue.push(triangleOf(side));
  };

  const addNodeOver = (side: number): boolean => {
    const mean = (sizes[mesh.corners[side]] + sizes[mesh.corners[nextSide(side)]]) / 2;
    const ceiling = Math.min(max, (1 + GRADE / 2) * mean);
    const wanted = localSizes?.at(mesh.pointAbove(side, EQUILATERAL_HEIGHT), ceiling) ?? ceiling;
    // Beyond the circumcentre, the node could come too near the triangle's third corner.
    const height = Math.sqrt(Math.max(wanted * wanted / mesh.squaredLength(side) - 0.25, 0.3));
    const [x, y] = mesh.pointAbove(side, Math.min(height, mesh.centreHeight(side)));
    if (!mesh.dig(x, y, side) || mesh.obstacle(x, y) >= 0) return false;
    let size = localSizes?.at([x, y], max) ?? max;
    for (const rimSide of mesh.rim) {
      const node = mesh.corners[rimSide];
      size = Math.min(size, sizes[node] + GRADE * Math.sqrt(mesh.squaredDistance(node, x, y)));
    }
    if (mesh.clearance(x, y) < CLOSEST * Math.min(size, wanted)) return false;
    sizes[mesh.fill(x, y)] = size;
    for (const triangle of mesh.cavity) settled[triangle] = isSmall(triangle);
    for (const triangle of mesh.cavity) {
      if (settled[triangle]) wake(mesh.across[3 * triangle]);
      else if (frontSide(triangle) >= 0) queue.push(triangle);
    }
    return true;
  };

  for (let triangle = 0; triangle < mesh.triangleCount; triangle++) {
    settled.push(isSmall(triangle));
    queue.push(triangle);
  }
  while (queue.length > 0) {
    const round = queue;
    queue = [];
    for (const triangle of round) {
      const side = settled[triangle] ? -1 : frontSide(triangle);
      if (side < 0 || addNodeOver(side)) continue;
      settled[triangle] = true;
      for (let k = 0; k < 3; k++) wake(mesh.across[3 * triangle + k]);
    }
  }
}
