/** Replaces a curve by chords that stay within a given distance of it. */
import { type Arc, type Bezier, type Curve, type Point, pointAt, subCurve } from "./curve.ts";

/** No curve is cut into more than 2^12 chords, whatever the tolerance. */
const MAX_HALVINGS = 12;

/** The distance from `p` to the segment from `a` to `b`. */
export function distanceToSegment(p: Point, a: Point, b: Point): number {
  const dx = b[0] - a[0];
  const dy = b[1] - a[1];
  const px = p[0] - a[0];
  const py = p[1] - a[1];
  const t = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(px - t * dx, py - t * dy);
}

/** The semi-major axis: the larger singular value of the matrix [u v]. */
export function majorRadius({ u, v }: Arc): number {
  return (Math.hypot(u[0] + v[1], u[1] - v[0]) + Math.hypot(u[0] - v[1], u[1] + v[0])) / 2;
}

function arcParameters(arc: Arc, tolerance: number): number[] {
  // A chord over an angle θ lies at most r θ² / 8 from its arc.
  const step = Math.min(Math.PI / 2, Math.sqrt(8 * tolerance / majorRadius(arc)));
  const count = Math.min(2 ** MAX_HALVINGS, Math.ceil(Math.abs(arc.sweep) / step) || 1);
  return Array.from({ length: count + 1 }, (_, i) => i / count);
}

function bezierParameters(curve: Bezier, tolerance: number): number[] {
  const parameters = [0];
  const visit = (t0: number, t1: number, halvings: number): void => {
    // With positive weights, a piece lies within the hull of its control points.
    const { from, to, controls } = halvings ? subCurve(curve, t0, t1) as Bezier : curve;
    if (halvings < MAX_HALVINGS && controls.some((p) => distanceToSegment(p, from, to) > tolerance)) {
      visit(t0, (t0 + t1) / 2, halvings + 1);
      visit((t0 + t1) / 2, t1, halvings + 1);
    } else parameters.push(t1);
  };
  visit(0, 1, 0);
  return parameters;
}

/** Rising parameters from 0 to 1, whose chords stay within `tolerance` of the curve. */
export function flatParameters(curve: Curve, tolerance: number): number[] {
  if (curve.kind === "line") return [0, 1];
  return curve.kind === "arc" ? arcParameters(curve, tolerance) : bezierParameters(curve, tolerance);
}

/** Points along the curve, both ends included, whose chords stay within `tolerance` of it. */
export function flatten(curve: Curve, tolerance: number): Point[] {
  return flatParameters(curve, tolerance).map((t) => pointAt(curve, t));
}
