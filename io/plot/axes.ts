/** A frame from (0, 0) to (width, height), with a grid, ticks and the names of its axes. */
import type { Graphic } from "./page.ts";
import { FAINT, layer, MUTED, path, px, rectangle, shorten, type Size, text, textWidth } from "./svg.ts";
import { linearTicks, logTicks, type Range, type Tick } from "./ticks.ts";

export interface Axis {
  readonly title: string;
  /** The values at the left and the right edge, or at the bottom and the top. */
  readonly range: Range;
  readonly log?: boolean;
  /** Takes the place of round numbers. */
  readonly ticks?: readonly Tick[];
}

const TICK_LENGTH = 4;

/** How far along the axis a value lies, from 0 to 1. */
export function fractionAlong({ range: [low, high], log }: Axis, value: number): number {
  return log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

export function widestLabel(ticks: readonly Tick[]): number {
  return ticks.reduce((widest, { label }) => Math.max(widest, textWidth(label)), 0);
}

function roundTicks(axis: Axis, intervals: number): Tick[] {
  return (axis.log ? logTicks : linearTicks)(axis.range, Math.max(3, intervals));
}

/** Ticks for a level axis, as many as their labels leave room for. */
function levelTicks(axis: Axis, width: number): readonly Tick[] {
  const ticks = axis.ticks ??
    roundTicks(axis, width / Math.max(50, widestLabel(roundTicks(axis, width / 50)) + 20));
  const room = widestLabel(ticks) + 8;
  let previous = -Infinity;
  return ticks.filter(({ value }) => {
    const x = width * fractionAlong(axis, value);
    if (x - previous < room) return false;
    previous = x;
    return true;
  });
}

export function drawAxes({ width, height }: Size, x: Axis, y: Axis, spacing = 50): Graphic {
  const across = levelTicks(x, width);
  const up = y.ticks ?? roundTicks(y, height / spacing);
  let grid = "";
  let marks = "";
  let xLabels = "";
  let yLabels = "";
  let right = width;
  for (const { value, label } of across) {
    const at = px(width * fractionAlong(x, value));
    grid += `M${at} 0V${height}`;
    marks += `M${at} ${height}v${TICK_LENGTH}`;
    xLabels += text(at, height + 14, label, { anchor: "middle", colour: MUTED });
    right = Math.max(right, at + textWidth(label) / 2);
  }
  for (const { value, label } of up) {
    const at = px(height * (1 - fractionAlong(y, value)));
    grid += `M0 ${at}H${width}`;
    marks += `M0 ${at}h${-TICK_LENGTH}`;
    yLabels += text(-8, at, label, { anchor: "end", colour: MUTED });
  }
  const titleAt = -widestLabel(up) - (y.title ? 22 : 0);
  const svg = path(grid, { colour: FAINT, width: 0.8 }) +
    path(rectangle(0, 0, width, height) + marks, { colour: "#8c959f" }) +
    layer("x-ticks", xLabels) + layer("y-ticks", yLabels) +
    text(width / 2, height + 33, shorten(x.title, width), { anchor: "middle" }) +
    text(titleAt, height / 2, shorten(y.title, height + 20), { anchor: "middle", upright: true });
  return { svg: layer("axes", svg), left: titleAt - 8, top: -6, right, bottom: height + 41 };
}
