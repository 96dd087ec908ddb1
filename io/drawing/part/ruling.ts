/** The level and upright lines of a drawing, and the frames and tables that they form. */
import { type Bounds, extentOf } from "../../../solver/geometry/bounds.ts";
import type { Curve } from "../../../solver/geometry/curve.ts";
import { type Box, indexBoxes } from "../../../solver/geometry/proximity.ts";

/** Lines that carry on from each other along `axis`, at the coordinate `at` of the other axis. */
export interface RuledLine {
  readonly axis: number;
  readonly at: number;
  readonly from: number;
  readonly to: number;
}

/** Rules that touch each other. */
export interface RuledTable {
  readonly bounds: Bounds;
  /** It has more than one cell. */
  readonly divided: boolean;
}

/** A frame spans at least this share of the drawing. */
const FRAME_SPAN = 0.7;
/** The widest margin between two borders of a sheet, as a share of the outer: A4 has 20 in 210 for filing. */
const BORDER_GAP = 0.12;

/** The axis that a line runs along, if it runs along one. */
export function axisOf({ kind, from, to }: Curve, tolerance: number): number | undefined {
  return kind === "line"
    ? [0, 1].find((axis) => Math.abs(from[1 - axis] - to[1 - axis]) <= tolerance)
    : undefined;
}

/** The rules that level and upright `lines` form, each axis in rising order of `at`. */
export function joinRules(lines: readonly Curve[], tolerance: number): RuledLine[] {
  const pieces = lines.map((curve): RuledLine => {
    const axis = axisOf(curve, tolerance)!;
    const a = curve.from[axis];
    const b = curve.to[axis];
    return { axis, at: curve.from[1 - axis], from: Math.min(a, b), to: Math.max(a, b) };
  }).sort((a, b) => a.axis - b.axis || a.at - b.at);
  const rules: RuledLine[] = [];
  for (let first = 0, end = 0; first < pieces.length; first = end) {
    const { axis, at } = pieces[first];
    const start = rules.length;
    while (pieces[end]?.axis === axis && pieces[end].at <= at + tolerance) end++;
    for (const { from, to } of pieces.slice(first, end).sort((a, b) => a.from - b.from)) {
      const last = rules.length > start && from <= rules.at(-1)!.to + tolerance ? rules.pop() : undefined;
      rules.push({ axis, at, from: last?.from ?? from, to: Math.max(to, last?.to ?? to) });
    }
  }
  return rules;
}

function isSide({ axis, at }: RuledLine, bounds: Bounds, tolerance: number): boolean {
  return bounds.some((corner) => Math.abs(at - corner[1 - axis]) <= tolerance);
}

/** Whether a rule runs the whole of each side of the box. */
function enclose(rules: readonly RuledLine[], bounds: Bounds, tolerance: number): boolean {
  const [low, high] = bounds;
  return [0, 1].every((side) =>
    bounds.every((corner) =>
      rules.some(({ axis, at, from, to }) =>
        axis === side && Math.abs(at - corner[1 - axis]) <= tolerance && from <= low[axis] + tolerance &&
        to >= high[axis] - tolerance
      )
    )
  );
}

/** The rectangles that run round a drawing of these bounds, one close inside the other, from the outside in. */
export function findFrames(rules: readonly RuledLine[], [low, high]: Bounds, tolerance: number): Bounds[] {
  const long = rules.filter(({ axis, from, to }) => to - from >= FRAME_SPAN * (high[axis] - low[axis]));
  const [ys, xs] = [0, 1].map((side) => long.filter(({ axis }) => axis === side).map(({ at }) => at));
  const frames: Bounds[] = [];
  for (let i = 0; i < 3 && 2 * i + 1 < Math.min(xs.length, ys.length); i++) {
    const frame: Bounds = [[xs[i], ys[i]], [xs.at(-1 - i)!, ys.at(-1 - i)!]];
    const outer = frames[0] ?? [low, high];
    const isClose = [0, 1].every((axis) =>
      [0, 1].every((end) =>
        Math.abs(frame[end][axis] - outer[end][axis]) <= BORDER_GAP * (outer[1][axis] - outer[0][axis])
      )
    );
    if (!isClose || !enclose(long, frame, tolerance)) break;
    frames.push(frame);
  }
  return frames;
}

function boxOfRule({ axis, at, from, to }: RuledLine, margin: number): Box {
  return axis === 0
    ? [from - margin, at - margin, to + margin, at + margin]
    : [at - margin, from - margin, at + margin, to + margin];
}

function touchingSets(rules: readonly RuledLine[], tolerance: number): RuledLine[][] {
  const search = indexBoxes(rules.map((rule) => boxOfRule(rule, 0)));
  const seen = new Uint8Array(rules.length);
  return rules.flatMap((_, first) => {
    if (seen[first]) return [];
    seen[first] = 1;
    const members = [first];
    for (const member of members) {
      for (const other of search(boxOfRule(rules[member], tolerance))) {
        if (!seen[other]) members.push(other);
        seen[other] = 1;
      }
    }
    return [members.map((i) => rules[i])];
  });
}

/** Rules beyond this count are hatching, whose crossings would take seconds to follow. */
const MAX_TABLE_RULES = 2000;

/** The tables within a frame: boxes of their own, and rules that fence off a corner or a strip of it. */
export function findTables(rules: readonly RuledLine[], frame: Bounds, tolerance: number): RuledTable[] {
  const [low, high] = frame;
  const shortest = extentOf(frame) / 200;
  const inner = rules.filter(({ axis, at, from, to }) =>
    to - from > shortest && at > low[1 - axis] + tolerance && at < high[1 - axis] - tolerance &&
    from >= low[axis] - tolerance && to <= high[axis] + tolerance
  );
  if (inner.length > MAX_TABLE_RULES) return [];
  return touchingSets(inner, tolerance).flatMap((set) => {
    const boxes = set.map((rule) => boxOfRule(rule, 0));
    const least = [0, 1].map((axis) => Math.min(...boxes.map((box) => box[axis])));
    const most = [0, 1].map((axis) => Math.max(...boxes.map((box) => box[2 + axis])));
    // A rule right across the frame fences off the strip below it, or on its right.
    if (most[0] - least[0] >= high[0] - low[0] - 2 * tolerance) least[1] = low[1];
    else if (most[1] - least[1] >= high[1] - low[1] - 2 * tolerance) most[0] = high[0];
    const bounds: Bounds = [least, most];
    const inCorner = [0, 1].every((axis) =>
      least[axis] <= low[axis] + tolerance || most[axis] >= high[axis] - tolerance
    );
    if (
      !inCorner &&
      !enclose([...set, ...rules.filter((rule) => isSide(rule, frame, tolerance))], bounds, tolerance)
    ) {
      return [];
    }
    return { bounds, divided: set.some((rule) => !isSide(rule, bounds, tolerance)) };
  });
}
