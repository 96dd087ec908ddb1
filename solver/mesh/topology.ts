/** What touches what in a mesh. */
import { EDGES, type Mesh, nodeCount, type Simplices } from "./mesh.ts";

/** Lists of different lengths: list i is `items[starts[i] … starts[i + 1])`. */
export interface Lists {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

/** For each of `count` nodes, the simplices that hold it, in rising order. */
export function simplicesByNode(
  nodes: Int32Array,
  width: number,
  count: number,
  zeros = (length: number): Int32Array => new Int32Array(length),
): Lists {
  const starts = zeros(count + 2);
  for (let i = 0; i < nodes.length; i++) starts[nodes[i] + 2]++;
  for (let node = 2; node < starts.length; node++) starts[node] += starts[node - 1];
  const items = zeros(nodes.length);
  for (let i = 0, simplex = 0; i < nodes.length; simplex++) {
    for (let k = 0; k < width; k++) items[starts[nodes[i++] + 1]++] = simplex;
  }
  return { starts: starts.subarray(0, count + 1), items };
}

export interface PerCells<T> {
  (mesh: Mesh): T;
  /** For whoever has made the cells, and knows the answer without a search. */
  remember(mesh: Mesh, value: T): void;
}

/** Remembers what `compute` gave for a mesh's cells, which never change. */
export function perCells<T>(compute: (mesh: Mesh) => T): PerCells<T> {
  const known = new WeakMap<Simplices, T>();
  function remember(mesh: Mesh, value: T): void {
    known.set(mesh.cells, value);
  }
  function recall(mesh: Mesh): T {
    if (!known.has(mesh.cells)) remember(mesh, compute(mesh));
    return known.get(mesh.cells)!;
  }
  return Object.assign(recall, { remember });
}

export const cellsByNode: (mesh: Mesh) => Lists = perCells((mesh) =>
  simplicesByNode(mesh.cells.nodes, mesh.cells.width, nodeCount(mesh))
);

/** One number for the edge between two vertices, whichever comes first. */
export function edgeKey(a: number, b: number): number {
  return Math.min(a, b) * 2 ** 26 + Math.max(a, b);
}

/** The vertices of each side of a cell, turning so that the normal points outwards. */
const SIDE_VERTICES = [[], [], [[0, 1], [1, 2], [2, 0]], [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]];

/** The place, among a quadratic cell's nodes, of the node between its vertices `a` and `b`. */
export function midSide(dimension: number, a: number, b: number): number {
  return dimension + 1 + EDGES[dimension].findIndex(([p, q]) => p === a && q === b || p === b && q === a);
}

/** The places of each side's nodes among its cell's nodes: vertices, then mid-side nodes. */
export function sidePlaces({ dimension, order }: Pick<Mesh, "dimension" | "order">): number[][] {
  return SIDE_VERTICES[dimension].map((side) =>
    order === 1
      ? side
      : [...side, ...EDGES[dimension - 1].map(([a, b]) => midSide(dimension, side[a], side[b]))]
  );
}

/** Sides of cells, as simplices in their own right. The normal of each points out of its cell. */
export interface Facets {
  /** Nodes per facet: the vertices, then any mid-side nodes. */
  readonly width: number;
  readonly nodes: Int32Array;
  /** Each facet as `cell · (dimension + 1) + side`. */
  readonly sides: Int32Array;
}

export function cellOfSide({ dimension }: Mesh, side: number): number {
  return Math.floor(side / (dimension + 1));
}

export function facetsOf(mesh: Mesh, sides: ArrayLike<number>): Facets {
  const places = sidePlaces(mesh);
  const width = places[0].length;
  const nodes = new Int32Array(sides.length * width);
  for (let facet = 0; facet < sides.length; facet++) {
    const first = Math.floor(sides[facet] / places.length) * mesh.cells.width;
    const side = places[sides[facet] % places.length];
    for (let k = 0; k < width; k++) nodes[facet * width + k] = mesh.cells.nodes[first + side[k]];
  }
  return { width, nodes, sides: Int32Array.from(sides) };
}

/** The cells that hold all of `vertices`. */
export function cellsAround(mesh: Mesh, vertices: ArrayLike<number>): number[] {
  const { starts, items } = cellsByNode(mesh);
  const { nodes, width } = mesh.cells;
  const found: number[] = [];
  // The lists rise, so the cells that lack the last vertex are passed over without a look at their nodes.
  const last = vertices[vertices.length - 1];
  const end = starts[last + 1];
  for (let i = starts[vertices[0]], j = starts[last]; i < starts[vertices[0] + 1]; i++) {
    while (j < end && items[j] < items[i]) j++;
    if (j === end || items[j] !== items[i]) continue;
    let shared = 0;
    for (let k = 0; k <= mesh.dimension; k++) {
      for (let v = 0; v < vertices.length; v++) if (nodes[items[i] * width + k] === vertices[v]) shared++;
    }
    if (shared === vertices.length) found.push(items[i]);
  }
  return found;
}

/** The cell sides with exactly these vertices: one on the boundary, two inside, none if there is no such. */
export function sidesAt(mesh: Mesh, vertices: ArrayLike<number>): number[] {
  const wanted = Array.from(vertices);
  const { nodes, width } = mesh.cells;
  return cellsAround(mesh, vertices).map((cell) =>
    cell * (mesh.dimension + 1) +
    SIDE_VERTICES[mesh.dimension].findIndex((side) =>
      side.every((place) => wanted.includes(nodes[cell * width + place]))
    )
  );
}

/** Each two cells that share a side, once, and one after the other. */
export function neighbourPairs(mesh: Mesh): Int32Array {
  const { dimension, cells: { nodes, width } } = mesh;
  const pairs: number[] = [];
  const vertices = new Int32Array(dimension);
  for (let cell = 0; cell * width < nodes.length; cell++) {
    for (const side of SIDE_VERTICES[dimension]) {
      for (let k = 0; k < dimension; k++) vertices[k] = nodes[cell * width + side[k]];
      for (const other of cellsAround(mesh, vertices)) if (other > cell) pairs.push(cell, other);
    }
  }
  return Int32Array.from(pairs);
}

/** Scatters the bits of a number, so that sums of different small sets all but never agree. */
function scramble(value: number): number {
  const mixed = Math.imul(value + 1 ^ value + 1 >>> 15, 0x2c1b3c6d);
  return Math.imul(mixed ^ mixed >>> 13, 0x297a2d39);
}

/** The places among a cell's nodes of `dimension` nodes for each side, which tell it from all other sides. */
function sideMarkers(mesh: Mesh): Int32Array {
  // Far fewer sides have edges on the boundary than have vertices there.
  const byEdges = mesh.dimension === 3 && mesh.order === 2;
  return Int32Array.from(
    sidePlaces(mesh).flatMap((side) => byEdges ? side.slice(3) : side.slice(0, mesh.dimension)),
  );
}

/** Not zero at the markers of outer sides. An inner side occurs twice, so its hash cancels at each of its own. */
function openNodes(mesh: Mesh, markers: Int32Array): Int32Array {
  const { dimension, cells: { nodes, width } } = mesh;
  const open = new Int32Array(nodeCount(mesh));
  for (let first = 0; first < nodes.length; first += width) {
    for (let s = 0; s < markers.length; s += dimension) {
      const a = nodes[first + markers[s]];
      const b = nodes[first + markers[s + 1]];
      if (dimension === 2) {
        open[a] ^= scramble(b);
        open[b] ^= scramble(a);
        continue;
      }
      const c = nodes[first + markers[s + 2]];
      const hash = scramble(scramble(a) + scramble(b) + scramble(c));
      open[a] ^= hash;
      open[b] ^= hash;
      open[c] ^= hash;
    }
  }
  return open;
}

/** The sides that belong to one cell only. */
export const boundaryOf: PerCells<Facets> = perCells((mesh) => {
  const { dimension, cells: { nodes, width } } = mesh;
  const corners = Int32Array.from(SIDE_VERTICES[dimension].flat());
  const markers = sideMarkers(mesh);
  const open = openNodes(mesh, markers);
  const sides: number[] = [];
  const vertices = new Int32Array(dimension);
  for (let first = 0, side = 0; first < nodes.length; first += width) {
    for (let s = 0; s < markers.length; s += dimension, side++) {
      let closed = 0;
      for (let k = 0; k < dimension; k++) if (open[nodes[first + markers[s + k]]] === 0) closed++;
      // A hash can cancel by chance at one node, so a side with one closed node is still searched for.
      if (closed > 1) continue;
      for (let k = 0; k < dimension; k++) vertices[k] = nodes[first + corners[s + k]];
      if (cellsAround(mesh, vertices).length === 1) sides.push(side);
    }
  }
  return facetsOf(mesh, sides);
});
