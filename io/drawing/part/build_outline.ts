/** Finds the part in a drawing's strokes, and checks it. */
import { InputError } from "../../../solver/errors.ts";
import { line, mapCurve, scaling } from "../../../solver/geometry/affine.ts";
import { type Bounds, extentOf } from "../../../solver/geometry/bounds.ts";
import { type Curve, pointAt } from "../../../solver/geometry/curve.ts";
import { curveBounds, outlineBounds } from "../../../solver/geometry/measure.ts";
import { mergeVertices } from "../../../solver/geometry/merge_vertices.ts";
import type { Outline } from "../../../solver/geometry/outline.ts";
import { distance, isStraight } from "../../../solver/geometry/proximity.ts";
import { type Log, SILENT } from "../../../solver/log.ts";
import { counted, formatNumber } from "../../../solver/wording.ts";
import { arrowheads } from "./arrowheads.ts";
import { chainStrokes, type DrawnLoop, edgesOf } from "./chain.ts";
import { type Edge, narrowestGap, refuseBrokenLoops, refuseOpenSurround } from "./gaps.ts";
import { nestShapes } from "./nesting.ts";
import { blankBackgrounds, withoutFrames } from "./page.ts";
import { layOut, shapeBounds } from "./shapes.ts";
import { findSheet } from "./sheet.ts";
import { bears, type Drawing, listLabels, type Reading, reportSpecks, type Stroke } from "./stroke.ts";
import { assembleOutline } from "./zones.ts";

export interface OutlineOptions {
  /** Multiplies every coordinate, before anything else. */
  readonly scale?: number;
  /** Vertices closer than this to a neighbour are merged, unless they are corners. */
  readonly mergeLength?: number;
  /** The names of closed shapes that are zones of material, and not holes. */
  readonly inlays?: readonly string[];
  /** The names of strokes to keep, on the boundary or inside the part. */
  readonly marks?: readonly string[];
  /** Boxes whose sides become inner edges where they cross the part. Their bounds may be infinite. */
  readonly boxes?: readonly Bounds[];
  readonly log?: Log;
}

/** Exporters round to five or six digits, so points within this share of the drawing's size are one. */
const WELD = 1e-5;
/** Loose ends are joined across this share of the drawing's size: about a pixel when it fills a screen. */
const HAIRLINE = 1e-3;
/** Within this range, and its reciprocal, products of coordinates neither overflow nor vanish. */
const MAX_COORDINATE = 1e30;

function isInRange(curve: Curve): boolean {
  const more = curve.kind === "arc"
    ? [curve.centre, curve.u, curve.v]
    : curve.kind === "bezier"
    ? curve.controls
    : [];
  return [curve.from, curve.to, ...more].every((p) => Math.abs(p[0]) + Math.abs(p[1]) <= MAX_COORDINATE);
}

function scaled({ strokes, page }: Drawing, scale: number): Drawing {
  const map = scaling(scale, scale);
  return {
    strokes: strokes.map((stroke) => ({
      ...stroke,
      curves: stroke.curves.map((curve) => mapCurve(map, curve)),
    })),
    page: page && curveBounds([mapCurve(map, line([page[0][0], page[0][1]], [page[1][0], page[1][1]]))]),
  };
}

/** The strokes that may belong to the part. Whatever is set aside is reported. */
function selectStrokes(
  { strokes, page }: Drawing,
  wanted: ReadonlySet<string>,
  byName: boolean,
  log: Log,
): readonly Stroke[] {
  const unnamed = strokes.filter((stroke) => !stroke.role && !bears(stroke, wanted));
  const ignored = new Set<Stroke>();
  const ignore = (some: readonly Stroke[], noun: string, reason: string): void => {
    if (some.length) log.notice(`ignored ${counted(some.length, noun)} ${reason}: ${listLabels(some)}.`);
    for (const stroke of some) ignored.add(stroke);
  };
  if (byName) ignore(unnamed, "shape", "not named OUTER or INNER");
  else {
    const blank = new Set(blankBackgrounds(strokes, page));
    ignore(unnamed.filter((stroke) => blank.has(stroke)), "rectangle", "as a page background");
    const heads = new Set(arrowheads(strokes));
    ignore(
      unnamed.filter((stroke) => heads.has(stroke)),
      "solid triangle",
      "as the arrowheads of dimensions",
    );
    if (strokes.some((stroke) => !stroke.dashed && !ignored.has(stroke))) {
      ignore(unnamed.filter(({ dashed }) => dashed), "dashed stroke", "as centre or construction lines");
    }
  }
  const kept = strokes.filter((stroke) => !ignored.has(stroke));
  const sheet = byName ? undefined : findSheet(kept, wanted);
  if (sheet) log.notice(sheet.notice);
  return sheet?.content ?? kept;
}

function tolerances(curves: readonly Curve[], bounds: Bounds): Pick<Reading, "tolerance" | "hairline"> {
  const [low, high] = bounds;
  const extent = extentOf(bounds);
  const lengths = Float64Array.from(curves, (curve) => 2 * distance(curve.from, pointAt(curve, 0.5)))
    .filter((length) => length > 0).sort();
  // A stray mark far away must not blur the part, so the typical segment sets a ceiling.
  const size = Math.min(extent, 1000 * (lengths[lengths.length >> 1] ?? 0));
  const roundOff = 1e-14 * Math.max(...[...low, ...high].map(Math.abs));
  const breadth = Math.sqrt((high[0] - low[0]) * (high[1] - low[1]));
  return {
    tolerance: Math.max(WELD * size, roundOff, 1 / MAX_COORDINATE),
    hairline: HAIRLINE * Math.min(size, breadth),
  };
}

function findLoops(strokes: readonly Stroke[], reading: Reading): { loops: DrawnLoop[]; open: Edge[] } {
  const closed: DrawnLoop[] = [];
  const loose: Stroke[] = [];
  const specks: Stroke[] = [];
  for (const stroke of strokes) {
    const { curves } = stroke;
    const meets = distance(curves[0].from, curves[curves.length - 1].to) <= reading.tolerance;
    if (!stroke.closed && !meets) loose.push(stroke);
    else if (!isStraight(curves, reading.tolerance)) closed.push({ ...stroke, edges: edgesOf(stroke) });
    else if (stroke.closed && stroke.role && stroke.paint?.stroked !== true) {
      throw new InputError(
        `${stroke.label} encloses no area: its vertices lie on one line. Check its coordinates.`,
      );
    } else if (extentOf(curveBounds(curves)) > reading.tolerance) loose.push(stroke);
    else if (stroke.closed) specks.push(stroke);
  }
  reportSpecks(specks, reading);
  const { loops, open } = chainStrokes(loose, reading);
  return { loops: [...closed, ...loops], open };
}

/** Refuses open edges that were meant to close: those of the part itself, of a hole, or of an inlay. */
function refuseUnclosed(loops: readonly DrawnLoop[], open: readonly Edge[], reading: Reading): void {
  refuseBrokenLoops(open, reading);
  if (open.length && !loops.some(({ role }) => !reading.byName || role === "outer")) {
    const outer = open.filter(({ tags }) => tags.some(({ role }) => role === "outer"));
    throw narrowestGap(outer.length ? outer : open);
  }
  for (const name of reading.inlays) {
    const inlayEdges = open.filter(({ tags }) => tags.some(({ names }) => names.includes(name)));
    if (inlayEdges.length === 0 || loops.some(({ names }) => names.includes(name))) continue;
    throw new InputError(
      `the inlay ${JSON.stringify(name)} must be a closed shape, but ${narrowestGap(inlayEdges).message}`,
    );
  }
}

/** The sides of the boxes that can cross a drawing of these bounds, ending a little outside it. */
function boxSides(boxes: readonly Bounds[], bounds: Bounds): Edge[] {
  const [low, high] = bounds;
  const margin = 0.01 * extentOf(bounds);
  const curves = boxes.flatMap((box) => {
    const [from, to] = box.map((corner) =>
      [0, 1].map((axis) => Math.max(low[axis] - margin, Math.min(high[axis] + margin, corner[axis])))
    );
    const upright = [...new Set([from[0], to[0]])].filter((x) => x > low[0] && x < high[0]).map((x) =>
      line([x, from[1]], [x, to[1]])
    );
    const level = [...new Set([from[1], to[1]])].filter((y) => y > low[1] && y < high[1]).map((y) =>
      line([from[0], y], [to[0], y])
    );
    return [...from[1] < to[1] ? upright : [], ...from[0] < to[0] ? level : []];
  });
  return edgesOf({ curves, closed: false, names: [], label: "the box of a region" });
}

function findPart(
  strokes: readonly Stroke[],
  page: Bounds | undefined,
  guides: readonly Edge[],
  reading: Reading,
): Outline {
  const { loops, open } = findLoops(strokes, reading);
  refuseUnclosed(loops, open, reading);
  const isMark = ({ tags }: Edge): boolean => tags.some((stroke) => bears(stroke, reading.marks));
  const layout = layOut(loops, [...open.filter(isMark), ...guides], reading);
  const shapes = withoutFrames(layout, page, reading);
  if (!shapes.some(({ role }) => !reading.byName || role === "outer")) {
    throw new InputError("no shape encloses any area. Draw the part as a closed outline.");
  }
  const strays = open.filter((edge) => !isMark(edge));
  if (!reading.byName) refuseOpenSurround(open, shapeBounds(shapes[0], layout));
  const outline = assembleOutline(layout, nestShapes(shapes, layout, reading), reading);
  if (strays.length) {
    const dropped = [...new Set(strays.map(({ tags }) => tags[0]))];
    reading.log.notice(
      `ignored ${counted(dropped.length, "open stroke")} that closed no loop: ${listLabels(dropped)}.`,
    );
  }
  return outline;
}

/** The part that a drawing shows. Throws an InputError if it shows none, several, or a faulty one. */
export function buildOutline(drawn: Drawing, options: OutlineOptions = {}): Outline {
  const { scale = 1, mergeLength = 0, log = SILENT } = options;
  const drawing = scale === 1 ? drawn : scaled(drawn, scale);
  const inlays = new Set(options.inlays);
  const marks = new Set(options.marks);
  const wild = drawing.strokes.find(({ curves }) => !curves.every(isInRange));
  if (wild) {
    throw new InputError(
      `${wild.label} has a coordinate beyond ${formatNumber(MAX_COORDINATE)}. Check its numbers.`,
    );
  }
  const byName = drawing.strokes.some(({ role }) => role === "outer");
  const strokes = selectStrokes(drawing, inlays.union(marks), byName, log);
  const curves = strokes.flatMap((stroke) => stroke.curves);

  const attempt = (bounds: Bounds): { outline: Outline; tolerance: number; notices: string[] } => {
    const notices: string[] = [];
    const sizes = tolerances(curves, bounds);
    const deferred: Log = { ...SILENT, notice: (message) => notices.push(message) };
    return {
      outline: findPart(strokes, drawing.page, boxSides(options.boxes ?? [], bounds), {
        ...sizes,
        inlays,
        marks,
        byName,
        log: deferred,
      }),
      ...sizes,
      notices,
    };
  };
  // Where the part turns out to be a small piece of the drawing, its own size sets the tolerances.
  const whole = curveBounds(curves);
  const first = attempt(whole);
  const part = outlineBounds(first.outline);
  const { outline, tolerance, notices } = extentOf(part) < extentOf(whole) / 10 ? attempt(part) : first;
  for (const message of notices) log.notice(message);
  if (!(mergeLength > 0)) return outline;

  const merged = mergeVertices(outline, mergeLength, tolerance);
  const count = outline.edges.length - merged.edges.length;
  if (count > 0) {
    log.notice(
      `merged ${counted(count, "vertex", "vertices")} closer to a neighbour than characteristic_length_min ` +
        `(${formatNumber(mergeLength)}). Corners were kept.`,
    );
  }
  return merged;
}
