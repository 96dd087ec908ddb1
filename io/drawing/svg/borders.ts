/** SVG centres every stroke on its path, so design tools export an inside or outside border as a second shape. */
import { curveBounds } from "../../../solver/geometry/measure.ts";
import type { Stroke } from "../part/stroke.ts";
import type { SvgDocument, SvgElement } from "./xml.ts";

/** The shape whose border `mask` trims to one side. Figma gives such masks these ids, and puts the shape last. */
export function borderedShape(mask: string | undefined, { byId }: SvgDocument): SvgElement | undefined {
  const id = /^url\(#(path-\d+-(?:inside|outside)-[^)]*)\)$/.exec(mask ?? "")?.[1];
  return id ? byId.get(id)?.children.at(-1) : undefined;
}

/** Whether `border`, drawn `width` wide, runs just inside or just outside the edge of the filled shape. */
export function isBorderOf(filled: Stroke | undefined, border: Stroke, width: number): boolean {
  if (!filled?.closed || !border.closed || border.role !== filled.role) return false;
  if (filled.paint?.stroked || filled.paint?.fill === "none") return false;
  if (!border.paint?.stroked || border.paint.fill !== "none") return false;
  const [shape, line] = [filled, border].map(({ curves }) => curveBounds(curves));
  const insets = [0, 1].flatMap((axis) => [line[0][axis] - shape[0][axis], shape[1][axis] - line[1][axis]]);
  return [width / 2, -width / 2].some((half) => insets.every((inset) => Math.abs(inset - half) < width / 50));
}
