/** Line charts, one panel to a quantity: for probes along a line, sweeps and benchmarks. */
import type { Point } from "../../solver/geometry/curve.ts";
import { type Axis, drawAxes, fractionAlong } from "./axes.ts";
import { simplify } from "./lines.ts";
import { drawLegend, drawPage, type Graphic, type LegendEntry, moved, overlay } from "./page.ts";
import {
  CATEGORY_COUNT,
  categoryColour,
  circle,
  layer,
  MUTED,
  path,
  polyline,
  rectangle,
  shorten,
  type Size,
  text,
} from "./svg.ts";
import { isUniform, type Range, rangeOf } from "./ticks.ts";

export interface Series {
  readonly label: string;
  /** A point that is not finite, or not positive on a logarithmic axis, leaves a gap. */
  readonly x: readonly number[];
  readonly y: readonly number[];
}

export interface Panel {
  readonly yLabel: string;
  readonly series: readonly Series[];
}

export interface Chart {
  readonly title: string;
  readonly xLabel: string;
  /** They share the x axis, and a label has the same colour in each. */
  readonly panels: readonly Panel[];
  readonly logX?: boolean;
  readonly logY?: boolean;
  /** The names of categories at x = 0, 1, … */
  readonly xTickLabels?: readonly string[];
}

/** A panel's size in a chart of one, two and three columns. */
const PANEL_SIZES: readonly Size[] = [
  { width: 680, height: 240 },
  { width: 390, height: 220 },
  { width: 290, height: 180 },
];
const SINGLE_PANEL: Size = { width: 680, height: 400 };
const GAP = 18;
/** A series has a marker on each point if it has no more than these. */
const MOST_MARKERS = 30;

const DASHES = [undefined, "6 4", "1 4", "9 4 1 4"];
const MARKERS: readonly ((at: Point) => string)[] = [
  (at) => circle(at, 2.7),
  ([x, y]) => rectangle(x - 2.4, y - 2.4, 4.8, 4.8),
  ([x, y]) => `${polyline([[x, y - 3.4], [x + 3.1, y + 2.2], [x - 3.1, y + 2.2]])}z`,
  ([x, y]) => `${polyline([[x, y - 3.4], [x + 3.4, y], [x, y + 3.4], [x - 3.4, y]])}z`,
];

/** A range with a little room around the values, and a width even where they are all the same. */
function rangeAround(values: readonly number[], log: boolean, margin: number): Range {
  if (log) {
    const [low, high] = rangeOf(values.filter((value) => value > 0));
    if (high === 0) return [1, 10];
    const room = isUniform([low, high]) ? 2 : (high / low) ** margin;
    return [low / room, high * room];
  }
  const [low, high] = rangeOf(values);
  const room = isUniform([low, high]) ? Math.abs(low) / 10 || 1 : margin * (high - low);
  return [low - room, high + room];
}

function sharedAxis({ xLabel: title, panels, logX = false, xTickLabels }: Chart, width: number): Axis {
  if (xTickLabels?.length) {
    const room = Math.max(70, width / xTickLabels.length - 22);
    const ticks = xTickLabels.map((label, value) => ({ value, label: shorten(label, room) }));
    return { title, range: [-0.5, ticks.length - 0.5], ticks };
  }
  const values = panels.flatMap(({ series }) => series.flatMap(({ x }) => x));
  return { title, range: rangeAround(values, logX, 0.03), log: logX };
}

/** The series on the page, as runs of points without a gap. */
function runsOf(series: Series, { width, height }: Size, x: Axis, y: Axis): Point[][] {
  const runs: Point[][] = [[]];
  series.x.forEach((value, i) => {
    const point: Point = [width * fractionAlong(x, value), height * (1 - fractionAlong(y, series.y[i]))];
    if (point.every(Number.isFinite)) runs.at(-1)!.push(point);
    else runs.push([]);
  });
  return runs.filter((run) => run.length > 0);
}

function drawSeries(runs: readonly Point[][], marked: readonly Point[], style: number): string {
  const colour = categoryColour(style);
  const dashes = DASHES[Math.floor(style / CATEGORY_COUNT) % DASHES.length];
  return path(runs.map((run) => polyline(simplify(run))).join(""), { colour, width: 1.6, dashes }) +
    path(marked.map(MARKERS[style % MARKERS.length]).join(""), { colour, fill: dashes ? "#fff" : colour });
}

function legendOf(series: readonly Series[], styles: readonly string[]): LegendEntry[] {
  return series.filter(({ label }) => label).map(({ label, x }) => ({
    sample: drawSeries(
      [[[-12, 0], [12, 0]]],
      x.length <= MOST_MARKERS ? [[0, 0]] : [],
      styles.indexOf(label),
    ),
    text: label,
  }));
}

function drawPanel(panel: Panel, size: Size, x: Axis, log: boolean, styles: readonly string[]): Graphic {
  const y = { title: "", range: rangeAround(panel.series.flatMap(({ y }) => y), log, 0.06), log };
  const lines = panel.series.map((series) => {
    const runs = runsOf(series, size, x, y);
    // A point between two gaps has no line to show it.
    const marked = series.x.length <= MOST_MARKERS ? runs : runs.filter((run) => run.length === 1);
    return layer("series", drawSeries(runs, marked.flat(), styles.indexOf(series.label)));
  }).join("");
  const axes = drawAxes(size, x, y, 26);
  // The quantity's name is written level, above the panel, where a long one has room.
  const svg = axes.svg + text(0, -12, shorten(panel.yLabel, size.width, 13), { bold: true }) +
    (lines || text(size.width / 2, size.height / 2, "no values", { anchor: "middle", colour: MUTED }));
  return { ...axes, svg, top: -22 };
}

/** Rows of drawings, the origins of each column in line. */
function arrange(drawings: readonly Graphic[], columns: number): Graphic {
  const { left, right } = overlay(drawings);
  const rows: Graphic[] = [];
  for (let first = 0; first < drawings.length; first += columns) {
    const pitch = Math.ceil(right - left + GAP);
    const row = overlay(drawings.slice(first, first + columns).map((each, i) => moved(each, i * pitch, 0)));
    rows.push(moved(row, 0, Math.ceil((rows.at(-1)?.bottom ?? 0) + GAP / 2 - row.top)));
  }
  return overlay(rows);
}

/** The chart as an SVG document. */
export function drawChart(chart: Chart): string {
  const panels = chart.panels.length > 0 ? chart.panels : [{ yLabel: "", series: [] }];
  const columns = panels.length <= 3 ? 1 : panels.length <= 8 ? 2 : 3;
  const size = panels.length === 1 ? SINGLE_PANEL : PANEL_SIZES[columns - 1];
  const x = sharedAxis(chart, size.width);
  const labels = panels.map(({ series }) => series.map(({ label }) => label));
  const oneLegend = labels.every((list) => list.join("\n") === labels[0].join("\n"));
  // Colours start afresh in each panel when no label is in two of them.
  const everyLabel = [...new Set(labels.flat())];
  const disjoint = everyLabel.length === labels.flat().length;
  const drawings = panels.map((panel, i) => {
    const styles = disjoint ? labels[i] : everyLabel;
    const drawing = drawPanel(panel, size, x, chart.logY ?? false, styles);
    if (oneLegend || labels[i].length === 1 && panel.yLabel.startsWith(labels[i][0])) return drawing;
    return overlay([
      drawing,
      moved(drawLegend(legendOf(panel.series, styles), size.width), 0, drawing.bottom),
    ]);
  });
  const legends = oneLegend ? [legendOf(panels[0].series, everyLabel)] : [];
  return drawPage({ title: chart.title, drawing: arrange(drawings, columns), legends });
}
