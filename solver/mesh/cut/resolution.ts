/** Whether an element is small enough for one straight cut by each border to follow a region. */
import type { Border } from "./border.ts";
import { curvatureIn, hiddenPlace, type Placement } from "./coverage.ts";
import { edgesOf, type Element, type VertexPair } from "./editable.ts";
import { cross, dot, norm, unit, type Vector3 } from "./vector.ts";
import { faces, wallsAt } from "./walls.ts";

/**
 * At each order, the angle by which a border may turn within an element. A circle then loses θ² / 6 of its area at
 * order 1, and θ⁴ / 960 at order 2. Tetrahedra get more, since their number grows with 1 / θ².
 */
const MOST_ANGLE = { triangles: { 1: 0.15, 2: 0.5 }, tetrahedra: { 1: 0.4, 2: 0.7 } };
/** Over an arc θ, a distance deviates from linear by about θ / 7 of its change across the element. */
const DEVIATION_PER_ANGLE = 1 / 7;
/** Where a border passes a wall closer than ROOM_PER_BEND times its bend, elements span only GRAZING_ANGLE of it. */
const ROOM_PER_BEND = 4;
const GRAZING_ANGLE = 0.12;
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

/** Whether a border bends towards a wall so closely, at one of its edges, that a bent edge would find no room. */
function grazes(border: Border, [a, b]: VertexPair): boolean {
  const { mesh } = border;
  const middle = mesh.along(a, b, 0.5);
  const gradient = border.gradient(middle);
  const bend = Math.abs(border.level(middle) - (border.value(a) + border.value(b)) / 2) / norm(gradient);
  const gap = Math.min(border.distance(a), border.distance(b), border.distanceFrom(middle));
  if (!(gap < ROOM_PER_BEND * bend) || bend < COINCIDENT * border.slack) return false;
  return wallsAt(mesh, [a, b]).some((wall) => faces(border, wall));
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
  // A narrow ring has little room for bent edges, and little area to lose.
  const most = MOST_ANGLE[vertices.length === 4 ? "tetrahedra" : "triangles"][order] /
    (separating.some(isStrip) ? 2 : 1);
  return [...separating, ...hidden].some((border) => {
    const { deviation, spread } = curvatureIn(mesh.shape(vertices), border);
    if (deviation === 0) return false;
    const angle = Math.max(deviation / spread / DEVIATION_PER_ANGLE, angleWithin(element, border));
    const isCurved = angle > most ||
      mesh.original.order === 2 && angle > GRAZING_ANGLE &&
        edgesOf(element).some((edge) => grazes(border, edge));
    return isCurved && !edgesOf(element).some((edge) => border.jumpsOn(...edge));
  });
}
