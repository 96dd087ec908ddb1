/** Splines as chains of Bézier curves. */
import type { Bezier, Point } from "./curve.ts";

/**
 * The spans of a NURBS, exactly. Control point j of the span [a, b] is the blossom at
 * (a, …, a, b, …, b) with j arguments b, evaluated by de Boor's steps in homogeneous coordinates.
 * There must be `points.length + degree + 1` knots, in rising order.
 */
export function splineSpans(
  degree: number,
  knots: readonly number[],
  points: readonly Point[],
  weights?: readonly number[],
): Bezier[] {
  const blossom = (span: number, ends: number): number[] => {
    const first = span - degree;
    const rows = points.slice(first, span + 1).map(([x, y], i) => {
      const weight = weights?.[first + i] ?? 1;
      return [x * weight, y * weight, weight];
    });
    for (let step = 1; step <= degree; step++) {
      const at = knots[step <= ends ? span + 1 : span];
      for (let i = degree; i >= step; i--) {
        const low = knots[first + i];
        const t = (at - low) / (knots[span + 1 + i - step] - low);
        for (let k = 0; k < 3; k++) {
          if (t !== 1) rows[i][k] = rows[i - 1][k] + t * (rows[i][k] - rows[i - 1][k]);
        }
      }
    }
    return rows[degree];
  };
  const spans: Bezier[] = [];
  for (let span = degree; span < points.length; span++) {
    if (knots[span] === knots[span + 1]) continue;
    const rows = Array.from({ length: degree + 1 }, (_, ends) => blossom(span, ends));
    const hull = rows.map(([x, y, weight]): Point => [x / weight, y / weight]);
    const curve: Bezier = { kind: "bezier", from: hull[0], to: hull[degree], controls: hull.slice(1, -1) };
    spans.push(
      rows.some((row) => row[2] !== rows[0][2]) ? { ...curve, weights: rows.map((row) => row[2]) } : curve,
    );
  }
  return spans;
}

export interface FitEnds {
  /** The last point repeats the first, and the curve is smooth there. */
  readonly periodic?: boolean;
  readonly startTangent?: Point;
  readonly endTangent?: Point;
}

/** Each row of the slope equations has twice the weight on its diagonal, so a sweep halves the error. */
const SWEEPS = 55;

/**
 * The C² cubic through distinct `points`, parametrised by chord length. An end without a tangent has
 * no curvature. With chords h and unit chord directions d, the slopes m satisfy
 * h₊ m₋ + 2 (h₋ + h₊) m + h₋ m₊ = 3 (h₊ d₋ + h₋ d₊).
 */
export function fitSpline(
  points: readonly Point[],
  { periodic, startTangent, endTangent }: FitEnds,
): Bezier[] {
  const last = points.length - 1;
  const chords = points.slice(1).map((p, i) => Math.hypot(p[0] - points[i][0], p[1] - points[i][1]));
  const [slopeX, slopeY] = [0, 1].map((axis) => {
    const direction = chords.map((chord, i) => (points[i + 1][axis] - points[i][axis]) / chord);
    const derivatives = new Float64Array(last + 1);
    const joint = (before: number, after: number): number =>
      (chords[after] * (3 * direction[before] - derivatives[before]) +
        chords[before] * (3 * direction[after] - derivatives[after + 1])) /
      (2 * (chords[before] + chords[after]));
    const end = (tangent: Point | undefined, chord: number, neighbour: number): number => {
      if (periodic) return joint(last - 1, 0);
      return tangent
        ? tangent[axis] / Math.hypot(...tangent)
        : (3 * direction[chord] - derivatives[neighbour]) / 2;
    };
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      derivatives[0] = end(startTangent, 0, 1);
      for (let i = 1; i < last; i++) derivatives[i] = joint(i - 1, i);
      derivatives[last] = end(endTangent, last - 1, last - 1);
    }
    return derivatives;
  });
  const handle = (i: number, reach: number): Point => [
    points[i][0] + reach * slopeX[i],
    points[i][1] + reach * slopeY[i],
  ];
  return chords.map((chord, i) => ({
    kind: "bezier",
    from: points[i],
    to: points[i + 1],
    controls: [handle(i, chord / 3), handle(i + 1, -chord / 3)],
  }));
}
