/** Divides curves further, until their chords lie to one another as the curves themselves do. */
import { orient2d } from "robust-predicates";
import { InputError } from "../errors.ts";
import { type Point, pointAt } from "../geometry/curve.ts";
import { distanceToSegment } from "../geometry/flatten.ts";
import { boxOf, distance, indexBoxes } from "../geometry/proximity.ts";
import { formatPoint } from "../wording.ts";
import { angleBetween, bisect, pointKey, type Span } from "./spans.ts";

/** Below this angle, two curves that leave a corner can swap sides unless their first chords are equal. */
const SHARP = Math.PI / 6;
/** Each round quarters a bulge, so these take it from the size of the part down to round-off. */
const MOST_ROUNDS = 24;
const MOST_CHORDS_ADDED = 1_000_000;

interface Chord {
  readonly span: Span;
  readonly middle: number;
  readonly from: Point;
  readonly to: Point;
  /** How far the curve strays from the chord. */
  readonly bulge: number;
}

/** The first segment of a span, seen from one of its ends. */
interface Leg {
  readonly span: Span;
  readonly end: number;
  readonly corner: Point;
  readonly direction: Point;
}

function addCut(span: Span, t: number): void {
  span.cuts.splice(span.cuts.findIndex((cut) => cut > t), 0, t);
}

/** Cuts the segments at each sharp corner to one length, and returns those corners. */
function evenSharpCorners(spans: readonly Span[]): Set<string> {
  const legs = spans.flatMap((span) =>
    [0, 1].map((end): Leg => {
      const corner = pointAt(span.curve, end);
      const next = pointAt(span.curve, span.cuts.at(end ? -2 : 1)!);
      return { span, end, corner, direction: [next[0] - corner[0], next[1] - corner[1]] };
    })
  );
  const sharp = new Set<string>();
  for (const [key, meeting] of Map.groupBy(legs, (leg) => pointKey(leg.corner))) {
    const close = meeting.filter((a) =>
      meeting.some((b) => a !== b && angleBetween(a.direction, b.direction) < SHARP)
    );
    if (close.length === 0) continue;
    sharp.add(key);
    // Under a half, so that a segment between two sharp corners has room for both cuts.
    const radius = 0.4 * Math.min(...close.map((leg) => Math.hypot(...leg.direction)));
    for (const { span, end, corner } of close) {
      const away = (t: number): number => distance(corner, pointAt(span.curve, t));
      addCut(span, bisect(away, radius, end, span.cuts.at(end ? -2 : 1)!));
    }
  }
  return sharp;
}

function chordsOf(span: Span): Chord[] {
  const { curve, cuts } = span;
  const points = cuts.map((t) => pointAt(curve, t));
  return points.slice(1).map((to, i) => {
    const from = points[i];
    const strayAt = (share: number): number =>
      distanceToSegment(pointAt(curve, cuts[i] + share * (cuts[i + 1] - cuts[i])), from, to);
    // A parabola strays 9/8 as far at its middle as at its thirds; the thirds also catch an S.
    const bulge = curve.kind === "line" ? 0 : 9 / 8 * Math.max(strayAt(1 / 3), strayAt(2 / 3));
    return { span, middle: (cuts[i] + cuts[i + 1]) / 2, from, to, bulge };
  });
}

function straddles({ from, to }: Chord, other: Chord): boolean {
  return Math.sign(orient2d(...from, ...to, ...other.from)) !==
    Math.sign(orient2d(...from, ...to, ...other.to));
}

function gapBetween(a: Chord, b: Chord): number {
  if (straddles(a, b) && straddles(b, a)) return 0;
  return Math.min(
    distanceToSegment(a.from, b.from, b.to),
    distanceToSegment(a.to, b.from, b.to),
    distanceToSegment(b.from, a.from, a.to),
    distanceToSegment(b.to, a.from, a.to),
  );
}

function shareAnEnd(a: Chord, b: Chord): boolean {
  return [a.from, a.to].some((p) => [b.from, b.to].some((q) => p[0] === q[0] && p[1] === q[1]));
}

/** The chords whose curves come too near another chord for the bulges of the two. */
function crowdedChords(chords: readonly Chord[], sharp: ReadonlySet<string>): Chord[] {
  const search = indexBoxes(chords.map(({ from, to }) => boxOf([from, to])));
  // The gap at a cusp closes as fast as the bulge does, so a chord there need only keep from crossing.
  const reaches = chords.map(({ from, to, bulge }) =>
    sharp.size > 0 && (sharp.has(pointKey(from)) || sharp.has(pointKey(to))) ? 0 : 2 * bulge
  );
  return chords.filter((chord, i) =>
    chord.bulge > 0 && search(boxOf([chord.from, chord.to], 2 * reaches[i])).some((j) => {
      if (shareAnEnd(chord, chords[j])) return false;
      const gap = gapBetween(chord, chords[j]);
      if (gap === 0) return chord.bulge >= chords[j].bulge;
      return reaches[i] >= reaches[j] && gap < reaches[i] + reaches[j];
    })
  );
}

/** Adds `cuts` until every curve has room to bulge from its chords, and no two chords cross. */
export function separateChords(spans: readonly Span[]): void {
  const sharp = evenSharpCorners(spans);
  if (spans.every(({ curve }) => curve.kind === "line")) return;
  const chords = new Map(spans.map((span) => [span, chordsOf(span)]));
  for (let round = 0, added = 0;; round++) {
    const crowded = crowdedChords([...chords.values()].flat(), sharp);
    if (crowded.length === 0) return;
    added += crowded.length;
    if (round === MOST_ROUNDS || added > MOST_CHORDS_ADDED) {
      throw new InputError(
        `The outline cannot be meshed near ${formatPoint(crowded[0].from)}, where two curves touch or all ` +
          "but touch. Move them apart, or join them at a corner.",
      );
    }
    for (const [span, halved] of Map.groupBy(crowded, (chord) => chord.span)) {
      span.cuts = [...span.cuts, ...halved.map((chord) => chord.middle)].sort((a, b) => a - b);
      chords.set(span, chordsOf(span));
    }
  }
}
