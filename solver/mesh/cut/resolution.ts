/** Whether an element is small enough for one straight cut by each border to follow a region. */
import type { Border } from "./border.ts";
import { curvatureIn, hiddenPlace, type Placement } from "./coverage.ts";
import { edgesOf, type Element } from "./editable.ts";
import { cross, dot, norm, unit, type Vector3 } from "./vector.ts";

/**
 * At each order, the angle by which a border may turn within an element. A circle then loses θ² / 6 of its area at
 * order 1, and θ⁴ / 960 at order 2. Tetrahedra get more, since their number grows with 1 / θ².
 */
const MOST_ANGLE = { triangles: { 1: 0.15, 2: 0.5 }, tetrahedra: { 1: 0.4, 2: 0.7 } };
/** Over an arc θ, a distance deviates from linear by about θ / 7 of its change across the element. */
const DEVIATION_PER_ANGLE = 1 / 7;
/** Borders face each other if the sine between them is below this. */
const PARALLEL = 0.05;
/** Borders closer than this many times the slack are one, or a band that stands for one. */
const COINCIDENT = 10;

/** Whether two borders are the opposite sides of a strip, near a point. */
function formStrip(first: Border, second: Border, point: Vector3): boolean {
  const [u, v] = [first.gradient(point), second.gradient(point)];
  if (norm(cross(unit(u), unit(v))) > PARALLEL) return false;
  const width = Math.abs(first.level(point) / norm(u) - Math.sign(dot(u, v)) * second.level(point) / norm(v));
  return width > COINCIDENT * first.slack;
}

/** The largest angle between a border's normals where it crosses an element's edges. */
function angleWithin(element: Element, border: Border): number {
  const normals = edgesOf(element).filter((edge) => border.separates(edge))
    .map((edge) => unit(border.gradient(border.mesh.along(...edge, border.crossing(...edge)))));
  return Math.acos(Math.min(1, ...normals.flatMap((a) => normals.map((b) => dot(a, b)))));
}

/** With `hiddenToo`, so is any element that a border enters without parting its vertices. */
export function isTooCoarse(
  { mesh, borders }: Placement,
  element: Element,
  order: 1 | 2,
  hiddenToo: boolean,
): boolean {
  const { vertices } = element;
  const separating = borders.filter((border) => border.separates(vertices));
  const hidden = borders.filter((border) =>
    !separating.includes(border) && hiddenPlace(mesh, element, border)
  );
  if (hiddenToo && hidden.length > 0) return true;
  // The end of a strip, or a whole small box: cuts across the element would be needles.
  const point = mesh.point(vertices[0]);
  const isStrip = (first: Border, k: number): boolean =>
    separating.slice(k + 1).some((second) => formStrip(first, second, point));
  if (separating.length > 2 * (vertices.length - 2) && vertices.length > 2 && separating.some(isStrip)) {
    return true;
  }
  const most = MOST_ANGLE[vertices.length === 4 ? "tetrahedra" : "triangles"][order];
  return [...separating, ...hidden].some((border) => {
    const { deviation, spread } = curvatureIn(mesh.shape(vertices), border);
    if (deviation === 0) return false;
    const isCurved = deviation > DEVIATION_PER_ANGLE * most * spread || angleWithin(element, border) > most;
    return isCurved && !edgesOf(element).some((edge) => border.jumpsOn(...edge));
  });
}
