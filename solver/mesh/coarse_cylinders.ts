/**
 * A coarse mesh or STL may give a round hole as few as seven sides, whose edges are too sharp to pass for a curve by
 * themselves. So this is asked only about facets that the user has said slide.
 */
import { cross, dot, inverse, symmetricEigen, tabulate, times } from "../dense.ts";
import { DisjointSets } from "../disjoint_sets.ts";
import { centreOf } from "./mesh.ts";
import { isSmooth, type Surface } from "./surface.ts";

/** Facets that turn by more than this are on different faces. */
const SHARPEST = 75 * Math.PI / 180;
/** The root mean square sine between a facet's normal and the radius: 0.25 for seven sides, and 0.29 for a hexagon. */
const MOST_SKEW = 0.28;
/** No node is nearer the axis than this share of the farthest. */
const LEAST_RADIUS = 0.8;
/** The mean of the normals is this long for half a turn. A smaller arc of three flats may as well be a groove. */
const HALF_TURN = 0.68;

export interface Cylinder {
  /** Of the surface. */
  readonly facets: readonly number[];
  readonly origin: readonly number[];
  readonly axis: readonly number[];
}

/** From the axis to a point, square to it. */
export function radiusTo({ origin, axis }: Omit<Cylinder, "facets">, point: readonly number[]): number[] {
  const offset = origin.map((x, i) => point[i] - x);
  return offset.map((x, i) => x - dot(offset, axis) * axis[i]);
}

function fitCylinder(
  { mesh, facets: { nodes, width }, sizes }: Surface,
  facets: readonly number[],
): Cylinder | undefined {
  const d = mesh.dimension;
  const total = facets.reduce((sum, facet) => sum + sizes[facet], 0);
  const samples = facets.flatMap((facet) => {
    const corners = Array.from({ length: d }, (_, k) => centreOf(mesh, nodes, facet * width + k, 1));
    const [along, across = [0, 0, 1]] = corners.slice(1).map((corner) =>
      corner.map((x, i) => x - corners[0][i])
    );
    const normal = cross(along, across).map((x, _, all) => x / Math.hypot(...all));
    const centre = centreOf(mesh, nodes, facet * width, d);
    // Gauss points: a facet's spread about its centre is this many times less than that of its corners.
    const shrink = Math.sqrt(d + 1);
    return corners.map((corner) => ({
      normal,
      point: centre.map((x, i) => x + (corner[i] - x) / shrink),
      weight: sizes[facet] / d / total,
    }));
  });
  const mean = (value: (sample: typeof samples[number]) => number): number =>
    samples.reduce((sum, sample) => sum + sample.weight * value(sample), 0);
  if (Math.hypot(...[0, 1, 2].map((i) => mean(({ normal }) => normal[i]))) > HALF_TURN) return undefined;
  const { vectors: [axis, ...plane] } = symmetricEigen(
    tabulate(3, 3, (i, j) => mean(({ normal }) => normal[i] * normal[j])),
  );
  // The circle x² + y² = 2 a x + 2 b y + c that fits best, about the first point.
  const [{ point: first }] = samples;
  const termsOf = (
    point: readonly number[],
  ): number[] => [...times(plane, point.map((x, i) => x - first[i])), 1];
  const gram = tabulate(3, 3, (i, j) => mean(({ point }) => termsOf(point)[i] * termsOf(point)[j]));
  const right = [0, 1, 2].map((i) =>
    mean(({ point }) => termsOf(point)[i] * (dot(termsOf(point), termsOf(point)) - 1))
  );
  const [a, b] = times(inverse(gram), right);
  const cylinder = { facets, axis, origin: first.map((x, i) => x + (a * plane[0][i] + b * plane[1][i]) / 2) };
  const radii = samples.map(({ point }) => Math.hypot(...radiusTo(cylinder, point))).sort((p, q) => p - q);
  const skew = mean(({ normal, point }) => {
    const radius = radiusTo(cylinder, point);
    return dot(cross(normal, radius), axis) ** 2 / dot(radius, radius);
  });
  return skew <= MOST_SKEW ** 2 && radii[0] >= LEAST_RADIUS * radii.at(-1)! ? cylinder : undefined;
}

/** The faces among `facets` that have sharp edges, and are yet as round as a hole of seven sides. */
export function coarseCylinders(surface: Surface, facets: ReadonlySet<number>): Cylinder[] {
  const { mesh: { dimension: d }, neighbours, turns } = surface;
  const faces = new DisjointSets(surface.sizes.length);
  const sharp: number[] = [];
  for (const facet of facets) {
    for (let ridge = d * facet; ridge < d * (facet + 1); ridge++) {
      if (!facets.has(neighbours[ridge]) || Math.abs(turns[ridge]) > SHARPEST) continue;
      faces.join(facet, neighbours[ridge]);
      if (!isSmooth(surface, ridge)) sharp.push(facet);
    }
  }
  const byFace = Map.groupBy(facets, (facet) => faces.find(facet));
  return [...new Set(sharp.map((facet) => faces.find(facet)))].flatMap((face) =>
    fitCylinder(surface, byFace.get(face)!) ?? []
  );
}
