/** Pairs the nodes on opposite faces of a periodic cell, which is the mesh's bounding box. */
import { DisjointSets } from "../disjoint_sets.ts";
import { InputError } from "../errors.ts";
import { extentOf } from "../geometry/bounds.ts";
import { formatNumber, formatPoint } from "../wording.ts";
import { boundsOf, centreOf, type Mesh, nodeCount, nodePoint } from "./mesh.ts";
import { firstAtLeast } from "./search.ts";
import { boundaryOf } from "./topology.ts";

/** Nodes match to this share of the cell's size, which a file in single precision keeps. */
const MATCH = 3e-7;

/** The nodes on the low and on the high face across `axis`. */
export function faceNodes(
  mesh: Mesh,
  axis: number,
  tolerance = MATCH * extentOf(boundsOf(mesh)),
): number[][] {
  const nodes = Array.from({ length: nodeCount(mesh) }, (_, node) => node);
  return boundsOf(mesh).map((corner) =>
    nodes.filter((node) => Math.abs(mesh.points[mesh.dimension * node + axis] - corner[axis]) <= tolerance)
  );
}

/** For each of `nodes`, the one of `others` that differs from it only along `axis`, if there is one. */
export function twinsAcross(
  mesh: Mesh,
  axis: number,
  nodes: readonly number[],
  others: readonly number[],
  tolerance: number,
): (number | undefined)[] {
  const { dimension: d, points } = mesh;
  const along = (node: number): number => points[d * node + (axis + 1) % d];
  const sorted = others.toSorted((a, b) => along(a) - along(b));
  const places = sorted.map(along);
  return nodes.map((node) => {
    const first = firstAtLeast(places, along(node) - tolerance);
    const third = (axis + 2) % 3;
    for (let k = first; k < sorted.length && along(sorted[k]) <= along(node) + tolerance; k++) {
      if (d === 2 || Math.abs(points[3 * sorted[k] + third] - points[3 * node + third]) <= tolerance) {
        return sorted[k];
      }
    }
    return undefined;
  });
}

/** Matching nodes are not enough: a square that is split one way here and the other way there leaves a gap. */
function refuseUnlikeFacets(
  mesh: Mesh,
  axis: number,
  twins: ReadonlyMap<number, number>,
  label: string,
): void {
  const { nodes, width } = boundaryOf(mesh);
  const d = mesh.dimension;
  const facets = new Map<string, number[]>();
  const keyOf = (vertices: readonly number[]): string => vertices.toSorted((a, b) => a - b).join();
  for (let first = 0; first < nodes.length; first += width) {
    const vertices = Array.from(nodes.subarray(first, first + d));
    if (vertices.every((node) => twins.has(node))) facets.set(keyOf(vertices), vertices);
  }
  for (const vertices of facets.values()) {
    const images = vertices.map((node) => twins.get(node)!);
    const steps = vertices.map((node, i) =>
      Math.sign(mesh.points[d * images[i] + axis] - mesh.points[d * node + axis])
    );
    // In a cell one element thick, a facet may reach from one face to the other.
    if (steps.some((step) => step !== steps[0]) || facets.has(keyOf(images))) continue;
    throw new InputError(
      `${label}: the cell is not periodic. The ${d === 2 ? "edge" : "triangle"} at ${
        formatPoint(centreOf(mesh, vertices).slice(0, d))
      } has no twin on the opposite face across ${
        "xyz"[axis]
      }, though its corners have. Mesh opposite faces alike.`,
    );
  }
}

/** For each node, the lowest of those that are its periodic images. `label` begins a refusal. */
export function periodicTies(mesh: Mesh, label: string): Int32Array {
  const bounds = boundsOf(mesh);
  const tolerance = MATCH * extentOf(bounds);
  const sets = new DisjointSets(nodeCount(mesh));
  for (let axis = 0; axis < mesh.dimension; axis++) {
    const faces = faceNodes(mesh, axis);
    const twins = new Map<number, number>();
    faces.forEach((nodes, side) =>
      twinsAcross(mesh, axis, nodes, faces[1 - side], tolerance).forEach((twin, i) => {
        if (twin !== undefined) return twins.set(nodes[i], twin);
        throw new InputError(
          `${label}: the cell is not periodic. The node at ${
            formatPoint(nodePoint(mesh, nodes[i]))
          } has no twin on the opposite face, ` +
            `${"xyz"[axis]} = ${
              formatNumber(bounds[1 - side][axis], 6)
            }. Mesh opposite faces alike, or if this is one ` +
            `${mesh.dimension === 2 ? "quadrant" : "octant"} of a symmetric cell, use --orthotropicCell.`,
        );
      })
    );
    refuseUnlikeFacets(mesh, axis, twins, label);
    for (const [node, twin] of twins) sets.join(node, twin);
  }
  return Int32Array.from({ length: nodeCount(mesh) }, (_, node) => sets.find(node));
}
