/** From linear cells to quadratic ones, and back. */
import { pointAt } from "../geometry/curve.ts";
import { CellMap, halfwayPoints, type ReferencePoint, STRAIGHT_EDGE } from "./cell_map.ts";
import { cellCount, EDGES, type Mesh, nodeCount } from "./mesh.ts";
import { cellsAround, midSide, perCells } from "./topology.ts";

/** A curved cell is mended until its Jacobian is everywhere at least this share of the straight one's. */
const LEAST_JACOBIAN = 0.1;

export const vertexCount: (mesh: Mesh) => number = perCells((mesh) => {
  if (mesh.order === 1) return nodeCount(mesh);
  const { nodes, width } = mesh.cells;
  let least = nodeCount(mesh);
  for (let first = 0; first < nodes.length; first += width) {
    for (let k = mesh.dimension + 1; k < width; k++) if (nodes[first + k] < least) least = nodes[first + k];
  }
  return least;
});

/** The two vertices of each mid-side node of a quadratic mesh, from the first such node on. */
export function midSideEnds(mesh: Mesh): Int32Array {
  const { nodes, width } = mesh.cells;
  const vertices = vertexCount(mesh);
  const edges = EDGES[mesh.dimension].flat();
  const ends = new Int32Array(2 * (nodeCount(mesh) - vertices));
  for (let first = 0; first < nodes.length; first += width) {
    for (let e = 0; e < edges.length; e++) {
      ends[2 * (nodes[first + mesh.dimension + 1 + (e >> 1)] - vertices) + (e & 1)] = nodes[first + edges[e]];
    }
  }
  return ends;
}

/** The node between vertices `a` and `b` of a quadratic mesh. */
export function nodeBetween(mesh: Mesh, a: number, b: number): number {
  const { nodes, width } = mesh.cells;
  const [cell] = cellsAround(mesh, [a, b]);
  const cellNodes = nodes.subarray(cell * width, (cell + 1) * width);
  return cellNodes[midSide(mesh.dimension, cellNodes.indexOf(a), cellNodes.indexOf(b))];
}

/** Numbers edges as they are first met, in chains that hang from their lower vertex. */
export class EdgeTable {
  count = 0;
  readonly ends: Int32Array;
  readonly #heads: Int32Array;
  readonly #next: Int32Array;

  constructor(vertices: number, mostEdges: number) {
    this.#heads = new Int32Array(vertices).fill(-1);
    this.#next = new Int32Array(mostEdges);
    this.ends = new Int32Array(2 * mostEdges);
  }

  number(a: number, b: number): number {
    const low = a < b ? a : b;
    const high = a < b ? b : a;
    for (let edge = this.#heads[low]; edge >= 0; edge = this.#next[edge]) {
      if (this.ends[2 * edge + 1] === high) return edge;
    }
    this.ends[2 * this.count] = low;
    this.ends[2 * this.count + 1] = high;
    this.#next[this.count] = this.#heads[low];
    return this.#heads[low] = this.count++;
  }
}

/** A quadratic mesh, with what it takes to refine it. */
export interface Raised {
  readonly mesh: Mesh;
  /** As `midSideEnds` gives them. */
  readonly ends: Int32Array;
  /** The node between two vertices that share an edge. */
  between(a: number, b: number): number;
}

/** Adds a node on every edge of a linear mesh: on the true curve where there is one, else half way. */
export function raiseOrder(linear: Mesh): Raised {
  const { dimension: d, cells } = linear;
  const vertices = nodeCount(linear);
  const edges = Int32Array.from(EDGES[d].flat());
  const width = d + 1 + edges.length / 2;
  const count = cellCount(linear);
  const table = new EdgeTable(vertices, count * edges.length / 2);
  const nodes = new Int32Array(count * width);
  for (let from = 0, to = 0; to < nodes.length; from += d + 1) {
    for (let k = 0; k <= d; k++) nodes[to++] = cells.nodes[from + k];
    for (let e = 0; e < edges.length; e += 2) {
      nodes[to++] = vertices + table.number(cells.nodes[from + edges[e]], cells.nodes[from + edges[e + 1]]);
    }
  }
  const ends = table.ends.subarray(0, 2 * table.count);
  const points = new Float64Array(d * (vertices + table.count));
  points.set(linear.points);
  for (let edge = 0; edge < table.count; edge++) {
    for (let i = 0; i < d; i++) {
      points[d * (vertices + edge) + i] =
        (points[d * ends[2 * edge] + i] + points[d * ends[2 * edge + 1] + i]) / 2;
    }
  }
  const mesh: Mesh = { ...linear, order: 2, points, cells: { ...cells, width, nodes } };
  const between = (a: number, b: number): number => vertices + table.number(a, b);
  followTrueCurves(mesh, between);
  return { mesh, ends, between };
}

/** Moves the mid-side nodes of a quadratic mesh's marked edges onto their true curves, if it has any, in place. */
export function followTrueCurves(mesh: Mesh, between: Raised["between"]): void {
  const { points, trueCurves, cells: { nodes, width } } = mesh;
  if (!trueCurves) return;
  const marked = mesh.marks[1];
  const moved = new Uint8Array(nodeCount(mesh));
  marked.zones.forEach((zone, i) => {
    const curve = trueCurves.curves[zone];
    const node = between(marked.nodes[2 * i], marked.nodes[2 * i + 1]);
    if (curve.kind === "line") return;
    points.set(
      pointAt(curve, (trueCurves.parameters[2 * i] + trueCurves.parameters[2 * i + 1]) / 2),
      2 * node,
    );
    moved[node] = 1;
  });
  const curved: number[] = [];
  for (let first = 0; first < nodes.length; first += width) {
    if (moved[nodes[first + 3]] | moved[nodes[first + 4]] | moved[nodes[first + 5]]) {
      curved.push(first / width);
    }
  }
  mendCurvedCells(mesh, curved);
}

/** The cells of a quadratic mesh in which some mid-side node is off the middle of its edge. */
function curvedCells(mesh: Mesh): number[] {
  const { dimension: d, points, cells: { nodes, width } } = mesh;
  const edges = Int32Array.from(EDGES[d].flat());
  const [STRAIGHT, BENT] = [1, 2];
  const shapes = new Uint8Array(nodeCount(mesh));
  const curved: number[] = [];
  for (let first = 0; first < nodes.length; first += width) {
    let found = 0;
    for (let e = 0, place = first + d + 1; e < edges.length; e += 2, place++) {
      const middle = nodes[place];
      if (shapes[middle] === 0) {
        const a = d * nodes[first + edges[e]];
        const b = d * nodes[first + edges[e + 1]];
        let off = 0;
        let length = 0;
        for (let i = 0; i < d; i++) {
          off += Math.abs(points[a + i] - points[d * middle + i] + (points[b + i] - points[d * middle + i]));
          length += Math.abs(points[a + i] - points[b + i]);
        }
        shapes[middle] = off > STRAIGHT_EDGE * length ? BENT : STRAIGHT;
      }
      found |= shapes[middle];
    }
    if (found & BENT) curved.push(first / width);
  }
  return curved;
}

const lattices: ReferencePoint[][] = [];

/** Whether the cell that `map` has entered is inverted somewhere, or nearly so. */
function isFolded(map: CellMap, dimension: number): boolean {
  if (!map.curved || map.measure > 0 && map.distortion() < 1 - LEAST_JACOBIAN ** (1 / dimension)) {
    return false;
  }
  // The Jacobian's determinant is a polynomial of low degree: a lattice of quarters finds its dips.
  const lattice = lattices[dimension] ??= [
    ...new Map(halfwayPoints(dimension).flat().map((point) => [point.values.join(), point])).values(),
  ];
  const least = LEAST_JACOBIAN * map.measure;
  for (const reference of lattice) {
    map.visit(reference);
    if (!(map.measure >= least)) return true;
  }
  return false;
}

/**
 * Moves the mid-side nodes of cells that are inverted, or nearly so, towards their straight edges, in
 * place. Gives the number of such cells.
 */
export function mendCurvedCells(mesh: Mesh, suspects: readonly number[] = curvedCells(mesh)): number {
  const { dimension: d, points, cells: { nodes, width } } = mesh;
  const map = new CellMap(mesh);
  const mended = new Set<number>();
  for (let pass = 0, changed = true; changed; pass++) {
    changed = false;
    for (const cell of suspects) {
      map.enter(cell);
      if (!isFolded(map, d)) continue;
      const keep = pass < 8 ? 0.7 : 0;
      const first = cell * width;
      EDGES[d].forEach(([a, b], e) => {
        for (let i = 0; i < d; i++) {
          const middle = (points[d * nodes[first + a] + i] + points[d * nodes[first + b] + i]) / 2;
          const place = d * nodes[first + d + 1 + e] + i;
          points[place] = middle + keep * (points[place] - middle);
        }
      });
      mended.add(cell);
      changed = pass < 64;
    }
  }
  return mended.size;
}

/** The quadratic mesh that each linear one was lowered from, by the nodes of the linear one's cells. */
const lowered = new WeakMap<Int32Array, Mesh>();

/** The same cells with their curved sides, if this linear mesh came from such. */
export function quadraticFormOf(linear: Mesh): Mesh | undefined {
  return lowered.get(linear.cells.nodes);
}

/** The linear mesh on the same vertices. */
export function lowerOrder(mesh: Mesh): Mesh {
  if (mesh.order === 1) return mesh;
  const width = mesh.dimension + 1;
  const nodes = new Int32Array(cellCount(mesh) * width);
  for (let i = 0; i < nodes.length; i++) {
    nodes[i] = mesh.cells.nodes[Math.floor(i / width) * mesh.cells.width + i % width];
  }
  const points = mesh.points.subarray(0, mesh.dimension * vertexCount(mesh));
  lowered.set(nodes, mesh);
  return { ...mesh, order: 1, points, cells: { ...mesh.cells, width, nodes } };
}

export function withOrder(mesh: Mesh, order: 1 | 2): Mesh {
  return order === 1 ? lowerOrder(mesh) : mesh.order === 2 ? mesh : raiseOrder(mesh).mesh;
}
