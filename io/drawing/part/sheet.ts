/** Recognises a drawing sheet: a frame with a title block in a corner. */
import { InputError } from "../../../solver/errors.ts";
import { type Bounds, extentOf } from "../../../solver/geometry/bounds.ts";
import { curveBounds } from "../../../solver/geometry/measure.ts";
import { formatNumber, formatPoint } from "../../../solver/wording.ts";
import { FRAME_NAME, isPaperSized, isUnfilled } from "./page.ts";
import { axisOf, findFrames, findTables, joinRules, type RuledTable } from "./ruling.ts";
import { bears, HOW_TO_NAME, type Stroke } from "./stroke.ts";

/** Rules this share of the sheet apart are one: a fifth of a millimetre on A3. */
const SNAP = 5e-4;
/** How far a table may stand off the frame's corner, as a share of the sheet. An empty box must be nearer. */
const TABLE_GAP = 0.1;
const BOX_GAP = 0.04;
/** Zone letters and trimming marks outside the frame are smaller than this share of the sheet. */
const LETTER = 0.04;

export interface Sheet {
  /** The strokes that are not frame, margin or table. */
  readonly content: readonly Stroke[];
  readonly notice: string;
}

function within([low, high]: Bounds, [least, most]: Bounds, slack: number): boolean {
  return [0, 1].every((axis) => low[axis] >= least[axis] - slack && high[axis] <= most[axis] + slack);
}

function sizeOf([low, high]: Bounds): number[] {
  return high.map((x, axis) => x - low[axis]);
}

function describe(bounds: Bounds): string {
  const centre = bounds[0].map((x, axis) => (x + bounds[1][axis]) / 2);
  return `${sizeOf(bounds).map((x) => formatNumber(x)).join(" × ")}, centred at ${formatPoint(centre, 4)}`;
}

/** How far a table stands off the frame's lower right corner, or off the nearest of the four. */
function cornerGap([least, most]: Bounds, [low, high]: Bounds, anyCorner: boolean): number {
  const right = high[0] - most[0];
  const below = least[1] - low[1];
  return anyCorner
    ? Math.max(Math.min(right, least[0] - low[0]), Math.min(below, high[1] - most[1]))
    : Math.max(right, below);
}

function isTitleBlock({ bounds, divided }: RuledTable, frame: Bounds, onPaper: boolean): boolean {
  const [width, height] = sizeOf(bounds).map((size, axis) => size / sizeOf(frame)[axis]);
  const fits = (long: number, short: number): boolean => long >= 0.15 && short > 0.02 && short <= 0.35;
  const gap = cornerGap(bounds, frame, divided || onPaper) / extentOf(frame);
  if (divided) return gap <= TABLE_GAP && (fits(width, height) || fits(height, width));
  // One line right across a plate is more likely a bend.
  return gap <= BOX_GAP && fits(width, height) && width < 0.99 && sizeOf(bounds)[0] > sizeOf(bounds)[1];
}

function isRound({ curves, closed }: Stroke): boolean {
  return closed && curves.every(({ kind }) => kind !== "line");
}

/** Whether the strokes look like one outline with a hole in it. Holes of a plate cannot lie so. */
function hasHole(strokes: readonly Stroke[], tolerance: number): boolean {
  const whole = curveBounds(strokes.flatMap(({ curves }) => curves));
  const { rim = [], inner = [] } = Object.groupBy(
    strokes,
    ({ curves }) => within(curveBounds(curves), whole, -tolerance) ? "inner" : "rim",
  );
  const counterbore = strokes.length === 2 && strokes.every(isRound);
  return !counterbore && inner.some(({ closed }) => closed) &&
    (rim.length === 1 || rim.every(({ closed }) => !closed));
}

interface Candidate {
  readonly frames: readonly Bounds[];
  /** The one that the title block stands in. */
  readonly frame: Bounds;
  readonly block: RuledTable;
  readonly furniture: readonly Stroke[];
  readonly content: readonly Stroke[];
}

function judge(
  { frames, frame, block, furniture, content }: Candidate,
  tolerance: number,
): "sheet" | "plate" | "unclear" {
  const namesFrame = (name: string): boolean => FRAME_NAME.test(name) && !content[0].names.includes(name);
  const onPaper = frames.some(isPaperSized);
  if (furniture.some(({ names }) => names.some(namesFrame)) || hasHole(content, tolerance)) return "sheet";
  if (block.divided) return onPaper || !content.every(isRound) ? "sheet" : "unclear";
  if (onPaper || !within(block.bounds, frame, -tolerance)) return "unclear";
  const filled = furniture.some(({ closed, curves, paint }) =>
    closed && within(frame, curveBounds(curves), tolerance) && !isUnfilled(paint)
  );
  return filled || content.filter(({ closed }) => closed).length > 1 ? "plate" : "unclear";
}

/**
 * The sheet that the strokes form, if they form one. Throws an InputError if it could as well be a plate with
 * a window in its corner. Strokes that the model or a role names are never part of a sheet.
 */
export function findSheet(strokes: readonly Stroke[], wanted: ReadonlySet<string>): Sheet | undefined {
  const free = strokes.filter((stroke) => !stroke.role && !bears(stroke, wanted));
  const whole = curveBounds(strokes.flatMap(({ curves }) => curves));
  const tolerance = SNAP * extentOf(whole);
  const ruled = free.filter(({ curves }) =>
    curves.every((curve) => axisOf(curve, tolerance / 10) !== undefined)
  );
  const rules = joinRules(ruled.flatMap(({ curves }) => curves), tolerance / 10);
  const frames = findFrames(rules, whole, tolerance);
  const onPaper = frames.some(isPaperSized);
  for (const frame of frames.toReversed()) {
    const tables = findTables(rules, frame, tolerance);
    const [block] = tables.filter((table) => isTitleBlock(table, frame, onPaper))
      .sort((a, b) => cornerGap(a.bounds, frame, false) - cornerGap(b.bounds, frame, false));
    if (!block) continue;
    // Parts lists and revision tables stand against the frame.
    const blocks = tables.filter((table) =>
      table === block || (isTitleBlock(table, frame, true) && !within(table.bounds, frame, -tolerance))
    );
    const isRuled = new Set(ruled);
    const letter = LETTER * extentOf(frame);
    const furniture = free.filter((stroke) => {
      const box = curveBounds(stroke.curves);
      if (blocks.some(({ bounds }) => within(box, bounds, tolerance))) return true;
      return !within(box, frame, -tolerance) &&
        (extentOf(box) < letter || (isRuled.has(stroke) && within(box, frames[0], letter)));
    });
    const content = [...new Set(strokes).difference(new Set(furniture))];
    if (content.length === 0) continue;
    const verdict = judge({ frames, frame, block, furniture, content }, tolerance);
    const found = `the frame (${describe(frame)}) and its title block (${describe(block.bounds)})`;
    if (verdict === "sheet") {
      return { content, notice: `left out ${found}. If the frame is the part, name it OUTER.` };
    }
    if (verdict === "plate") continue;
    throw new InputError(
      `it is unclear whether the outermost rectangle is the part, or the drawing is a sheet with ${found}. ` +
        HOW_TO_NAME,
    );
  }
  return undefined;
}
