/** The half of a region that goes by coordinates: its box and its `where`. */
import { extentOf } from "../../geometry/bounds.ts";
import { contains, type Region, REGION_TOLERANCE } from "../../geometry/region.ts";
import { boundsOf, centreOf, type Mesh, nodeCount } from "../mesh.ts";

const OUTSIDE = 0;
/** Only a strict comparison fails here, as "x < 5" does at x = 5. */
const ON_BORDER = 1;
const INSIDE = 2;

export class CoordinateFilter {
  /** How far outside a point may lie and still pass. */
  readonly slack: number;
  readonly #mesh: Mesh;
  readonly #region: Region;
  readonly #states: Uint8Array;

  constructor(mesh: Mesh, region: Region) {
    const { dimension: d, points } = mesh;
    const slack = REGION_TOLERANCE * extentOf(boundsOf(mesh));
    const states = new Uint8Array(nodeCount(mesh));
    const point = new Float64Array(3);
    for (let node = 0; node < states.length; node++) {
      for (let i = 0; i < d; i++) point[i] = points[d * node + i];
      if (contains(region, point, slack)) {
        states[node] = contains(region, point, slack, false) ? INSIDE : ON_BORDER;
      }
    }
    const facets = mesh.marks[d - 1];
    facets.nodes.forEach((node, i) => {
      if (region.keptZones?.has(facets.zones[Math.floor(i / d)])) states[node] ||= INSIDE;
    });
    this.slack = slack;
    this.#mesh = mesh;
    this.#region = region;
    this.#states = states;
  }

  passesNode(node: number): boolean {
    return this.#states[node] === INSIDE;
  }

  /** Whether none of the vertices is outside. */
  reaches(vertices: readonly number[]): boolean {
    return vertices.every((vertex) => this.#states[vertex] !== OUTSIDE);
  }

  passingNodes(): number[] {
    const nodes: number[] = [];
    for (let node = 0; node < this.#states.length; node++) {
      if (this.#states[node] === INSIDE) nodes.push(node);
    }
    return nodes;
  }

  /**
   * Whether the simplex with `count` vertices from `nodes[first]` on passes: none of its vertices is outside,
   * and it does not lie in the border itself.
   */
  passes(nodes: ArrayLike<number>, first = 0, count = nodes.length): boolean {
    let deepest = OUTSIDE;
    for (let k = first; k < first + count; k++) {
      if (this.#states[nodes[k]] === OUTSIDE) return false;
      deepest = Math.max(deepest, this.#states[nodes[k]]);
    }
    return deepest === INSIDE || this.passesCentre(nodes, first, count, this.slack);
  }

  /** Whether the centre of that simplex passes. */
  passesCentre(nodes: ArrayLike<number>, first: number, count: number, slack = 0): boolean {
    return contains(this.#region, centreOf(this.#mesh, nodes, first, count), slack, false);
  }
}
