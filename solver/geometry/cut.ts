/** Ends the outline's edges where regions end, so that a load patch has its exact length on any mesh. */
import { extentOf } from "./bounds.ts";
import { type Curve, pointAt, subCurve } from "./curve.ts";
import { outlineBounds } from "./measure.ts";
import type { Outline } from "./outline.ts";
import { distance } from "./proximity.ts";
import { contains, inBox, type Region, REGION_TOLERANCE } from "./region.ts";

/** A bound this close to a corner, in shares of the mesh size, was meant to take in the corner. */
const NEAR_CORNER = 0.01;

/** The t between `inside` and `outside` at which `test` stops holding. */
function bisection(test: (t: number) => boolean, inside: number, outside: number): number {
  for (let step = 0; step < 54; step++) {
    const middle = (inside + outside) / 2;
    if (test(middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}

/** Where a curve enters or leaves a region, or passes its point. `steps` is how finely to look. */
function crossings(curve: Curve, region: Region, slack: number, steps: number): number[] {
  const found: number[] = [];
  function at(t: number): number[] {
    const point = pointAt(curve, t);
    return [point[0], point[1], 0];
  }
  /** `loose` tells the two sides apart despite round-off; `exact` then finds the border itself. */
  function scan(
    count: number,
    loose: (point: number[]) => boolean,
    exact: (point: number[]) => boolean,
  ): void {
    for (let k = 0, was = loose(at(0)); k < count; k++) {
      const is = loose(at((k + 1) / count));
      if (is !== was) {
        found.push(bisection((t) => exact(at(t)), (k + Number(is)) / count, (k + Number(was)) / count));
      }
      was = is;
    }
  }
  for (const [bounds, sign] of [[region.low, -1], [region.high, 1]] as const) {
    for (const axis of [0, 1].filter((axis) => Number.isFinite(bounds[axis]))) {
      const beyond = (point: number[]): number => sign * (point[axis] - bounds[axis]);
      scan(
        curve.kind === "line" ? 1 : steps,
        (point) => beyond(point) <= slack,
        (point) => beyond(point) <= 0,
      );
    }
  }
  const { where, point } = region;
  if (where) scan(steps, (point) => where(point, slack, true), (point) => where(point, 1e-6 * slack, true));
  if (!point) return found.filter((t) => contains(region, at(t), 2 * slack));

  const away = (t: number): number =>
    distance(pointAt(curve, Math.max(0, Math.min(1, t))), [point[0], point[1]]);
  let best = 0;
  for (let k = 1; k <= steps; k++) if (away(k / steps) < away(best)) best = k / steps;
  const nearest = bisection(
    (t) => away(t + 1e-9) < away(t - 1e-9),
    Math.max(0, best - 1 / steps),
    Math.min(1, best + 1 / steps),
  );
  return away(nearest) < 100 * slack && inBox(region, at(nearest), slack) ? [nearest] : [];
}

export function cutOutline(outline: Outline, regions: readonly Region[], meshSize: number): Outline {
  const slack = REGION_TOLERANCE * extentOf(outlineBounds(outline));
  const edges = outline.edges.flatMap((edge) => {
    const { curve } = edge;
    const middle = pointAt(curve, 0.5);
    const length = distance(curve.from, middle) + distance(middle, curve.to);
    const steps = Math.min(1024, 16 + Math.ceil(8 * length / meshSize));
    const margin = NEAR_CORNER * Math.min(meshSize, length);
    const cuts = [0];
    for (
      const t of regions.flatMap((region) => crossings(curve, region, slack, steps)).sort((a, b) => a - b)
    ) {
      const point = pointAt(curve, t);
      const fromCorner = Math.min(distance(point, curve.from), distance(point, curve.to));
      if (fromCorner > margin && distance(point, pointAt(curve, cuts.at(-1)!)) > slack) cuts.push(t);
    }
    return cuts.length === 1
      ? [edge]
      : cuts.map((t, k) => ({ ...edge, curve: subCurve(curve, t, cuts[k + 1] ?? 1) }));
  });
  return { ...outline, edges };
}
