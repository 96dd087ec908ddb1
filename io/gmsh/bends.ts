/** The curvature that an STL's facets stand for, which Gmsh does not see, as element sizes. */
import { cross, dot, minus } from "../../solver/dense.ts";
import type { Triangle } from "../../solver/geometry/triangle_tree.ts";
import type { SurfacePatch } from "../../solver/geometry/walls.ts";
import type { SizeBall } from "../../solver/mesher/size_field.ts";

/** An edge between two facets. */
export interface Bend {
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly facets: readonly [number, number];
  /** The angle between the facets' normals, and the radius of the circle that would have such sides. */
  readonly turn: number;
  readonly radius: number;
}

/** A smaller turn is only the rounding of coordinates. */
const LEAST_TURN = 0.5 * Math.PI / 180;

/** `neighbours` has the triangle across each side 3t + k. */
export function bendsOf(points: readonly number[], corners: Int32Array, neighbours: Int32Array): Bend[] {
  const pointAt = (side: number, step: number): number[] => {
    const node = corners[side - side % 3 + (side + step) % 3];
    return points.slice(3 * node, 3 * node + 3);
  };
  // Each is twice its triangle's area long.
  const normals = Array.from(
    { length: corners.length / 3 },
    (_, t) => cross(minus(pointAt(3 * t, 1), pointAt(3 * t, 0)), minus(pointAt(3 * t, 2), pointAt(3 * t, 0))),
  );
  return Array.from(neighbours).flatMap((other, side): Bend[] => {
    if (other < side / 3) return [];
    const [a, b] = [normals[Math.floor(side / 3)], normals[other]];
    const turn = Math.atan2(Math.hypot(...cross(a, b)), dot(a, b));
    if (turn < LEAST_TURN) return [];
    const [from, to] = [pointAt(side, 0), pointAt(side, 1)];
    const meanHeight = (Math.hypot(...a) + Math.hypot(...b)) / (2 * Math.hypot(...minus(to, from)));
    return [{ from, to, facets: [Math.floor(side / 3), other], turn, radius: meanHeight / turn }];
  });
}

/** Each facet, with the curvature of its sharpest bend that is no `crease`. */
export function curvedFacets(
  facets: readonly Triangle[],
  bends: readonly Bend[],
  crease: number,
): SurfacePatch[] {
  const curvatures = new Float64Array(facets.length);
  for (const bend of bends.filter(({ turn }) => turn < crease)) {
    for (const facet of bend.facets) curvatures[facet] = Math.max(curvatures[facet], 1 / bend.radius);
  }
  return facets.map((corners, facet) => ({ corners, curvature: curvatures[facet] }));
}

/** Sizes from `least` up to `most`, for edges that turn by `turn` on the bends that are no sharper than `crease`. */
export function sizesForBends(
  bends: readonly Bend[],
  crease: number,
  turn: number,
  [least, most]: readonly number[],
): SizeBall[] {
  // One ball for each cube of about its size is enough.
  const balls = new Map<string, SizeBall>();
  for (
    const { from, to, radius } of bends.filter((bend) => bend.turn < crease && bend.radius * turn < most)
  ) {
    const size = Math.max(least, radius * turn);
    const level = Math.floor(Math.log2(size));
    const steps = Math.ceil(Math.hypot(...minus(to, from)) / size);
    for (let k = 0; k <= steps; k++) {
      const centre = from.map((x, axis) => x + (to[axis] - x) * k / steps);
      balls.set(`${level} ${centre.map((x) => Math.floor(x / 2 ** level))}`, { centre, radius: size, size });
    }
  }
  return [...balls.values()];
}
