/** Finds where two curves cross or touch, other than at the ends that they share. */
import { type Curve, type Point, pointAt } from "./curve.ts";
import { type Box, boxOf, clamp, distance, meeting, projection, type Trace } from "./proximity.ts";

interface Approach {
  readonly s: number;
  readonly t: number;
  readonly gap: number;
}

function between(a: Point, b: Point, t: number): Point {
  return [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];
}

/** The closest approach of the segments ab and cd. */
function approach(a: Point, b: Point, c: Point, d: Point): Approach {
  const [s, t] = meeting(a, b, c, d);
  const candidates = [
    [0, clamp(projection(a, c, d))],
    [1, clamp(projection(b, c, d))],
    [clamp(projection(c, a, b)), 0],
    [clamp(projection(d, a, b)), 1],
    [clamp(s || 0), clamp(t || 0)],
  ];
  return candidates.map(([s, t]) => ({ s, t, gap: distance(between(a, b, s), between(c, d, t)) }))
    .reduce((best, next) => next.gap < best.gap ? next : best);
}

/** Whether `other` keeps clear of the band, along the chord of `trace`, that holds its hull. */
function clearOfBand({ curve: { from, to }, hull, tolerance }: Trace, other: Trace): boolean {
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const margin = tolerance * distance(from, to);
  const side = (p: Point): number => dx * (p[1] - from[1]) - dy * (p[0] - from[0]);
  let low = 0;
  let high = 0;
  for (const p of hull) {
    low = Math.min(low, side(p));
    high = Math.max(high, side(p));
  }
  return other.hull.every((p) => side(p) > high + margin) || other.hull.every((p) => side(p) < low - margin);
}

/** Whether one arc's whole ellipse lies well within the other's, as those of a ring do. */
function nested({ ring: a, tolerance }: Trace, { ring: b }: Trace): boolean {
  if (!a || !b) return false;
  return Math.max(a.inner - b.outer, b.inner - a.outer) > distance(a.centre, b.centre) + tolerance;
}

/** Whether the bisector of the two chords at a shared `end` has one curve on each side. */
function partAt(end: Point, first: Trace, second: Trace): boolean {
  const [u, v] = [first, second].map(({ curve }): Point => {
    const far = curve.from === end ? curve.to : curve.from;
    const length = distance(far, end);
    return [(far[0] - end[0]) / length, (far[1] - end[1]) / length];
  });
  const side = (p: Point): number => (p[0] - end[0]) * (u[0] - v[0]) + (p[1] - end[1]) * (u[1] - v[1]);
  return distance(u, v) > 0.01 && first.hull.every((p) => side(p) >= 0) &&
    second.hull.every((p) => side(p) <= 0);
}

function enclose(a: Box, b: Box): Box {
  return [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])];
}

function overlap(a: Box, b: Box): boolean {
  return a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
}

interface BoxedChord {
  readonly index: number;
  readonly box: Box;
}

/** A running count of the chords compared, by which a caller can give up on a hopeless drawing. */
export interface Effort {
  spent: number;
}

function chordsIn(trace: Trace, box: Box): BoxedChord[] {
  const { points } = trace.chords;
  const found = [];
  for (let index = 0; index + 1 < points.length; index++) {
    const a = points[index];
    const b = points[index + 1];
    if (Math.max(a[0], b[0]) < box[0] || Math.min(a[0], b[0]) > box[2]) continue;
    if (Math.max(a[1], b[1]) < box[1] || Math.min(a[1], b[1]) > box[3]) continue;
    found.push({ index, box: boxOf([a, b], trace.tolerance / 2) });
  }
  return found;
}

/** Every place where chords of the two come within half the tolerance, in the curves' parameters. */
function approaches(first: Trace, second: Trace, effort: Effort): Approach[] {
  const found: Approach[] = [];
  const along = ({ chords: { parameters } }: Trace, i: number, t: number): number =>
    parameters[i] + t * (parameters[i + 1] - parameters[i]);
  // Halves one run of chords again and again, keeping only those of the other that come near each half.
  const narrow = (ours: readonly BoxedChord[], candidates: readonly BoxedChord[]): void => {
    const box = ours.map((chord) => chord.box).reduce(enclose);
    const theirs = candidates.filter((chord) => overlap(box, chord.box));
    effort.spent += ours.length + candidates.length;
    if (ours.length > 1 && theirs.length > 0) {
      narrow(ours.slice(0, ours.length >> 1), theirs);
      return narrow(ours.slice(ours.length >> 1), theirs);
    }
    const i = ours[0].index;
    const p = first.chords.points;
    const q = second.chords.points;
    for (const { index: j } of theirs) {
      if (first === second && j <= i + 1) continue;
      const { s, t, gap } = approach(p[i], p[i + 1], q[j], q[j + 1]);
      if (gap <= first.tolerance / 2) found.push({ s: along(first, i, s), t: along(second, j, t), gap });
    }
  };
  const ours = chordsIn(first, second.box);
  if (ours.length) narrow(ours, chordsIn(second, first.box));
  return found.sort((a, b) => a.gap - b.gap);
}

/** Newton's method on the true curves. At a tangency it does not settle, and the estimate stands. */
function sharpen(first: Curve, second: Curve, estimate: Approach, tolerance: number): Point {
  const STEP = 1e-6;
  let { s, t } = estimate;
  for (let round = 0; round < 4 && (first.kind !== "line" || second.kind !== "line"); round++) {
    const steps = meeting(
      pointAt(first, s),
      pointAt(first, s + STEP),
      pointAt(second, t),
      pointAt(second, t + STEP),
    );
    [s, t] = [clamp(s + STEP * steps[0]), clamp(t + STEP * steps[1])];
  }
  const settled = Math.abs(s - estimate.s) < 0.1 &&
    distance(pointAt(first, s), pointAt(second, t)) < tolerance / 1e3;
  const point = pointAt(first, settled ? s : estimate.s);
  // A level or upright line keeps its constant coordinate to the last bit.
  const exact = (axis: number): number =>
    second.kind === "line" && second.from[axis] === second.to[axis] ? second.from[axis] : point[axis];
  return [exact(0), exact(1)];
}

/** A point where the curves cross or touch, if there is one. Shared ends must be the same object. */
export function findContact(first: Trace, second: Trace, effort: Effort): Point | undefined {
  const a = first.curve;
  const b = second.curve;
  const { tolerance } = first;
  if (nested(first, second)) return undefined;
  const shared = [0, 1].filter((t) => pointAt(a, t) === b.from || pointAt(a, t) === b.to);
  if (shared.length && a.kind === "line" && b.kind === "line") return undefined;
  if (shared.length === 1 && partAt(pointAt(a, shared[0]), first, second)) return undefined;
  if (clearOfBand(first, second) || clearOfBand(second, first)) return undefined;
  // Curves that leave a shared end along one tangent stay close for a while, and that is no new contact.
  const leadsTo = (end: number, s: number): boolean =>
    [0.25, 0.5, 0.75].every((f) => second.nearest(pointAt(a, end + f * (s - end)), tolerance) !== undefined);
  const contact = approaches(first, second, effort).find(({ s }) => !shared.some((end) => leadsTo(end, s)));
  return contact && sharpen(a, b, contact, tolerance);
}

/** The middle parameter of a loop that a Bézier curve makes with itself, if it makes one. */
export function findLoop(trace: Trace): number | undefined {
  const { curve, hull, tolerance } = trace;
  if (curve.kind !== "bezier") return undefined;
  const advance = hull.map((p) => projection(p, curve.from, curve.to));
  if (advance[advance.length - 1] > 0 && advance.every((t, i) => i === 0 || t >= advance[i - 1])) {
    return undefined;
  }
  const loop = approaches(trace, trace, { spent: 0 })
    .find(({ s, t }) => distance(pointAt(curve, s), pointAt(curve, (s + t) / 2)) > 4 * tolerance);
  return loop && (loop.s + loop.t) / 2;
}
