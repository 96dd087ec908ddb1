/** Tells a page's background or frame from a rectangular part. */
import { InputError } from "../../../solver/errors.ts";
import { type Bounds, extentOf } from "../../../solver/geometry/bounds.ts";
import type { Curve } from "../../../solver/geometry/curve.ts";
import { curveBounds, enclosedArea } from "../../../solver/geometry/measure.ts";
import { describeShape, type Layout, type Shape, shapeBounds } from "./shapes.ts";
import { bears, HOW_TO_NAME, type Paint, type Reading, type Stroke } from "./stroke.ts";

/** A frame is drawn at most this share of the page's size in from its edge. */
const MARGIN = 0.1;

/** Names that say a rectangle is no part, and names that a part might bear too. */
const BACKGROUND_NAME = /^(bg|background|page|artboard|canvas)(?![a-z])/i;
export const FRAME_NAME = /^(frame|border|sheet|title.?block)(?![a-z])/i;
/** ISO A4 to A0 in millimetres, and ANSI A to E in inches. */
const ISO_SIZES = [[210, 297], [297, 420], [420, 594], [594, 841], [841, 1189]];
const ANSI_SIZES = [[8.5, 11], [11, 17], [17, 22], [22, 34], [34, 44]];
/** What the usual margins take off an ISO sheet's two sides: 5 or 10 all round, or 20 at the filing edge. */
const ISO_MARGINS = [[0, 0], [10, 10], [20, 20], [10, 25], [25, 10], [20, 30], [30, 20]];

/** Whether it has the size of a sheet or of a sheet's frame, in its own unit, in points or in pixels. */
export function isPaperSized([low, high]: Bounds): boolean {
  const size = high.map((x, axis) => x - low[axis]).sort((a, b) => a - b);
  const is = (paper: readonly number[], unit: number): boolean =>
    paper.every((side, i) => Math.abs(size[i] / unit - side) < 1e-3 * side);
  const frames = ISO_SIZES.flatMap(([short, long]) => ISO_MARGINS.map(([a, b]) => [short - a, long - b]));
  return frames.some((paper) => [1, 72 / 25.4, 96 / 25.4].some((unit) => is(paper, unit))) ||
    ANSI_SIZES.some((paper) => [1, 25.4, 72, 96].some((unit) => is(paper, unit)));
}

function boxArea([low, high]: Bounds): number {
  return (high[0] - low[0]) * (high[1] - low[1]);
}

function fillsPage([low, high]: Bounds, page: Bounds | undefined, margin: number): boolean {
  return page !== undefined && [0, 1].every((axis) => {
    const slack = margin * (page[1][axis] - page[0][axis]);
    return low[axis] <= page[0][axis] + slack && high[axis] >= page[1][axis] - slack;
  });
}

function isRectangle(curves: readonly Curve[], area: number): boolean {
  return curves.every(({ kind }) => kind === "line") && area >= (1 - 1e-4) * boxArea(curveBounds(curves));
}

/** An ellipse fills π/4 of its box. */
function isRound(shape: Shape, layout: Layout): boolean {
  return Math.abs(shape.area / boxArea(shapeBounds(shape, layout)) - Math.PI / 4) < 0.02 &&
    (shape.edges.length > 8 || shape.edges.every((i) => layout.curves[i].kind !== "line"));
}

export function isUnfilled(paint: Paint | undefined): boolean {
  return paint === undefined || paint.fill === "none" || paint.fill === "white";
}

function isBlank(paint: Paint | undefined): boolean {
  return paint !== undefined && !paint.stroked && isUnfilled(paint);
}

/** The rectangles that cover the page and cannot be seen on it, in a drawing where something can. */
export function blankBackgrounds(strokes: readonly Stroke[], page: Bounds | undefined): Stroke[] {
  if (strokes.every(({ paint }) => isBlank(paint))) return [];
  return strokes.filter(({ curves, paint }, i) =>
    isBlank(paint) && strokes[i - 1]?.paint !== paint && strokes[i + 1]?.paint !== paint &&
    isRectangle(curves, Math.abs(enclosedArea(curves))) && fillsPage(curveBounds(curves), page, 0.01)
  );
}

/** How to read a page-sized rectangle around one shape with nothing in it, going by how they are painted. */
function readPair(around: Shape, within: Shape, layout: Layout): "frame" | "part" | "unclear" {
  const outer = around.paint?.fill ?? "none";
  const inner = within.paint?.fill ?? "none";
  if (around.paint === within.paint || inner === "white") return "part";
  const round = isRound(within, layout);
  if (inner !== "none" && (outer === "none" || outer === "white")) return round ? "unclear" : "frame";
  if (around.paint?.backdrop && inner !== outer) return "frame";
  if (inner !== "none" && inner !== outer) return "unclear";
  if (round) return "part";
  // A line drawing on a plain colour.
  if (inner === "none" && within.paint?.stroked && !around.paint?.stroked) return "unclear";
  return boxArea(shapeBounds(within, layout)) > around.area / 4 ? "unclear" : "part";
}

function readRectangle(
  shapes: readonly Shape[],
  layout: Layout,
  onPage: boolean,
  { inlays }: Reading,
): "frame" | "part" | "unclear" {
  const [around, within, ...rest] = shapes;
  const inside = (shape: Shape, other: Shape): boolean =>
    shape.faces.every((face) => layout.covers[face].includes(other));
  if (within.role || bears(within, inlays) || !inside(within, around)) return "part";
  const rectangleNames = around.names.filter((name) => !within.names.includes(name));
  if (rectangleNames.some((name) => BACKGROUND_NAME.test(name))) return "frame";
  if (rest.length === 0) {
    const unseen = isBlank(around.paint) && !isBlank(within.paint);
    const verdict = onPage || unseen ? readPair(around, within, layout) : "part";
    const suspect = rectangleNames.some((name) => FRAME_NAME.test(name)) || unseen ||
      (isUnfilled(around.paint) && isPaperSized(shapeBounds(around, layout)));
    return verdict === "part" && suspect ? "unclear" : verdict;
  }
  // A hole cannot hold anything, so the shape that holds all the others is the part. But circles within
  // each other are also how a counterbore is drawn.
  if (!rest.every((shape) => shape.faces.some((face) => layout.covers[face].includes(within)))) {
    // On a sheet, a few shapes may as well be views and a title block.
    const suspect = rectangleNames.some((name) => FRAME_NAME.test(name)) ||
      isPaperSized(shapeBounds(around, layout));
    const plain = rest.length <= 2 && !isRound(within, layout);
    return suspect && plain && isUnfilled(around.paint) ? "unclear" : "part";
  }
  const counterbore = rest.length === 1 && isRound(within, layout) && isRound(rest[0], layout);
  return counterbore ? "unclear" : "frame";
}

/** The shapes without the frames that surround the part. */
export function withoutFrames(layout: Layout, page: Bounds | undefined, reading: Reading): readonly Shape[] {
  let { shapes } = layout;
  while (shapes.length > 1) {
    const [around, within] = shapes;
    const bounds = shapeBounds(around, layout);
    if (around.role || bears(around, reading.inlays)) break;
    if (!isRectangle(around.edges.map((i) => layout.curves[i]), around.area)) break;
    const onPage = fillsPage(bounds, page, MARGIN);
    const verdict = readRectangle(shapes, layout, onPage, reading);
    if (verdict === "unclear") {
      throw new InputError(
        `it is unclear whether ${
          describeShape(around, layout)
        } is the part, or a page background or frame around ` +
          `${describeShape(within, layout)}. ${HOW_TO_NAME}`,
      );
    }
    if (verdict === "part") {
      if (onPage && extentOf(shapeBounds(within, layout)) > extentOf(bounds) / 4) {
        reading.log.notice(
          `took ${around.label}, which fills the page, as the part. If it is a background, delete it.`,
        );
      }
      break;
    }
    reading.log.notice(
      `left out ${around.label} as a page background or frame. If it is the part, name it OUTER.`,
    );
    shapes = shapes.slice(1);
  }
  return shapes;
}
