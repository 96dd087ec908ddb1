/** The stretches of an outline that are divided into segments, and their pairing across a periodic cell. */
import { InputError } from "../errors.ts";
import { extentOf } from "../geometry/bounds.ts";
import { type Curve, type Point, pointAt, subCurve } from "../geometry/curve.ts";
import { outlineBounds } from "../geometry/measure.ts";
import type { Outline } from "../geometry/outline.ts";
import { formatPoint } from "../wording.ts";

/** An outline edge, or the part of it between two parameters. */
export interface Span {
  readonly edge: number;
  readonly range: readonly [number, number];
  readonly curve: Curve;
  /** Parameters of `curve` at which nodes stand, rising from 0 to 1. */
  cuts: number[];
  /** The span on the opposite side of a periodic cell. It runs the other way. */
  twin?: Span;
}

/** Opposite sides match if they agree within this share of the cell's size. */
const PERIODIC_TOLERANCE = 1e-7;

export function pointKey([x, y]: Point): string {
  return `${x},${y}`;
}

/** The angle between two directions, from 0 to π. */
export function angleBetween(a: Point, b: Point): number {
  return Math.atan2(Math.abs(a[0] * b[1] - a[1] * b[0]), a[0] * b[0] + a[1] * b[1]);
}

export function wholeSpans({ edges }: Outline): Span[] {
  return edges.map(({ curve }, edge) => ({ edge, range: [0, 1], curve, cuts: [0, 1] }));
}

function probes(curve: Curve): Point[] {
  return Array.from({ length: 9 }, (_, i) => pointAt(curve, i / 8));
}

/** The spans of one side as straight pieces, cut at `stations` and in rising order along the side. */
function cutSide(side: Span[], along: number, positions: number[], tolerance: number): Span[] {
  return side.flatMap(({ edge, curve }) => {
    const [start, end] = [curve.from[along], curve.to[along]];
    const inside = positions.filter((s) =>
      Math.abs(2 * s - start - end) < Math.abs(end - start) - 2 * tolerance
    );
    const parameters = [0, ...inside.map((s) => parameterAt(curve, along, s)).sort((a, b) => a - b), 1];
    return parameters.slice(1).map((t, i): Span => {
      const range = [parameters[i], t] as const;
      return { edge, range, curve: subCurve(curve, ...range), cuts: [0, 1] };
    });
  }).sort((a, b) => a.curve.from[along] + a.curve.to[along] - b.curve.from[along] - b.curve.to[along]);
}

/** Where `measure`, which rises along a curve, reaches `target`, between the parameters `low` and `high`. */
export function bisect(measure: (t: number) => number, target: number, low = 0, high = 1): number {
  for (let step = 0; step < 52; step++) {
    const middle = (low + high) / 2;
    if (measure(middle) < target) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The parameter at which a straight curve has the coordinate `value`. A Bézier's pace may be uneven. */
function parameterAt(curve: Curve, axis: number, value: number): number {
  const [start, end] = [curve.from[axis], curve.to[axis]];
  const share = (value - start) / (end - start);
  return curve.kind === "line"
    ? share
    : bisect((t) => (pointAt(curve, t)[axis] - start) / (end - start), share);
}

/** The parameter of the point of `twin` that lies opposite `point`. */
export function oppositeParameter(twin: Curve, point: Point): number {
  const along = Math.abs(twin.to[0] - twin.from[0]) > Math.abs(twin.to[1] - twin.from[1]) ? 0 : 1;
  return parameterAt(twin, along, point[along]);
}

function pairSides(low: Span[], high: Span[], axis: number, tolerance: number): void {
  const along = 1 - axis;
  const ends = ({ curve }: Span): Point[] => [curve.from, curve.to].sort((a, b) => a[along] - b[along]);
  for (let i = 0; i < Math.max(low.length, high.length); i++) {
    const pair = [low[i], high[i]].filter(Boolean).map(ends);
    const end = [0, 1].find((k) =>
      pair.length < 2 || Math.abs(pair[0][k][along] - pair[1][k][along]) > tolerance
    );
    if (end !== undefined) {
      const place = pair.map((points) => points[end]).sort((a, b) => a[along] - b[along])[0];
      throw new InputError(
        `The cell is not periodic: its ${
          axis ? "bottom and top" : "left and right"
        } sides stop matching at ` +
          `${
            formatPoint(place, 9)
          }. Material must meet opposite sides of the bounding box along the same stretches.`,
      );
    }
    low[i].twin = high[i];
    high[i].twin = low[i];
  }
}

/** Spans whose ends match on opposite sides of the bounding box, each tied to its twin. */
export function periodicSpans(outline: Outline): Span[] {
  let spans = wholeSpans(outline);
  const bounds = outlineBounds(outline);
  const limits = [0, 1].map((axis) => bounds.map((corner) => corner[axis]));
  const tolerance = PERIODIC_TOLERANCE * extentOf(bounds);
  for (const axis of [0, 1]) {
    const sides = limits[axis].map((level) =>
      spans.filter(({ curve }) => probes(curve).every((p) => Math.abs(p[axis] - level) <= tolerance))
    );
    const onSides = new Set(sides.flat());
    if (onSides.size === 0) {
      throw new InputError(
        `The cell is not periodic: no straight edge lies on ${"xy"[axis]} = ${
          limits[axis].join(" or ")
        }, so ` +
          "it would not join its neighbours. Draw one period of the pattern, cut off by a rectangle.",
      );
    }
    const positions = [...onSides].flatMap(({ curve }) => [curve.from[1 - axis], curve.to[1 - axis]])
      .sort((a, b) => a - b).filter((s, i, all) => i === 0 || s - all[i - 1] > tolerance);
    const [low, high] = sides.map((side) => cutSide(side, 1 - axis, positions, tolerance));
    pairSides(low, high, axis, tolerance);
    spans = [...spans.filter((span) => !onSides.has(span)), ...low, ...high];
  }
  return spans;
}

/** Gives each span the nodes of its twin, beside its own. */
export function shareCuts(spans: readonly Span[]): void {
  const done = new Set<Span>();
  for (const span of spans) {
    const { twin } = span;
    if (!twin || done.has(twin)) continue;
    const facing = (from: Span, to: Span): number[] =>
      from.cuts.slice(1, -1).map((t) => oppositeParameter(to.curve, pointAt(from.curve, t)));
    // Twins are spaced by the same rule, so one spacing serves unless a sharp corner added nodes to the other.
    const [leader, follower] = span.cuts.length >= twin.cuts.length ? [span, twin] : [twin, span];
    follower.cuts = [0, ...facing(leader, follower).reverse(), 1];
    done.add(span);
  }
}
