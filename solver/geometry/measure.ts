/** Bounds, areas and counts, taken on the true curves. */
import type { Bounds } from "./bounds.ts";
import { type Arc, type Bezier, type Curve, type Point, pointAt, subCurve } from "./curve.ts";
import { type Outline, VOID } from "./outline.ts";

/** The points of an arc where x or y is stationary: there tan θ = v / u. */
function arcExtremes(arc: Arc): Point[] {
  const first = Math.min(arc.start, arc.start + arc.sweep);
  const last = first + Math.abs(arc.sweep);
  const points: Point[] = [];
  for (const axis of [0, 1]) {
    const angle = Math.atan2(arc.v[axis], arc.u[axis]);
    const next = angle + Math.PI * Math.ceil((first - angle) / Math.PI);
    for (const at of [next, next + Math.PI]) {
      if (at > first && at < last) points.push(pointAt(arc, (at - arc.start) / arc.sweep));
    }
  }
  return points;
}

/** The smallest box around the curves. */
export function curveBounds(curves: readonly Curve[]): Bounds {
  const low = [Infinity, Infinity];
  const high = [-Infinity, -Infinity];
  const include = ([x, y]: Point): void => {
    if (x < low[0]) low[0] = x;
    if (x > high[0]) high[0] = x;
    if (y < low[1]) low[1] = y;
    if (y > high[1]) high[1] = y;
  };
  const outside = ([x, y]: Point): boolean => {
    const slack = 1e-14 * (Math.abs(x) + Math.abs(y));
    return x < low[0] - slack || x > high[0] + slack || y < low[1] - slack || y > high[1] + slack;
  };
  // Each halving brings the control points four times closer to the curve, so 25 reach round-off.
  const narrow = (curve: Bezier, halvings: number): void => {
    if (halvings === 25 || !curve.controls.some(outside)) return;
    const halves = [subCurve(curve, 0, 0.5), subCurve(curve, 0.5, 1)] as Bezier[];
    include(halves[0].to);
    for (const half of halves) narrow(half, halvings + 1);
  };
  for (const { from, to } of curves) {
    include(from);
    include(to);
  }
  for (const curve of curves) {
    if (curve.kind === "arc") arcExtremes(curve).forEach(include);
    if (curve.kind === "bezier") narrow(curve, 0);
  }
  return [low, high];
}

function chordArea(a: Point, b: Point, origin: Point): number {
  return ((a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0])) / 2;
}

/** The area between an arc and its chord: the ellipse's segment, sheared by whatever has moved its ends. */
function arcBulgeArea({ from, to, u, v, start, sweep }: Arc): number {
  const half = sweep / 2;
  const cos = Math.cos(start + half);
  const sin = Math.sin(start + half);
  // The mean offset of the arc from its chord, at equal parameters, lies along the middle radius.
  const mean = half === 0 ? 0 : Math.sin(half) / half - Math.cos(half);
  const offset = [0, 1].map((k) => mean * (u[k] * cos + v[k] * sin));
  const moved = [0, 1].map((k) => to[k] - from[k] - 2 * Math.sin(half) * (v[k] * cos - u[k] * sin));
  return (u[0] * v[1] - u[1] * v[0]) * (sweep - Math.sin(sweep)) / 2 + offset[0] * moved[1] -
    offset[1] * moved[0];
}

/** The area between a Bézier curve and its chord, by Romberg's extrapolation of inscribed polygons. */
function bezierBulgeArea(curve: Bezier): number {
  let points = [curve.from, curve.to];
  let previous = [0];
  for (let level = 1; level <= 10; level++) {
    const coarse = points;
    const count = 2 ** level;
    points = Array.from({ length: count + 1 }, (_, i) => i % 2 ? pointAt(curve, i / count) : coarse[i / 2]);
    const row = [0];
    let reach = 0;
    for (let i = 1; i <= count; i++) {
      row[0] += chordArea(points[i - 1], points[i], curve.from);
      reach = Math.max(reach, Math.hypot(points[i][0] - curve.from[0], points[i][1] - curve.from[1]));
    }
    for (let k = 1; k <= level; k++) row[k] = row[k - 1] + (row[k - 1] - previous[k - 1]) / (4 ** k - 1);
    const change = Math.abs(row[level] - previous[level - 1]);
    previous = row;
    if (level > 2 && change <= 1e-12 * reach * reach) break;
  }
  return previous[previous.length - 1];
}

/** The signed area that the ray from `origin` sweeps as it follows the curve. */
export function sweptArea(curve: Curve, origin: Point): number {
  const area = chordArea(curve.from, curve.to, origin);
  if (curve.kind === "line") return area;
  return area + (curve.kind === "arc" ? arcBulgeArea(curve) : bezierBulgeArea(curve));
}

/** The signed area that the curves sweep about their first point: for closed loops, the area within. */
export function enclosedArea(curves: readonly Curve[]): number {
  return curves.reduce((area, curve) => area + sweptArea(curve, curves[0].from), 0);
}

function boundaryCurves({ edges }: Outline): Curve[] {
  return edges.filter((edge) => edge.right === VOID).map((edge) => edge.curve);
}

export function outlineBounds(outline: Outline): Bounds {
  return curveBounds(boundaryCurves(outline));
}

/** The area of the material: all zones, without the holes. */
export function outlineArea(outline: Outline): number {
  return enclosedArea(boundaryCurves(outline));
}

/** The number of boundary loops other than the outer one. */
export function holeCount(outline: Outline): number {
  const next = new Map(boundaryCurves(outline).map(({ from, to }) => [from.join(), to.join()]));
  let loops = 0;
  for (const first of next.keys()) {
    loops++;
    let at: string | undefined = first;
    while (at !== undefined) {
      const following = next.get(at);
      next.delete(at);
      at = following;
    }
  }
  return loops - 1;
}
