/** Which of the vertices that can be singular are so under these loads, and what lies in their shadow. */
import type { Cause } from "../checks/singularities.ts";
import { DisjointSets } from "../disjoint_sets.ts";
import { meshNodeOf } from "../fem/recovery_nodes.ts";
import { extentOf } from "../geometry/bounds.ts";
import { boundsOf, cellCount } from "../mesh/mesh.ts";
import { cellsByNode } from "../mesh/topology.ts";
import type { Landscape } from "./landscape.ts";

/**
 * A singular field looks the same at every scale, so on any mesh the cells at its tip miss it by more than this share
 * of its value. A smooth field on a fair mesh is missed by less.
 */
export const ROUGH = 0.03;
const ROUGH_IF_LINEAR = 0.1;
const ROUGH_PER_ERROR = 1.5;
/** A singularity's neighbourhood is the cells at it, and all others within this share of the part's size. */
const NEIGHBOURHOOD = 0.02;

export interface SingularPlace {
  readonly cause: Cause;
  /** Recovery nodes: a point, or those along an edge. */
  readonly nodes: readonly number[];
  /** The highest of them. */
  readonly top: number;
  /** The greatest in the cells at it, since recovery may level the tip itself. */
  readonly height: number;
}

/** Joins the nodes with one cause that share a cell. */
function placesOf(landscape: Landscape, causes: ReadonlyMap<number, Cause>): SingularPlace[] {
  const { heights, mesh, nodes: recoveryNodes } = landscape;
  const nodes = [...causes.keys()];
  const positions = new Map(nodes.map((node, i) => [meshNodeOf(recoveryNodes, node), i]));
  const sets = new DisjointSets(nodes.length);
  nodes.forEach((node, i) => {
    for (const cell of landscape.cellsAt(node)) {
      for (
        const vertex of mesh.cells.nodes.subarray(
          cell * mesh.cells.width,
          cell * mesh.cells.width + mesh.dimension + 1,
        )
      ) {
        const other = positions.get(vertex) ?? i;
        const isSame = mesh.dimension === 3 || vertex === meshNodeOf(recoveryNodes, node);
        if (isSame && causes.get(nodes[other]) === causes.get(node)) sets.join(i, other);
      }
    }
  });
  return [...Map.groupBy(nodes, (_, i) => sets.find(i)).values()].map((members) => {
    const top = members.reduce((top, node) => heights[node] > heights[top] ? node : top);
    const around = landscape.cellsAt(top).flatMap((cell) =>
      Array.from(landscape.nodesOf(cell), (node) => heights[node])
    );
    return { cause: causes.get(top)!, nodes: members, top, height: Math.max(...around) };
  }).sort((a, b) => b.height - a.height);
}

/** The highest first. `candidates` are nodes of the mesh, and `error` is the estimated one in energy. */
export function singularPlaces(
  landscape: Landscape,
  candidates: ReadonlyMap<number, Cause>,
  error: number,
): SingularPlace[] {
  // Linear cells are rough wherever the stress varies, and the more so the larger the error.
  const least = landscape.mesh.order === 2
    ? ROUGH
    : Math.max(ROUGH, Math.min(ROUGH_IF_LINEAR, ROUGH_PER_ERROR * error));
  const active = new Map<number, Cause>();
  for (const [vertex, cause] of candidates) {
    for (const node of landscape.sidesOf(vertex)) {
      if (cause.concentrated || landscape.roughnessAt(node).at > least * landscape.heights[node]) {
        active.set(node, cause);
      }
    }
  }
  return placesOf(landscape, active);
}

/** The cause for each node of the cells at a singular vertex. */
export function shadowOf(landscape: Landscape, places: readonly SingularPlace[]): Map<number, Cause> {
  const shadow = new Map<number, Cause>();
  for (const { cause, nodes } of places.toReversed()) {
    for (const cell of nodes.flatMap((node) => landscape.cellsAt(node))) {
      for (const node of landscape.nodesOf(cell)) shadow.set(node, cause);
    }
  }
  for (const { cause, nodes } of places) for (const node of nodes) shadow.set(node, cause);
  return shadow;
}

/** 1 for each cell in the neighbourhood of one of the places. */
export function neighbourhoodOf(
  { mesh, nodes: recoveryNodes }: Landscape,
  places: readonly SingularPlace[],
): Uint8Array {
  const { dimension: d, points, cells: { nodes, width } } = mesh;
  const { starts, items } = cellsByNode(mesh);
  const cells = new Uint8Array(cellCount(mesh));
  const reach = NEIGHBOURHOOD * extentOf(boundsOf(mesh));
  // Each vertex that is reached, with the singular one that it was reached from.
  const sources = new Map(
    places.flatMap((place) => place.nodes.map((node) => meshNodeOf(recoveryNodes, node))).map((
      node,
    ) => [node, node]),
  );
  for (const [vertex, source] of sources) {
    for (let k = starts[vertex]; k < starts[vertex + 1]; k++) {
      if (cells[items[k]]) continue;
      cells[items[k]] = 1;
      for (let i = items[k] * width; i <= items[k] * width + d; i++) {
        let square = 0;
        for (let axis = 0; axis < d; axis++) {
          square += (points[d * nodes[i] + axis] - points[d * source + axis]) ** 2;
        }
        if (square < reach * reach && !sources.has(nodes[i])) sources.set(nodes[i], source);
      }
    }
  }
  return cells;
}
