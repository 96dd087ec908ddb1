/** The outward normals at the nodes of boundary facets, as those of the smooth surface that they stand for. */
import { cross, dot } from "../dense.ts";
import { DisjointSets } from "../disjoint_sets.ts";
import { type Log, SILENT } from "../log.ts";
import { coarseCylinders, type Cylinder, radiusTo } from "../mesh/coarse_cylinders.ts";
import { facetNormals } from "../mesh/facet_normals.ts";
import { centreOf, type Mesh, nodePoint } from "../mesh/mesh.ts";
import { type Surface, surfaceOf } from "../mesh/surface.ts";
import type { Facets } from "../mesh/topology.ts";
import { formatPoint } from "../wording.ts";
import { slidingNormals } from "./slippage.ts";

/** Facets whose normals meet at less than this angle share one; at more, they make a corner. */
const SHARED = Math.cos(35 * Math.PI / 180);
/** Even a true curve's normal is only this exact, as a sine. */
const LEAST_TOLERANCE = 1e-3;
/**
 * The error of a mean normal, as a share of how far its facets' normals stray from it, by dimension. A polygon's are all
 * but exact. Those of a remeshed STL are not, since its triangles cut across the file's.
 */
const MEAN_ERROR = { 2: 0.15, 3: 0.6 };

export interface Normal {
  readonly direction: readonly number[];
  /** The sine of how wrong it may be. */
  readonly angularTolerance: number;
}

/** The facets at a node that share a normal. */
interface Fan {
  readonly index: number;
  readonly node: number;
  readonly sum: number[];
  /** The normals of the facets themselves. */
  readonly normals: number[][];
  readonly sets: Set<number>;
}

/** At an entry of the surface's `facets.nodes`. */
function normalAt({ mesh, facets, normals }: Surface, entry: number, cylinder?: Cylinder): number[] {
  const normal = Array.from(normals.subarray(3 * entry, 3 * entry + mesh.dimension));
  if (!cylinder) return normal;
  const radius = radiusTo(cylinder, centreOf(mesh, facets.nodes, entry, 1)).slice(0, mesh.dimension);
  return radius.map((x) => x * Math.sign(dot(radius, normal)) / Math.hypot(...radius));
}

/** The fans of the given sets of facets, and for each fan the face that it is on. */
function fansOf(surface: Surface, sets: readonly Facets[], log: Log): { fans: Fan[]; faces: DisjointSets } {
  const { mesh, facets: { sides, width } } = surface;
  const d = mesh.dimension;
  const facetOf = new Map(Array.from(sides, (side, facet) => [side, facet]));
  const cylinders = coarseCylinders(
    surface,
    new Set(sets.flatMap((set) => Array.from(set.sides, (side) => facetOf.get(side)!))),
  );
  const cylinderOf = new Map(
    cylinders.flatMap((cylinder) => cylinder.facets.map((facet) => [facet, cylinder])),
  );
  if (cylinders.length > 0) {
    const place = formatPoint(
      centreOf(mesh, surface.facets.nodes, cylinders[0].facets[0] * width, 1).slice(0, d),
      4,
    );
    log.notice(
      `"un" takes the polygon at ${place} for a round hole or pin, which can turn. If its flats are meant to grip, fix the displacements instead.`,
    );
  }
  const fans: Fan[] = [];
  const byNode = new Map<number, Fan[]>();
  const faces = new DisjointSets(sets.reduce((count, { nodes }) => count + nodes.length, 0));
  // Sets may overlap, and a facet counts once.
  const counted = new Set<number>();
  sets.forEach((facets, set) => {
    const { normals, sizes } = facetNormals(mesh, facets);
    let first = 0;
    facets.nodes.forEach((node, entry) => {
      const facet = Math.floor(entry / width);
      const onSurface = facetOf.get(facets.sides[facet])!;
      const normal = normalAt(surface, onSurface * width + entry % width, cylinderOf.get(onSurface));
      const atNode = byNode.get(node) ?? [];
      let fan = atNode.find(({ sum }) => dot(sum, normal) > SHARED * Math.hypot(...sum));
      if (!fan) {
        fan = { index: fans.length, node, sum: normal.map(() => 0), normals: [], sets: new Set() };
        fans.push(fan);
        byNode.set(node, [...atNode, fan]);
      }
      // Weights of one over the length give a circle's true normal, however unevenly it is divided.
      const weight = counted.has(facets.sides[facet]) ? 0 : 1 / sizes[facet];
      for (let axis = 0; axis < d; axis++) fan.sum[axis] += weight * normal[axis];
      fan.normals.push(
        cylinderOf.has(onSurface) ? normal : Array.from(normals.subarray(3 * entry, 3 * entry + d)),
      );
      fan.sets.add(set);
      if (entry % width === 0) first = fan.index;
      faces.join(first, fan.index);
    });
    for (const side of facets.sides) counted.add(side);
  });
  return { fans, faces };
}

/** The normal of each of the fans of one face. */
function normalsOfFace(mesh: Mesh, fans: readonly Fan[]): Normal[] {
  const directions = fans.map(({ sum }) => sum.map((x) => x / Math.hypot(...sum)));
  const errors = fans.map(({ normals }, k) =>
    MEAN_ERROR[mesh.dimension] *
    Math.max(...normals.map((normal) => Math.hypot(...cross(normal, directions[k]))))
  );
  const error = Math.sqrt(dot(errors, errors) / errors.length);
  const tangencies = fans.map(({ node }, k) => ({ point: nodePoint(mesh, node), normal: directions[k] }));
  const sliding = error > 1e-9 ? slidingNormals(tangencies, Math.max(error, LEAST_TOLERANCE)) : undefined;
  return directions.map((direction, k) => ({
    direction: sliding?.[k] ?? direction,
    angularTolerance: Math.max(LEAST_TOLERANCE, sliding ? 0 : errors[k]),
  }));
}

/**
 * For each set of facets of the boundary, the normals of its nodes: one on a smooth stretch, and one for each face at a
 * corner. Sets that meet on a smooth surface get the same normal there.
 */
export function nodeNormals(mesh: Mesh, sets: readonly Facets[], log: Log = SILENT): Map<number, Normal[]>[] {
  const found = sets.map(() => new Map<number, Normal[]>());
  if (sets.every(({ sides }) => sides.length === 0)) return found;
  const { fans, faces } = fansOf(surfaceOf(mesh), sets, log);
  for (const face of Map.groupBy(fans, ({ index }) => faces.find(index)).values()) {
    normalsOfFace(mesh, face).forEach((normal, k) => {
      const { node, sets } = face[k];
      for (const set of sets) found[set].set(node, [...found[set].get(node) ?? [], normal]);
    });
  }
  return found;
}
