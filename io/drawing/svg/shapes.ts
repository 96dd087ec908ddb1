/** The curves of each SVG shape, in its own coordinates. */
import { InputError } from "../../../solver/errors.ts";
import { ellipseArc, line, linesThrough } from "../../../solver/geometry/affine.ts";
import type { Curve, Point } from "../../../solver/geometry/curve.ts";
import { checkSegments } from "../reader/limits.ts";
import { readPath, type Subpath } from "./path.ts";
import type { Style } from "./style.ts";
import { lengthOf, NUMBER, numberList, type Viewport } from "./values.ts";

export const SHAPE_TAGS: ReadonlySet<string> = new Set([
  "path",
  "rect",
  "circle",
  "ellipse",
  "line",
  "polyline",
  "polygon",
]);

function rectangle(x: number, y: number, width: number, height: number, rx: number, ry: number): Curve[] {
  const corners: Point[] = [[x, y], [x + width, y], [x + width, y + height], [x, y + height]];
  if (rx === 0 || ry === 0) return linesThrough(corners, true);
  const arcs = corners.map(([cornerX, cornerY], i) => {
    const centre: Point = [cornerX + (i % 3 ? -rx : rx), cornerY + (i < 2 ? ry : -ry)];
    return ellipseArc(centre, [rx, 0], [0, ry], (i - 2) * Math.PI / 2, Math.PI / 2);
  });
  return arcs.flatMap((arc, i) => [arc, line(arc.to, arcs[(i + 1) % 4].from)]);
}

/** The numbers that each path command takes for one segment. */
const ARGUMENTS: Readonly<Record<string, number>> = { h: 1, v: 1, m: 2, l: 2, t: 2, s: 4, q: 4, c: 6, a: 7 };
const TOKEN = new RegExp(`${NUMBER.source}|([a-z])`, "gi");

/** Refuses path data or points that hold too many segments, before the far slower work of parsing them. */
function checkLength(data: string): string {
  if (data.length < 1e5) return data;
  let segments = -1;
  let share = 1 / 2;
  for (const [, command] of data.matchAll(TOKEN)) {
    if (command) share = 1 / (ARGUMENTS[command.toLowerCase()] ?? 2);
    if (!command || command === "z" || command === "Z") checkSegments(segments += share, "its data");
  }
  return data;
}

function polyline(text: string, closed: boolean): Subpath[] {
  const numbers = numberList("points", checkLength(text));
  if (numbers.length % 2) throw new InputError(`its points are an odd count of numbers (${numbers.length})`);
  const points = Array.from(
    { length: numbers.length / 2 },
    (_, i): Point => [numbers[2 * i], numbers[2 * i + 1]],
  );
  return points.length < 2 ? [] : [{ curves: linesThrough(points, closed), closed }];
}

/** Nothing, if the shape has no size. */
export function shapeCurves(tag: string, style: Style, viewport: Viewport): Subpath[] {
  const at = (name: string): number => lengthOf(style, name, viewport) ?? 0;
  const size = (name: string, fallback?: string): number => {
    const length = lengthOf(style, name, viewport) ?? (fallback ? at(fallback) : 0);
    if (length < 0) throw new InputError(`its ${name} is negative`);
    return length;
  };
  if (tag === "path") {
    const data = (style("d") ?? "").replace(/^none$|^path\(\s*["']|["']\s*\)$/g, "");
    return readPath(checkLength(data));
  }
  if (tag === "polygon" || tag === "polyline") return polyline(style("points") ?? "", tag === "polygon");
  if (tag === "line") return [{ curves: [line([at("x1"), at("y1")], [at("x2"), at("y2")])], closed: false }];
  const [rx, ry] = tag === "circle" ? [size("r"), size("r")] : [size("rx", "ry"), size("ry", "rx")];
  if (tag === "rect") {
    const width = size("width");
    const height = size("height");
    const curves = rectangle(
      at("x"),
      at("y"),
      width,
      height,
      Math.min(rx, width / 2),
      Math.min(ry, height / 2),
    );
    return width && height ? [{ curves, closed: true }] : [];
  }
  return rx && ry
    ? [{ curves: [ellipseArc([at("cx"), at("cy")], [rx, 0], [0, ry], 0, 2 * Math.PI)], closed: true }]
    : [];
}
