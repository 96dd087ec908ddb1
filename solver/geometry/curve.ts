/** True curves in the plane, each running from `from` at t = 0 to `to` at t = 1. */

export type Point = readonly [number, number];

export interface Line {
  readonly kind: "line";
  readonly from: Point;
  readonly to: Point;
}

/**
 * centre + u cos θ + v sin θ, with θ = start + t · sweep. `u` and `v` are conjugate semi-diameters, so an
 * affine map of an arc is an arc. Where closing a hairline gap has moved an end off the ellipse, the
 * difference is spread linearly along the arc.
 */
export interface Arc {
  readonly kind: "arc";
  readonly from: Point;
  readonly to: Point;
  readonly centre: Point;
  readonly u: Point;
  readonly v: Point;
  readonly start: number;
  readonly sweep: number;
}

/** A Bézier curve of any degree. With `weights` (ends included) it is rational, as a span of a NURBS is. */
export interface Bezier {
  readonly kind: "bezier";
  readonly from: Point;
  readonly to: Point;
  readonly controls: readonly Point[];
  readonly weights?: readonly number[];
}

export type Curve = Line | Arc | Bezier;

function onEllipse({ centre, u, v, start, sweep }: Arc, t: number): Point {
  const cos = Math.cos(start + t * sweep);
  const sin = Math.sin(start + t * sweep);
  return [centre[0] + u[0] * cos + v[0] * sin, centre[1] + u[1] * cos + v[1] * sin];
}

/**
 * The polar form of a Bézier curve in homogeneous coordinates, by de Casteljau's steps: the first `count` of them at
 * `early`, and the others at `late`. The first three numbers are the result.
 */
function blossom({ from, controls, to, weights }: Bezier, late: number, early = late, count = 0): number[] {
  const degree = controls.length + 1;
  const rows: number[] = [];
  for (let i = 0; i <= degree; i++) {
    const point = i === 0 ? from : i === degree ? to : controls[i - 1];
    const weight = weights?.[i] ?? 1;
    rows.push(point[0] * weight, point[1] * weight, weight);
  }
  for (let step = 0; step < degree; step++) {
    const t = step < count ? early : late;
    for (let k = 0; k < 3 * (degree - step); k++) rows[k] += t * (rows[k + 3] - rows[k]);
  }
  return rows;
}

function projected(homogeneous: readonly number[]): Point {
  return [homogeneous[0] / homogeneous[2], homogeneous[1] / homogeneous[2]];
}

/** The point at `t`. The ends are exact, and so is the constant coordinate of a level or upright line. */
export function pointAt(curve: Curve, t: number): Point {
  const { from, to } = curve;
  if (t === 0) return from;
  if (t === 1) return to;
  if (curve.kind === "line") return [from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])];
  if (curve.kind === "bezier") return projected(blossom(curve, t));
  const p = onEllipse(curve, t);
  const first = onEllipse(curve, 0);
  const last = onEllipse(curve, 1);
  return [
    p[0] + (1 - t) * (from[0] - first[0]) + t * (to[0] - last[0]),
    p[1] + (1 - t) * (from[1] - first[1]) + t * (to[1] - last[1]),
  ];
}

/** The unit direction of travel at `t`. A short chord, since a Bézier's derivative may vanish at an end. */
export function directionAt(curve: Curve, t: number): Point {
  const reach = curve.kind === "line" ? 1 : 1e-4;
  const a = pointAt(curve, Math.max(0, t - reach));
  const b = pointAt(curve, Math.min(1, t + reach));
  const length = Math.hypot(b[0] - a[0], b[1] - a[1]) || 1;
  return [(b[0] - a[0]) / length, (b[1] - a[1]) / length];
}

/** The piece from `t0` to `t1`; it runs backwards if `t1 < t0`. */
export function subCurve(curve: Curve, t0: number, t1: number): Curve {
  const from = pointAt(curve, t0);
  const to = pointAt(curve, t1);
  if (curve.kind === "line") return { kind: "line", from, to };
  if (curve.kind === "arc") {
    return { ...curve, from, to, start: curve.start + t0 * curve.sweep, sweep: (t1 - t0) * curve.sweep };
  }
  const rows = curve.controls.map((_, i) => blossom(curve, t0, t1, i + 1));
  const weights = curve.weights && [blossom(curve, t0), ...rows, blossom(curve, t1)].map((row) => row[2]);
  return { kind: "bezier", from, to, controls: rows.map(projected), weights };
}
