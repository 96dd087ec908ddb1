/** Spaces nodes along the outline by a size that follows curvature and grows away from short edges. */
import { InputError } from "../errors.ts";
import { type Curve, directionAt, type Point, pointAt } from "../geometry/curve.ts";
import { distance } from "../geometry/proximity.ts";
import { counted, formatNumber } from "../wording.ts";
import { SIZE_GRADE, type SizeField } from "./size_field.ts";
import { angleBetween, pointKey, type Span } from "./spans.ts";

const DEGREE = Math.PI / 180;
/** A polygon that turns by θ at each node misses θ²/6 of its circle's area: 0.73% here. */
const SEGMENT_ANGLE = 12 * DEGREE;
/** The most that the smallest size may widen the turn of a segment: a hole keeps eight sides. */
const WIDEST_ANGLE = 45 * DEGREE;
/** The size grows by this much per unit of length. */
const GRADE = 0.35;
/** The size at the ends of a short edge, over its length. */
const BESIDE_SHORT_EDGE = 1.3;
/** Curvature never asks for less than this share of a curve's length, or a kink would draw endless nodes. */
const FINEST_SHARE = 2e-4;
const MAX_SEGMENTS = 2_000_000;

/** A stretch of a curve along which the curvature is about constant. */
interface CurveStretch {
  readonly from: number;
  readonly to: number;
  readonly length: number;
  readonly bend: number;
}

/** A curve's steps, the largest size that each allows, and the graded size at their ends. */
interface SizeProfile {
  readonly steps: CurveStretch[];
  readonly length: number;
  /** The smallest size that holds along it. */
  readonly min: number;
  readonly caps: number[];
  readonly sizes: number[];
}

function stepsOf(curve: Curve): CurveStretch[] {
  if (curve.kind === "line") return [{ from: 0, to: 1, length: distance(curve.from, curve.to), bend: 0 }];
  const steps: CurveStretch[] = [];
  const visit = (from: number, to: number, a: Point, b: Point, leaving: Point, arriving: Point): void => {
    const chord: Point = [b[0] - a[0], b[1] - a[1]];
    const middle = (from + to) / 2;
    const bend = angleBetween(leaving, chord) + angleBetween(chord, arriving);
    if (to - from <= 1 / 4 && (bend < SEGMENT_ANGLE / 2 || to - from <= 2 ** -11)) {
      steps.push({ from, to, length: distance(a, b), bend });
      return;
    }
    const point = pointAt(curve, middle);
    const direction = directionAt(curve, middle);
    visit(from, middle, a, point, leaving, direction);
    visit(middle, to, point, b, direction, arriving);
  };
  visit(0, 1, curve.from, curve.to, directionAt(curve, 0), directionAt(curve, 1));
  return steps;
}

/** A stretch in halves, until each is no longer than the local size, wherever that may be below `max`. */
function followSizes(
  curve: Curve,
  stretch: CurveStretch,
  max: number,
  localSizes: SizeField,
): CurveStretch[] {
  const { from, to, length, bend } = stretch;
  const middle = (from + to) / 2;
  const size = localSizes.at(pointAt(curve, middle));
  if (length <= size || size - SIZE_GRADE * length / 2 >= max) return [stretch];
  return [[from, middle], [middle, to]].flatMap(([from, to]) => {
    const half = { from, to, length: distance(pointAt(curve, from), pointAt(curve, to)), bend: bend / 2 };
    return followSizes(curve, half, max, localSizes);
  });
}

function profileOf(curve: Curve, min: number, max: number, localSizes?: SizeField): SizeProfile {
  const steps = stepsOf(curve).flatMap((step) =>
    localSizes ? followSizes(curve, step, max, localSizes) : step
  );
  const locals = steps.map(({ from, to }) => localSizes?.at(pointAt(curve, (from + to) / 2), max) ?? max);
  const length = steps.reduce((sum, step) => sum + step.length, 0);
  const caps = steps.map((step, i) => {
    const radius = step.bend > 0 ? step.length / step.bend : Infinity;
    return Math.min(
      locals[i],
      Math.max(radius * SEGMENT_ANGLE, Math.min(min, radius * WIDEST_ANGLE), FINEST_SHARE * length),
    );
  });
  const sizes = [...caps, Infinity].map((cap, i) => Math.min(cap, caps[i - 1] ?? Infinity));
  for (const end of [0, steps.length]) {
    sizes[end] = Math.min(sizes[end], Math.max(min, BESIDE_SHORT_EDGE * length));
  }
  return { steps, length, min: locals.some((size) => size < min) ? 0 : min, caps, sizes };
}

/** Lowers sizes until they grow no faster than GRADE along the outline, and agree on twins. */
function grade(spans: readonly Span[], profiles: readonly SizeProfile[]): void {
  const corners = new Map<string, { size: number }>();
  const cornerAt = (point: Point): { size: number } => {
    const key = pointKey(point);
    if (!corners.has(key)) corners.set(key, { size: Infinity });
    return corners.get(key)!;
  };
  const ends = spans.map(({ curve, twin }) => [
    [curve.from, ...twin ? [twin.curve.to] : []].map(cornerAt),
    [curve.to, ...twin ? [twin.curve.from] : []].map(cornerAt),
  ]);
  for (let changed = true; changed;) {
    changed = false;
    profiles.forEach(({ steps, sizes }, span) => {
      const last = steps.length;
      const [first, second] = ends[span];
      for (const corner of first) sizes[0] = Math.min(sizes[0], corner.size);
      for (const corner of second) sizes[last] = Math.min(sizes[last], corner.size);
      for (let i = 0; i < last; i++) {
        sizes[i + 1] = Math.min(sizes[i + 1], sizes[i] + GRADE * steps[i].length);
      }
      for (let i = last - 1; i >= 0; i--) {
        sizes[i] = Math.min(sizes[i], sizes[i + 1] + GRADE * steps[i].length);
      }
      for (const [corner, size] of [[first[0], sizes[0]], [second[0], sizes[last]]] as const) {
        if (size < corner.size) [corner.size, changed] = [size, true];
      }
    });
  }
}

/** The integral of ds / size along a curve, tabulated against its parameter. */
function segmentsAlong({ steps, caps, sizes }: SizeProfile): { parameters: number[]; totals: number[] } {
  const parameters = [0];
  const totals = [0];
  steps.forEach(({ from, to, length }, i) => {
    const sizeAt = (s: number): number =>
      Math.min(caps[i], sizes[i] + GRADE * s, sizes[i + 1] + GRADE * (length - s));
    for (let s = 0; s < length;) {
      const next = Math.min(length, s + Math.max(sizeAt(s) / 2, 1e-14 * length));
      totals.push(totals[totals.length - 1] + (next - s) / sizeAt((s + next) / 2));
      parameters.push(from + (to - from) * next / length);
      s = next;
    }
  });
  return { parameters, totals };
}

function cutsOf(curve: Curve, profile: SizeProfile, max: number): number[] {
  const { min } = profile;
  const { parameters, totals } = segmentsAlong(profile);
  const total = totals[totals.length - 1];
  const bend = profile.steps.reduce((sum, step) => sum + step.bend, 0);
  const wanted = Math.max(Math.ceil(total - 0.3), Math.ceil(bend / SEGMENT_ANGLE - 0.05));
  const needed = Math.max(1, Math.ceil(bend / WIDEST_ANGLE - 0.05), Math.ceil(profile.length / max - 1e-9));
  // Where `min` binds, the count is rounded down, so that no segment falls below it.
  const allowed = Math.floor(profile.length / min + 1e-9);
  const bound = min > 0 && profile.sizes.some((size) => size <= 1.2 * min);
  let count = Math.max(needed, Math.min(wanted, allowed, bound ? Math.floor(total + 1e-9) : Infinity));
  for (;; count += Math.ceil(count / 1000)) {
    const cuts = [0];
    for (let k = 1, i = 0; k < count; k++) {
      const target = total * k / count;
      while (totals[i + 1] < target) i++;
      const share = (target - totals[i]) / (totals[i + 1] - totals[i]);
      // Even spacing on a line is computed directly, so that its nodes fall on round numbers.
      const t = parameters[i] + share * (parameters[i + 1] - parameters[i]);
      cuts.push(Math.abs(t - k / count) < 1e-11 * t ? k / count : t);
    }
    cuts.push(1);
    const points = cuts.map((t) => pointAt(curve, t));
    if (points.every((point, i) => i === 0 || distance(points[i - 1], point) <= max * (1 + 1e-6))) {
      return cuts;
    }
  }
}

/** Fills in the `cuts` of every span. */
export function spaceNodes(spans: readonly Span[], min: number, max: number, localSizes?: SizeField): void {
  const profiles = spans.map(({ curve }) => profileOf(curve, min, max, localSizes));
  const segments = profiles.reduce((sum, { length }) => sum + length, 0) / max;
  if (!(segments <= MAX_SEGMENTS)) {
    throw new InputError(
      `A mesh size of ${formatNumber(max)} would divide the outline into more than ` +
        `${counted(MAX_SEGMENTS, "segment")}. Raise characteristic_length_max.`,
    );
  }
  grade(spans, profiles);
  spans.forEach((span, i) => span.cuts = cutsOf(span.curve, profiles[i], max));
}
