/** The faces and edges of a solid's boundary, as they lie on the page. */
import type { Facets } from "../../solver/mesh/topology.ts";
import { unit, type Vector } from "./camera.ts";

/** Where a triangle's six nodes lie in the reference triangle. */
const NODE_PLACES = [[0, 0], [1, 0], [0, 1], [0.5, 0], [0.5, 0.5], [0, 0.5]];

/** The derivatives of the shape functions by ξ and by η, at each node of a linear and a quadratic triangle. */
const LINEAR_GRADIENTS = NODE_PLACES.map(() => [[-1, 1, 0], [-1, 0, 1]]);
const QUADRATIC_GRADIENTS = NODE_PLACES.map(([xi, eta]) => {
  const rest = 1 - xi - eta;
  return [
    [1 - 4 * rest, 4 * xi - 1, 0, 4 * (rest - xi), 4 * eta, -4 * eta],
    [1 - 4 * rest, 0, 4 * eta - 1, -4 * xi, 4 * xi, 4 * (rest - eta)],
  ];
});

/** The outward unit normal of a boundary edge or triangle, at the node in the given `place` of it. */
export function facetNormal(
  screen: Float32Array,
  facets: Facets,
  dimension: number,
  facet: number,
  place: number,
): Vector {
  const { nodes, width } = facets;
  const first = facet * width;
  if (dimension === 2) {
    const a = 3 * nodes[first];
    const b = 3 * nodes[first + 1];
    return unit([screen[a + 1] - screen[b + 1], screen[b] - screen[a], 0]);
  }
  const gradients = (width === 3 ? LINEAR_GRADIENTS : QUADRATIC_GRADIENTS)[place];
  const byXi = gradients[0];
  const byEta = gradients[1];
  let ux = 0;
  let uy = 0;
  let uz = 0;
  let vx = 0;
  let vy = 0;
  let vz = 0;
  for (let k = 0; k < width; k++) {
    const at = 3 * nodes[first + k];
    ux += byXi[k] * screen[at];
    uy += byXi[k] * screen[at + 1];
    uz += byXi[k] * screen[at + 2];
    vx += byEta[k] * screen[at];
    vy += byEta[k] * screen[at + 1];
    vz += byEta[k] * screen[at + 2];
  }
  // v × u, since with y downwards the page's axes are left-handed.
  return unit([vy * uz - vz * uy, vz * ux - vx * uz, vx * uy - vy * ux]);
}

/** The nodes of an edge, as `Lines.addEdge` takes them. */
export type EdgeNodes = [from: number, to: number, middle?: number];

/** An edge of a set of triangles is written `3 · triangle + side`. */
export function edgeNodes({ nodes, width }: Pick<Facets, "nodes" | "width">, edge: number): EdgeNodes {
  const side = edge % 3;
  const first = (edge - side) / 3 * width;
  return [
    nodes[first + side],
    nodes[first + (side + 1) % 3],
    width === 6 ? nodes[first + 3 + side] : undefined,
  ];
}

/** Visits each edge among the `chosen` triangles, as its two triangles have it; `twin` is −1 on a rim. */
export function forEachEdge(
  triangles: Pick<Facets, "nodes" | "width">,
  chosen: Iterable<number>,
  visit: (edge: number, twin: number) => void,
): void {
  const waiting = new Map<number, number>();
  for (const triangle of chosen) {
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      const [a, b, middle] = edgeNodes(triangles, edge);
      // Exact for up to 2^26 vertices.
      const key = middle ?? Math.min(a, b) * 2 ** 26 + Math.max(a, b);
      const twin = waiting.get(key);
      if (twin === undefined) waiting.set(key, edge);
      else {
        waiting.delete(key);
        visit(edge, twin);
      }
    }
  }
  for (const edge of waiting.values()) visit(edge, -1);
}
