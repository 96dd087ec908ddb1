/** The membrane and bending stress along a line through a wall: the linear distribution with the same force and moment. */
import { dot } from "../dense.ts";
import { Extrapolation } from "../fem/extrapolation.ts";
import { meshNodeOf } from "../fem/recovery_nodes.ts";
import type { CellStresses } from "../fem/stress.ts";
import { locate, type Location } from "../mesh/locate.ts";
import { centreOf, type Mesh, nodePoint } from "../mesh/mesh.ts";
import type { Surface } from "../mesh/surface.ts";
import { type Fields, fieldsFrom } from "../physics/fields.ts";
import type { Landscape } from "./landscape.ts";
import type { Survey } from "./peaks.ts";
import { interpolateAt, type PlacedProbe } from "./probes.ts";

/** Each field has one value. */
export interface Linearized {
  /** The length of the line that lies in the part. */
  readonly thickness: number;
  readonly membrane: Fields;
  /** Where the line enters the part. Where it leaves, it is the opposite. */
  readonly bending: Fields;
  /** Of their sum, at whichever end it is greater. */
  readonly combined: number;
}

/** The line is cut into this many steps, to find the wall and again to integrate over it. */
const STEPS = 400;
/** A facet is on one of the wall's faces if the cosine between its normal and the line is above this. */
const ON_WALL = 0.9;
/** The lines beside a singular place are this share of the thickness apart, and no less than a cell and a half. */
const STEP_AWAY = 0.5;

function along([from, to]: readonly (readonly number[])[], t: number): number[] {
  return from.map((x, axis) => x + t * (to[axis] - x));
}

/** How far along the line it is inside the part, if that is one stretch. */
function wallOf(mesh: Mesh, ends: readonly (readonly number[])[]): [number, number] | undefined {
  const isInside = (places: readonly number[]): boolean[] =>
    locate(mesh, places.map((t) => along(ends, t))).map((found) =>
      found !== undefined && found.depth > -1e-6
    );
  const steps = Array.from({ length: STEPS + 1 }, (_, k) => k / STEPS);
  const inside = locate(mesh, steps.map((t) => along(ends, t))).map(Boolean);
  const first = inside.indexOf(true);
  const last = inside.lastIndexOf(true);
  if (first === last || inside.slice(first, last).includes(false)) return undefined;
  if (first === 0 && last === STEPS) return [0, 1];
  // The line overshoots, so its ends in the wall are looked for again, more finely.
  const [from, to] = [Math.max(0, first - 1) / STEPS, Math.min(STEPS, last + 1) / STEPS];
  const finer = Array.from({ length: 10 * STEPS + 1 }, (_, k) => from + (to - from) * k / (10 * STEPS));
  const strictly = isInside(finer);
  return strictly.includes(true)
    ? [finer[strictly.indexOf(true)], finer[strictly.lastIndexOf(true)]]
    : undefined;
}

/** Quadratic cells keep the balance of forces better than the field that is smoothed from them. Linear ones do not. */
function stressesAt(
  landscape: Landscape,
  stresses: CellStresses,
  locations: readonly Location[],
): Float64Array[] {
  const { mesh, nodes, components } = landscape;
  if (mesh.order === 1) {
    return components.map((column) => interpolateAt(mesh, nodes, locations, column));
  }
  const extrapolation = new Extrapolation(mesh, stresses);
  return components.map((_, s) =>
    Float64Array.from(locations, ({ cell, shapes }) => {
      const atNodes = extrapolation.atNodesOf(cell);
      return shapes.reduce((sum, shape, a) => sum + shape * atNodes[a * components.length + s], 0);
    })
  );
}

type Line = readonly (readonly number[])[];

/** The membrane components, then the bending ones. Nothing if the line leaves the part. */
function momentsAlong(line: Line, landscape: Landscape, stresses: CellStresses): number[][] | undefined {
  // From 1 where the line starts to −1 where it ends, at the middle of each step.
  const arms = Array.from({ length: STEPS }, (_, k) => 1 - (2 * k + 1) / STEPS);
  const locations = locate(landscape.mesh, arms.map((arm) => along(line, (1 - arm) / 2)));
  if (!locations.every((location) => location !== undefined)) return undefined;
  const columns = stressesAt(landscape, stresses, locations);
  return [arms.map(() => 1), arms].map((weights) =>
    columns.map((column) => dot(column, weights) / dot(weights, weights))
  );
}

/** A step along the wall, away from a singular place at an end of the line. Nothing if there is none. */
function stepAway(
  line: Line,
  { landscape: { mesh, nodes }, places }: Survey,
  surface: Surface,
): number[] | undefined {
  const across = line[1].map((x, axis) => x - line[0][axis]);
  const thickness = Math.hypot(...across);
  const cells = locate(mesh, line).flatMap((location) => location?.cell ?? []);
  const { width } = mesh.cells;
  const tips = places.flatMap((place) => place.nodes.map((node) => meshNodeOf(nodes, node)))
    .filter((tip) =>
      cells.some((cell) => mesh.cells.nodes.subarray(cell * width, (cell + 1) * width).includes(tip))
    );
  // From each tip to the centres of its facets that are on the wall's faces.
  const offsets = tips.flatMap((tip) =>
    [...surface.byNode.items.subarray(surface.byNode.starts[tip], surface.byNode.starts[tip + 1])]
      .filter((facet) =>
        Math.abs(dot(across, surface.normals.subarray(3 * facet * surface.facets.width))) >
          ON_WALL * thickness
      )
      .map((facet) => {
        const centre = centreOf(mesh, surface.facets.nodes, facet * surface.facets.width, mesh.dimension);
        return nodePoint(mesh, tip).map((x, axis) => centre[axis] - x);
      })
  );
  const mean = across.map((_, axis) =>
    offsets.reduce((sum, offset) => sum + offset[axis] / offsets.length, 0)
  );
  const direction = mean.map((x, axis) => x - dot(mean, across) * across[axis] / thickness ** 2);
  const halfCell = Math.hypot(...direction);
  if (halfCell === 0) return undefined;
  return direction.map((x) => x * Math.max(STEP_AWAY * thickness / halfCell, 3));
}

/** No mesh gets the stress at a singular place, so there the result is extrapolated from two lines beside it. */
function momentsOf(
  line: Line,
  survey: Survey,
  surface: Surface,
  stresses: CellStresses,
): number[][] | undefined {
  const step = stepAway(line, survey, surface);
  const [near, far] = [1, 2].map((steps) =>
    step &&
    momentsAlong(
      line.map((point) => point.map((x, axis) => x + steps * step[axis])),
      survey.landscape,
      stresses,
    )
  );
  if (!near || !far) return momentsAlong(line, survey.landscape, stresses);
  return near.map((components, i) => components.map((x, s) => 2 * x - far[i][s]));
}

/** Nothing for a point, a flux, or a line that crosses more than one wall. */
export function linearized(
  { points }: PlacedProbe,
  survey: Survey,
  surface: Surface,
  stresses: CellStresses,
): Linearized | undefined {
  const { mesh, flux } = survey.landscape;
  const ends = [points[0], points.at(-1)!];
  const line = points.length > 1 && flux.rank === 2
    ? wallOf(mesh, ends)?.map((t) => along(ends, t))
    : undefined;
  const moments = line && momentsOf(line, survey, surface, stresses);
  if (!line || !moments) return undefined;
  const [membrane, bending] = moments;
  const sums = fieldsFrom(flux, membrane.map((x, s) => Float64Array.of(x + bending[s], x - bending[s])));
  return {
    thickness: Math.hypot(...line[0].map((x, axis) => line[1][axis] - x)),
    membrane: fieldsFrom(flux, membrane.map((x) => Float64Array.of(x))),
    bending: fieldsFrom(flux, bending.map((x) => Float64Array.of(x))),
    combined: Math.max(...sums.get(flux.magnitude.name)!),
  };
}
