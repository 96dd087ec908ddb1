/** Affine maps of true curves, and the simplest ways to make curves. */
import type { Arc, Curve, Line, Point } from "./curve.ts";

/** [a, b, c, d, e, f] takes (x, y) to (a x + c y + e, b x + d y + f), as in SVG. */
export type Affine = readonly [number, number, number, number, number, number];

export const IDENTITY: Affine = [1, 0, 0, 1, 0, 0];

export const translation = (x: number, y: number): Affine => [1, 0, 0, 1, x, y];
export const scaling = (x: number, y: number): Affine => [x, 0, 0, y, 0, 0];

/** (cos, sin), exact at right angles so that turned edges stay level or upright. */
function unitVector(angle: number): Point {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  return [Math.abs(cos) < 1e-15 ? 0 : cos, Math.abs(sin) < 1e-15 ? 0 : sin];
}

export const radians = (degrees: number): number => degrees / 180 * Math.PI;

export function rotation(degrees: number): Affine {
  const [cos, sin] = unitVector(radians(degrees));
  return [cos, sin, -sin, cos, 0, 0];
}

/** The matrix product: the last map is applied first. */
export function compose(...maps: readonly Affine[]): Affine {
  return maps.reduce((m, n) => [
    m[0] * n[0] + m[2] * n[1],
    m[1] * n[0] + m[3] * n[1],
    m[0] * n[2] + m[2] * n[3],
    m[1] * n[2] + m[3] * n[3],
    m[0] * n[4] + m[2] * n[5] + m[4],
    m[1] * n[4] + m[3] * n[5] + m[5],
  ], IDENTITY);
}

// Adding 0 turns -0 into 0.
function mapVector(m: Affine, p: Point): Point {
  return [m[0] * p[0] + m[2] * p[1] + 0, m[1] * p[0] + m[3] * p[1] + 0];
}

export function mapPoint(m: Affine, p: Point): Point {
  return [m[0] * p[0] + m[2] * p[1] + m[4] + 0, m[1] * p[0] + m[3] * p[1] + m[5] + 0];
}

export function mapCurve(m: Affine, curve: Curve): Curve {
  const from = mapPoint(m, curve.from);
  const to = mapPoint(m, curve.to);
  if (curve.kind === "line") return line(from, to);
  if (curve.kind === "bezier") {
    return { ...curve, from, to, controls: curve.controls.map((p) => mapPoint(m, p)) };
  }
  const centre = mapPoint(m, curve.centre);
  return { ...curve, from, to, centre, u: mapVector(m, curve.u), v: mapVector(m, curve.v) };
}

export function line(from: Point, to: Point): Line {
  return { kind: "line", from, to };
}

/** The lines from each point to the next, and back to the first if `closed`. */
export function linesThrough(points: readonly Point[], closed: boolean): Line[] {
  return points.slice(0, closed ? undefined : -1).map((p, i) => line(p, points[(i + 1) % points.length]));
}

export function ellipseArc(centre: Point, u: Point, v: Point, start: number, sweep: number): Arc {
  const at = (angle: number): Point => mapPoint([...u, ...v, ...centre], unitVector(angle));
  return { kind: "arc", from: at(start), to: at(start + sweep), centre, u, v, start, sweep };
}
