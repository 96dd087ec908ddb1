/** Which colour stands for which value, and the bar that says so. */
import { formatNumber } from "../../solver/wording.ts";
import { widestLabel } from "./axes.ts";
import { colourAt, type ColourMap, type Rgb } from "./colour_map.ts";
import type { Graphic } from "./page.ts";
import { embedImage, type Palette, TRANSPARENT } from "./png.ts";
import type { Levels } from "./raster.ts";
import { layer, MUTED, path, px, rectangle, shorten, text, textWidth, toHex } from "./svg.ts";
import { isUniform, type Range, roundUp, ticksEvery } from "./ticks.ts";

export interface ColourScale {
  /** The values at the ends of the bar; the same twice for a uniform field. */
  readonly range: Range;
  /** The least and the greatest value of the field. */
  readonly extremes: Range;
  /** Nothing, the colour below the range, the map's colours, and the colour above the range. */
  readonly palette: Palette;
  readonly levels: Levels;
}

const BELOW = 1;
const FIRST = 2;
/** What is left of a palette's 256 entries. */
const MOST_COLOURS = 253;
const BAR_WIDTH = 18;
const POINT_HEIGHT = 14;
/** The least distance between two labels, in pixels. */
const LABEL_HEIGHT = 14;

const BELOW_CHOICES: readonly Rgb[] = [[190, 190, 190], [70, 70, 70], [0, 200, 255]];
const ABOVE_CHOICES: readonly Rgb[] = [[255, 0, 255], [255, 40, 0], [0, 220, 0]];

/** The first choice that cannot be taken for a colour of the map, or else the one that differs most. */
function standingOut(choices: readonly Rgb[], colours: readonly Rgb[]): Rgb {
  const gaps = choices.map(([r, g, b]) =>
    Math.min(80, ...colours.map((other) => Math.hypot(r - other[0], g - other[1], b - other[2])))
  );
  return choices[gaps.indexOf(Math.max(...gaps))];
}

/** Spreads a map over `wanted`, or over the field's extremes. Differences below `noise` count as none. */
export function colourScale(map: ColourMap, extremes: Range, wanted?: Range, noise = 0): ColourScale {
  const count = Math.min(MOST_COLOURS, map.colours.length);
  const colours = Array.from({ length: count }, (_, i) => colourAt(map, (i + 0.5) / count));
  const palette = [
    TRANSPARENT,
    standingOut(BELOW_CHOICES, colours),
    ...colours,
    standingOut(ABOVE_CHOICES, colours),
  ];
  const given = wanted !== undefined && wanted[0] < wanted[1];
  const [low, high] = given ? wanted : extremes;
  if (!given && (isUniform(extremes) || high - low <= noise)) {
    const value = Math.abs(low + high) <= 2 * noise ? 0 : (low + high) / 2;
    const index = FIRST + (count >> 1);
    const levels = { origin: value, gain: 0, base: index, least: index, most: index };
    return { range: [value, value], extremes, palette, levels };
  }
  // A field that only touches an end of the range, or bulges past it between nodes, has not left it.
  const slack = 1e-6 * (high - low);
  const least = extremes[0] < low - slack ? BELOW : FIRST;
  const most = FIRST + count - (extremes[1] > high + slack ? 0 : 1);
  const levels = { origin: low - slack, gain: count / (high - low + 2 * slack), base: FIRST, least, most };
  return { range: [low, high], extremes, palette, levels };
}

export function isFlat({ range }: ColourScale): boolean {
  return range[0] === range[1];
}

function tickStep({ range }: ColourScale, height: number): number {
  return roundUp((range[1] - range[0]) / Math.min(12, height / 24));
}

/** Values for iso-lines: the ticks of a bar of this height, and where those are few, values between them. */
export function isoLevels(scale: ColourScale, height: number): number[] {
  if (isFlat(scale)) return [];
  const [low, high] = scale.range;
  const step = tickStep(scale, height);
  const slack = 1e-4 * (high - low);
  const parts = (high - low) / step >= 9 ? 1 : step.toExponential().startsWith("5") ? 5 : 2;
  // A line at an extreme would trace the noise on a boundary or in a region held at that value.
  return ticksEvery(scale.range, step / parts).map(({ value }) => value)
    .filter((value) => value > scale.extremes[0] + slack && value < scale.extremes[1] - slack);
}

/** A value to four significant digits, or as many more as set it apart from the rest of the field. */
export function formatValue({ extremes: [low, high] }: ColourScale, value: number): string {
  const hidden = isUniform([low, high]) ? 0 : Math.floor(Math.log10(Math.abs(value) / (high - low)));
  return formatNumber(Math.abs(value) < 1e-9 * (high - low) ? 0 : value, 4 + Math.max(0, hidden));
}

function drawUniformBar(scale: ColourScale, title: string): Graphic {
  const [r, g, b] = scale.palette[scale.levels.base];
  const label = formatNumber(scale.range[0], 5);
  const svg = path(rectangle(0, 0, BAR_WIDTH, 40), { colour: MUTED, fill: toHex([r, g, b]) }) +
    text(BAR_WIDTH + 8, 11, shorten(`${label} ${title}`.trim(), 160), { bold: true }) +
    text(BAR_WIDTH + 8, 29, "uniform");
  const right = BAR_WIDTH + 8 + Math.min(175, 1.08 * Math.max(48, textWidth(`${label} ${title}`)));
  return { svg: layer("colour-bar", svg), left: 0, top: 0, right, bottom: 40 };
}

/** A point on the bar's end at `y`, in the colour of the values beyond it. */
function drawPoint(y: number, height: number, [r, g, b]: readonly number[]): string {
  return path(`M0 ${y}h${BAR_WIDTH}l${-BAR_WIDTH / 2} ${height}z`, { colour: MUTED, fill: toHex([r, g, b]) });
}

/** An upright bar from (0, 0) down to `height`, with the field's extremes above and below it. */
export function drawColourBar(scale: ColourScale, height: number, unit = ""): Graphic {
  if (isFlat(scale)) return drawUniformBar(scale, unit);
  const { range: [low, high], palette, levels, extremes } = scale;
  const count = palette.length - 3;
  const rows = 2 * height;
  const columns = 2 * BAR_WIDTH;
  const pixels = new Uint8Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    pixels.fill(FIRST + Math.floor(count * (1 - (row + 0.5) / rows)), row * columns, (row + 1) * columns);
  }
  const ticks = ticksEvery(scale.range, tickStep(scale, height));
  let marks = "";
  let labels = "";
  for (const { value, label } of ticks) {
    const y = px(height * (high - value) / (high - low));
    marks += `M${BAR_WIDTH} ${y}h4`;
    labels += text(BAR_WIDTH + 8, y, label);
  }
  const above = levels.most === FIRST + count;
  const below = levels.least === BELOW;
  const top = -LABEL_HEIGHT - (above ? POINT_HEIGHT - 4 : 2);
  const bottom = height + LABEL_HEIGHT + (below ? POINT_HEIGHT - 4 : 2);
  const [least, greatest] = extremes.map((value, i) => `${i ? "max" : "min"} ${formatValue(scale, value)}`);
  const heading = shorten(unit, 120);
  const svg = embedImage(pixels, columns, palette, { width: BAR_WIDTH, height }) +
    path(rectangle(0, 0, BAR_WIDTH, height) + marks, { colour: MUTED }) +
    (above ? drawPoint(0, -POINT_HEIGHT, palette[FIRST + count]) : "") +
    (below ? drawPoint(height, POINT_HEIGHT, palette[BELOW]) : "") +
    layer("bar-ticks", labels) + text(0, top, greatest, { colour: MUTED }) +
    text(0, bottom, least, { colour: MUTED }) + (heading && text(0, top - 17, heading, { bold: true }));
  const right = Math.max(
    BAR_WIDTH + 8 + widestLabel(ticks),
    ...[least, greatest, heading].map((line) => 1.08 * textWidth(line)),
  );
  return { svg: layer("colour-bar", svg), left: 0, top: top - (heading ? 24 : 7), right, bottom: bottom + 7 };
}
