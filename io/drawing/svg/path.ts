/** Path data as true curves. */
import svgpath from "svgpath";
import { InputError } from "../../../solver/errors.ts";
import { line, mapPoint, rotation } from "../../../solver/geometry/affine.ts";
import type { Curve, Point } from "../../../solver/geometry/curve.ts";
import { enclosedArea } from "../../../solver/geometry/measure.ts";
import { boxOf, distance, withEnds } from "../../../solver/geometry/proximity.ts";

export interface Subpath {
  readonly curves: readonly Curve[];
  readonly closed: boolean;
}

/** From SVG's endpoint form to the centre form: SVG 1.1, appendix F.6. */
function endpointArc(
  from: Point,
  to: Point,
  radii: Point,
  tilt: number,
  large: boolean,
  positive: boolean,
): Curve {
  if (radii[0] === 0 || radii[1] === 0) return line(from, to);
  // Half the chord, in the frame where the ellipse is the unit circle. Radii that are too small grow to fit.
  const half = mapPoint(rotation(-tilt), [(from[0] - to[0]) / 2, (from[1] - to[1]) / 2]);
  const span = Math.hypot(half[0] / radii[0], half[1] / radii[1]);
  const growth = span > 1 - 1e-14 ? span : 1;
  const rx = Math.abs(radii[0]) * growth;
  const ry = Math.abs(radii[1]) * growth;
  const x = half[0] / rx;
  const y = half[1] / ry;
  const sine = span / growth;
  const offset = (large === positive ? -1 : 1) * Math.sqrt(1 - sine * sine) / sine;
  const u = mapPoint(rotation(tilt), [rx, 0]);
  const v = mapPoint(rotation(tilt), [0, ry]);
  const centre = mapPoint([...u, ...v, (from[0] + to[0]) / 2, (from[1] + to[1]) / 2], [
    offset * y,
    -offset * x,
  ]);
  const start = Math.atan2(y + offset * x, x - offset * y);
  const angle = 2 * Math.asin(sine);
  const sweep = (positive ? 1 : -1) * (large ? 2 * Math.PI - angle : angle);
  return { kind: "arc", from, to, centre, u, v, start, sweep };
}

/**
 * Rounded relative coordinates drift, so that a path ends just beside its start. A closing line under this
 * share of the shape's thickness is that drift, and not an edge.
 */
const DRIFT = 2e-3;

function close(curves: Curve[]): void {
  const start = curves[0].from;
  const last = curves[curves.length - 1];
  const gap = distance(last.to, start);
  if (gap === 0) return;
  if (gap < distance(last.from, last.to) / 20) {
    const [left, bottom, right, top] = boxOf(curves.map(({ to }) => to));
    if (gap * Math.hypot(right - left, top - bottom) < DRIFT * Math.abs(enclosedArea(curves))) {
      curves[curves.length - 1] = withEnds(last, last.from, start);
      return;
    }
  }
  curves.push(line(last.to, start));
}

export function readPath(data: string): Subpath[] {
  // The grammar has no comma before a command, but scripts write one and browsers accept it.
  const path = svgpath(data.replace(/,(?=\s*(?:[a-df-z]|$))/gi, " "));
  if (path.err) throw new InputError(`its path data is broken (${path.err.replace("SvgPath: ", "")})`);
  const subpaths: Subpath[] = [];
  let curves: Curve[] = [];
  let at: Point = [0, 0];
  const finish = (closed: boolean): void => {
    if (curves.length && closed) close(curves);
    if (curves.length) subpaths.push({ curves, closed });
    curves = [];
  };
  let start = at;
  for (const [command, ...values] of path.abs().unshort().segments) {
    const n: readonly number[] = values;
    const from = at;
    at = command === "Z"
      ? start
      : command === "H"
      ? [n[0], at[1]]
      : command === "V"
      ? [at[0], n[0]]
      : [n[n.length - 2], n[n.length - 1]];
    if (command === "M" || command === "Z") {
      finish(command === "Z");
      start = at;
    } else if (command === "C") {
      curves.push({ kind: "bezier", from, to: at, controls: [[n[0], n[1]], [n[2], n[3]]] });
    } else if (command === "Q") curves.push({ kind: "bezier", from, to: at, controls: [[n[0], n[1]]] });
    else if (!"LHVA".includes(command)) {
      throw new InputError(`its path data has the unknown command ${command}`);
    } else if (distance(from, at) === 0) continue;
    else if (command === "A") curves.push(endpointArc(from, at, [n[0], n[1]], n[2], n[3] !== 0, n[4] !== 0));
    else curves.push(line(from, at));
  }
  finish(false);
  return subpaths;
}
