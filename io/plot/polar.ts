/** A quantity by direction in the plane, such as Young's modulus of a microstructure. */
import type { Point } from "../../solver/geometry/curve.ts";
import { formatNumber } from "../../solver/wording.ts";
import { drawPage } from "./page.ts";
import { categoryColour, circle, fromHex, layer, MUTED, path, polyline, text, toHex } from "./svg.ts";
import { isUniform, rangeOf, roundUp, ticksEvery } from "./ticks.ts";

export interface PolarPlot {
  readonly title: string;
  /** What the radius stands for. */
  readonly label: string;
  /** At equal angles from 0 to 2π, anticlockwise from the x axis. The last may be at 2π or a step short. */
  readonly radii: readonly number[];
}

const RADIUS = 220;
const SPOKES = 12;

function at(radius: number, angle: number): Point {
  return [radius * Math.cos(angle), -radius * Math.sin(angle)];
}

/** The plot as an SVG document. */
export function drawPolar({ title, label, radii }: PolarPlot): string {
  const [least, most] = rangeOf(radii);
  const reach = most > 0 ? most : 1;
  const repeats = radii.length > 1 && Math.abs(radii[0] - radii.at(-1)!) <= 1e-9 * reach;
  const around = repeats ? radii.slice(0, -1) : radii;
  const step = roundUp(reach / 6);
  const limit = step * Math.ceil(reach / step - 1e-6);
  const scale = RADIUS / limit;
  let grid = "";
  let angles = "";
  let ticks = "";
  for (let spoke = 0; spoke < SPOKES; spoke++) {
    const angle = 2 * Math.PI * spoke / SPOKES;
    grid += polyline([[0, 0], at(RADIUS, angle)]);
    angles += text(...at(RADIUS + 19, angle), `${360 * spoke / SPOKES}°`, {
      anchor: "middle",
      colour: MUTED,
    });
  }
  for (const tick of ticksEvery([step, limit], step)) {
    grid += circle([0, 0], scale * tick.value);
    ticks += text(4, 9 - scale * tick.value, tick.label);
  }
  const points = around.map((radius, i) => at(scale * Math.max(0, radius), 2 * Math.PI * i / around.length))
    .filter((point) => point.every(Number.isFinite));
  const colour = categoryColour(0);
  const stroke = { colour, width: 1.8, fill: toHex(fromHex(colour, 0.87)) };
  const svg = layer("curve", points.length > 0 ? path(`${polyline(points)}z`, stroke) : "") +
    path(grid, { colour: MUTED, width: 0.6, opacity: 0.4 }) + angles + layer("radius-ticks", ticks);
  // Symmetry repeats an extreme up to round-off; name the first direction that has it.
  const describe = (value: number): string => {
    const index = around.findIndex((radius) => Math.abs(radius - value) <= 1e-9 * reach);
    return `${formatNumber(value)} at ${formatNumber(360 * index / around.length)}°`;
  };
  const summary = isUniform([least, most])
    ? `${formatNumber(most)} in every direction`
    : `greatest ${describe(most)}, least ${describe(least)}`;
  const half = RADIUS + 40;
  return drawPage({
    title,
    subtitle: `${label}: ${summary}`,
    drawing: { svg, left: -half, top: 10 - half, right: half, bottom: half - 10 },
  });
}
