/** The survey of a drawing. */
import type { Drawing } from "../../io/drawing/part/stroke.ts";
import { withDrawing } from "../../io/drawing/read_drawing.ts";
import { describeCandidate, type SheetSurvey, surveySheet } from "../../io/drawing/sheet/candidates.ts";
import { starterModel, type StarterPart } from "../../io/model/starter.ts";
import { drawPreview, drawSheetPreview } from "../../io/plot/preview.ts";
import type { Line } from "../../io/results/layout.ts";
import { InputError } from "../../solver/errors.ts";
import { extentOf } from "../../solver/geometry/bounds.ts";
import { curveBounds, holeCount, outlineArea, outlineBounds } from "../../solver/geometry/measure.ts";
import type { Outline } from "../../solver/geometry/outline.ts";
import type { Log } from "../../solver/log.ts";
import { describeBounds } from "../../solver/mesh/selection/scene.ts";
import { counted, formatNumber, formatPoint } from "../../solver/wording.ts";
import type { DrawingGeometry } from "../../study/geometry.ts";
import { defaultSize } from "../../study/drawing_mesher.ts";
import type { MesherOptions } from "../../study/mesh_request.ts";
import { type Taken, takePart } from "./drawing_choice.ts";
import { likelyScale, reportUnit, statedScale } from "./drawing_units.ts";
import type { FailedSurvey, Survey } from "./survey.ts";
import { trialLoad } from "./trial_load.ts";

/** A part with more edges than this would take over a few seconds to solve on trial. */
const MOST_TRIAL_EDGES = 3000;

/** 0 if a good part of that end of a drawing is one upright line. Any other end is cut wherever a box ends. */
function flatReach(outline: Outline, end: 0 | 1): number {
  const bounds = outlineBounds(outline);
  const [width, height] = bounds[1].map((x, axis) => x - bounds[0][axis]);
  const isFlat = outline.edges.some(({ curve: { kind, from, to } }) =>
    kind === "line" && from[0] === bounds[end][0] && to[0] === from[0] &&
    Math.abs(to[1] - from[1]) > height / 5
  );
  return isFlat ? 0 : width / 100;
}

interface Reading {
  readonly sheet: SheetSurvey;
  readonly scale: number;
  readonly taken: Taken | InputError;
}

/** `number` counts from 1. The likeliest part decides the unit, so that all parts of a sheet have the same. */
export function readPart(drawing: Drawing, number: number | undefined, isSvg: boolean, log: Log): Reading {
  const stated = statedScale(drawing.millimetres);
  const asStated = surveySheet(drawing, { scale: stated });
  const [likeliest] = asStated.candidates;
  const size = likeliest && extentOf(likeliest.bounds) / stated;
  const scale = likeliest ? likelyScale(drawing.millimetres, size) : stated;
  const sheet = scale === stated ? asStated : surveySheet(drawing, { scale });
  const { length } = sheet.candidates;
  if (number !== undefined && number > length && length > 0) {
    throw new InputError(`--part must be at most ${length}, not ${number}. Leave it out to see the parts.`);
  }
  const taken = takePart(drawing, scale, sheet, number === undefined ? undefined : number - 1, log);
  const isDrawn = sheet.strokes.some(({ curves }) => extentOf(curveBounds(curves)) > 0);
  if (taken instanceof InputError && (drawing.isSinglePart || !isDrawn)) throw taken;
  if (likeliest && !(taken instanceof InputError)) reportUnit(drawing.millimetres, scale, size, isSvg, log);
  return { sheet, scale, taken };
}

function listParts({ candidates }: SheetSurvey, taken: number): Line[] {
  return candidates.map((candidate, i): Line => [
    String(i + 1),
    `${describeCandidate(candidate)}, area ${formatNumber(candidate.area, 6)}, at ${
      formatPoint(candidate.choice.part[0])
    }${i === taken ? "  (taken)" : ""}`,
  ]);
}

function listNames({ edges }: Outline): Line[] {
  const curves = Map.groupBy(
    edges.flatMap(({ curve, names }) => names.map((name) => ({ name, curve }))),
    ({ name }) => name,
  );
  return [...curves].map((
    [name, named],
  ) => [name, describeBounds(curveBounds(named.map(({ curve }) => curve)))]);
}

export async function surveyDrawing(
  geometry: DrawingGeometry,
  context: MesherOptions,
  number?: number,
): Promise<Survey | FailedSurvey> {
  const { title, isSvg, files = [] } = geometry;
  const { sheet, scale, taken } = await withDrawing(
    files,
    context.log,
    (drawing, log) => readPart(drawing, number, isSvg, log),
  );
  if (taken instanceof InputError) {
    return {
      preview: drawSheetPreview(sheet, title),
      refusal: new InputError(`${files[0].name}: ${taken.message}`),
    };
  }
  const { outline, index, choice } = taken;
  const bounds = outlineBounds(outline);
  const part: StarterPart = {
    bounds,
    size: defaultSize(outline),
    reach: [flatReach(outline, 0), flatReach(outline, 1)],
    scale,
    choice,
  };
  const load = outline.edges.length <= MOST_TRIAL_EDGES
    ? await trialLoad(part, { ...geometry, outline: () => outline }, context)
    : undefined;
  return {
    bounds,
    facts: [[
      "Area",
      `${formatNumber(outlineArea(outline), 6)}, with ${counted(holeCount(outline), "hole")}`,
    ]],
    names: listNames(outline),
    parts: choice && sheet.candidates.length > 1 ? listParts(sheet, index) : undefined,
    choice,
    preview: drawPreview(outline, title, choice && { ...sheet, chosen: index }),
    model: starterModel({ ...part, size: context.size ?? part.size, load }),
  };
}
