/** The outward normals at the nodes of boundary facets. */
import { facetFrame } from "./integrals.ts";
import { directionAt } from "../geometry/curve.ts";
import { cross, dot } from "../dense.ts";
import { referencePoint } from "../mesh/cell_map.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { nodeCoordinates } from "../mesh/shape.ts";
import type { Facets } from "../mesh/topology.ts";

/** Facets that meet at less than this angle stand for one smooth surface; at more, for a corner. */
const SMOOTH = Math.cos(35 * Math.PI / 180);
/** Even a true curve's normal is only this exact, as a sine. */
const LEAST_TOLERANCE = 1e-3;

export interface Normal {
  readonly direction: readonly number[];
  /** The sine of how far the facets' normals stray from it, and so of how wrong it may be. */
  readonly angularTolerance: number;
}

/** For each facet, the unit normal at each of its nodes: the true curve's where there is one. */
export function facetNormals(mesh: Mesh, facets: Facets): { normal: number[]; size: number }[][] {
  const rule = nodeCoordinates(mesh.dimension - 1, mesh.order).map((at) => referencePoint(mesh.order, at));
  const { trueCurves, marks: [, edges] } = mesh;
  const markFrom = new Map<string, number>();
  if (trueCurves) {
    edges.zones.forEach((_, i) => markFrom.set(`${edges.nodes[2 * i]} ${edges.nodes[2 * i + 1]}`, i));
  }
  return Array.from(facets.sides, (_, facet) => {
    const nodes = facets.nodes.subarray(facet * facets.width, (facet + 1) * facets.width);
    const mark = markFrom.get(`${nodes[0]} ${nodes[1]}`);
    return rule.map((reference, k) => {
      const frame = facetFrame(mesh, nodes, reference);
      if (!trueCurves || mark === undefined) return frame;
      const [from, to] = trueCurves.parameters.subarray(2 * mark);
      const curve = trueCurves.curves[edges.zones[mark]];
      const [x, y] = directionAt(curve, [from, to, (from + to) / 2][k]);
      return { normal: [y, -x], size: frame.size };
    });
  });
}

/**
 * For each set of facets, the normals of its nodes: one on a smooth stretch, and one for each face at a
 * corner. Sets that meet on a smooth surface get the same normal there.
 */
export function nodeNormals(mesh: Mesh, sets: readonly Facets[]): Map<number, Normal[]>[] {
  const faces = new Map<number, { sum: number[]; normals: number[][]; sets: Set<number> }[]>();
  // Sets may overlap, and a facet counts once.
  const firstSets = new Map(
    sets.flatMap(({ sides }, set) => Array.from(sides, (side) => [side, set] as const)).reverse(),
  );
  sets.forEach((facets, set) =>
    facetNormals(mesh, facets).flat().forEach(({ normal, size }, i) => {
      const atNode = faces.get(facets.nodes[i]) ?? [];
      const face = atNode.find(({ sum }) => dot(sum, normal) > SMOOTH * Math.hypot(...sum)) ??
        atNode[atNode.push({ sum: normal.map(() => 0), normals: [], sets: new Set() }) - 1];
      // Weights of one over the length give a circle's true normal, however unevenly it is divided.
      const isFirst = firstSets.get(facets.sides[Math.floor(i / facets.width)]) === set;
      if (isFirst) normal.forEach((x, axis) => face.sum[axis] += x / size);
      face.normals.push(normal);
      face.sets.add(set);
      faces.set(facets.nodes[i], atNode);
    })
  );
  const found = sets.map(() => new Map<number, Normal[]>());
  for (const [node, atNode] of faces) {
    for (const { sum, normals, sets } of atNode) {
      const direction = sum.map((x) => x / Math.hypot(...sum));
      const angularTolerance = Math.max(
        LEAST_TOLERANCE,
        ...normals.map((normal) => Math.hypot(...cross(normal, direction))),
      );
      for (const set of sets) {
        found[set].set(node, [...found[set].get(node) ?? [], { direction, angularTolerance }]);
      }
    }
  }
  return found;
}
