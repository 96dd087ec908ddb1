/** The facets whose shape an edit must keep, and how a new point is fitted to them and to borders. */
import type { Border } from "./border.ts";
import { edgesOf, type EditableMesh, type Element } from "./editable.ts";
import { type CurvedSimplex, footOn, normalIn, pointIn, SAMPLES } from "./simplex.ts";
import { across, dot, minus, norm, plus, unit, type Vector3 } from "./vector.ts";

/** A facet of the boundary, a marked one, or one between zones. */
export interface Wall {
  readonly vertices: readonly number[];
  /** The walls of one label form one surface. */
  readonly label: string;
}

/** A border, and the value that its function is to take. */
export interface Aim {
  readonly border: Border;
  readonly value: number;
}

/** Two directions whose sine is below this are one: the normals of facets on one smooth surface are. */
const PARALLEL = 0.05;
/** A sine that is round-off. */
const IN_PLANE = 1e-6;
const FITTING_STEPS = 6;

/** The walls that have all of `shared` among their vertices. */
export function wallsAt(mesh: EditableMesh, shared: readonly number[]): Wall[] {
  const elements = [...mesh.star(shared[0])].filter(({ vertices }) =>
    shared.every((v) => vertices.includes(v))
  );
  const walls = elements.filter(({ layer }) => layer.dimension === mesh.original.dimension - 1)
    .map(({ layer, zone, vertices }) => ({ vertices, label: `${layer.kind} ${zone}` }));
  const cells = elements.filter(({ layer }) => layer.kind === "cells");
  return cells.every(({ zone }) => zone === cells[0].zone) ? walls : [...walls, ...zoneWalls(cells)];
}

/** The surface that a wall lies in. Edges that bend within a flat wall leave it flat. */
export function surfaceOf(mesh: EditableMesh, { vertices }: Wall): CurvedSimplex {
  const { corners, bulges } = mesh.shape(vertices);
  const normal = normalIn({ corners }, SAMPLES[vertices.length - 1][0]);
  return bulges?.some((bulge) => Math.abs(dot(bulge, normal)) > IN_PLANE * norm(bulge))
    ? { corners, bulges }
    : { corners };
}

function zoneWalls(cells: readonly Element[]): Wall[] {
  return cells.flatMap((cell) =>
    cells.filter(({ zone }) => zone > cell.zone)
      .map(({ vertices, zone }) => ({
        vertices: vertices.filter((vertex) => cell.vertices.includes(vertex)),
        label: `cells ${cell.zone} ${zone}`,
      }))
      .filter(({ vertices }) => vertices.length === cell.vertices.length - 1)
  );
}

/** One of `facets` for each direction that they face near a point: that in which the point lies deepest. */
function distinctSurfaces(facets: readonly CurvedSimplex[], point: Vector3): CurvedSimplex[] {
  const feet = facets.map((facet) => ({ facet, foot: footOn(facet, point) }))
    .sort((a, b) => Math.min(...b.foot) - Math.min(...a.foot));
  const normals: Vector3[] = [];
  return feet.filter(({ facet, foot }) => {
    const rest = across(normalIn(facet, foot), normals);
    return norm(rest) > PARALLEL && normals.push(unit(rest));
  }).map(({ facet }) => facet);
}

/**
 * Moves a point onto the surfaces of `facets` and, within them, to where each of `aims` is met: Newton's method,
 * one condition at a time, each across the normals of those before it.
 */
export function fit(start: Vector3, facets: readonly CurvedSimplex[], aims: readonly Aim[]): Vector3 {
  const surfaces = distinctSurfaces(facets, start);
  let point = start;
  for (let step = 0; step < FITTING_STEPS; step++) {
    const before = point;
    const axes: Vector3[] = [];
    for (const facet of surfaces) {
      const foot = footOn(facet, point);
      if (facet.bulges) point = pointIn(facet, foot);
      axes.push(unit(across(normalIn(facet, foot), axes)));
    }
    for (const { border, value } of aims) {
      const gradient = border.gradient(point);
      const free = across(gradient, axes);
      if (!(norm(free) > PARALLEL * norm(gradient))) continue;
      point = plus(point, free, (value - border.level(point)) / norm(free) ** 2);
      axes.push(unit(free));
    }
    if (norm(minus(point, before)) === 0) break;
  }
  return point.every(Number.isFinite) ? point : start;
}

/** Whether a wall is within 45° of parallel to a border. */
export function faces(border: Border, { vertices }: Pick<Wall, "vertices">): boolean {
  const shape = border.mesh.shape(vertices);
  const centre = SAMPLES[vertices.length - 1].at(-1)!;
  return Math.abs(dot(normalIn(shape, centre), unit(border.gradient(pointIn(shape, centre))))) > Math.SQRT1_2;
}

/**
 * Whether a wall stands for a piece of the border, as a bore's facets do for "hypot(x, y) <= 5". A sliver of the face
 * beside it runs along the border too, but stands across it.
 */
export function describes(border: Border, wall: Pick<Wall, "vertices">): boolean {
  return edgesOf(wall).every(([a, b]) => border.runsAlong(a, b)) && faces(border, wall);
}

/**
 * Where a vertex at the share `t` of an edge belongs. It lies on the `crossed` border, and keeps to each of
 * `borders` that the edge runs along, which on a curved one takes it a little off the edge.
 */
export function placeOnEdge(
  mesh: EditableMesh,
  [a, b]: readonly [number, number],
  t: number,
  borders: readonly Border[],
  crossed?: Border,
): Vector3 {
  const point = mesh.along(a, b, t);
  const aims = borders.flatMap((border): Aim[] => {
    const value = (1 - t) * border.value(a) + t * border.value(b);
    if (border.separates([a, b]) || value * border.level(point) > 0) return [];
    return border.runsAlong(a, b) ? [{ border, value }] : [];
  });
  if (aims.every(({ border }) => border.level(point) === 0) || mesh.trueEdge(a, b)) return point;
  const walls = wallsAt(mesh, [a, b]).filter((wall) => !aims.some(({ border }) => describes(border, wall)));
  const facets = walls.map((wall) => surfaceOf(mesh, wall));
  return fit(point, facets, crossed ? [...aims, { border: crossed, value: 0 }] : aims);
}
