/** Refinement by splitting the edges that a set of cells asks for. */
import { CellMap, halfwayPoints } from "./cell_map.ts";
import { cellCount, EDGES, type Mesh, nodeCount, type Simplices } from "./mesh.ts";
import { mendCurvedCells, midSideEnds, raiseOrder, vertexCount } from "./order.ts";
import { edgeKey, midSide, sidePlaces } from "./topology.ts";

/**
 * How a mesh came from coarser ones, the last step first. Each step kept the nodes there were, and added
 * one between each of the pairs that it lists.
 */
export type RefinementLevels = readonly Int32Array[];

/** A mesh, with the coarser ones that it was refined from. */
export interface NestedMesh {
  readonly mesh: Mesh;
  readonly levels: RefinementLevels;
}

/** The node that splits an edge, and its rank: of a simplex's edges, the highest is split first. */
type Splitter = (a: number, b: number) => { node: number; rank: number } | undefined;

/**
 * Splits a simplex at its highest-ranking edge, and its halves likewise. Neighbours rank their shared
 * edges alike, so they split their shared side alike.
 */
function subdivide(vertices: readonly number[], splitter: Splitter): (readonly number[])[] {
  let best: { node: number; rank: number; a: number; b: number } | undefined;
  for (const edge of EDGES[vertices.length - 1]) {
    const split = splitter(vertices[edge[0]], vertices[edge[1]]);
    if (split && (!best || split.rank > best.rank)) {
      best = { node: split.node, rank: split.rank, a: edge[0], b: edge[1] };
    }
  }
  if (!best) return [vertices];
  const { node, a, b } = best;
  return subdivide(vertices.with(b, node), splitter).concat(subdivide(vertices.with(a, node), splitter));
}

/** The marks of `mesh` after its edges are split, with their places on the true curves. */
export function splitMarks(mesh: Mesh, splitter: Splitter): Pick<Mesh, "marks" | "trueCurves"> {
  const parameters: number[] = [];
  const old = mesh.trueCurves?.parameters;
  const marks = mesh.marks.map((mark): Simplices => {
    const { width } = mark;
    const nodes: number[] = [];
    const zones: number[] = [];
    mark.zones.forEach((zone, i) => {
      const children = subdivide(Array.from(mark.nodes.subarray(i * width, (i + 1) * width)), splitter);
      for (const child of children) {
        nodes.push(...child);
        zones.push(zone);
      }
      if (!old || width !== 2) return;
      const from = old[2 * i];
      const to = old[2 * i + 1];
      const middle = (from + to) / 2;
      parameters.push(...children.length === 1 ? [from, to] : [from, middle, middle, to]);
    });
    return { ...mark, nodes: Int32Array.from(nodes), zones: Int32Array.from(zones) };
  });
  return {
    marks,
    trueCurves: mesh.trueCurves && { ...mesh.trueCurves, parameters: Float64Array.from(parameters) },
  };
}

/** Each edge's place in the order of length. Edges are known by their mid-side nodes. */
function edgeRanks(mesh: Mesh, vertices: number, ends: Int32Array): Int32Array {
  const { points, dimension: d } = mesh;
  const lengths = Float64Array.from({ length: ends.length / 2 }, (_, edge) => {
    let sum = 0;
    for (let i = 0; i < d; i++) {
      sum += (points[d * ends[2 * edge] + i] - points[d * ends[2 * edge + 1] + i]) ** 2;
    }
    return sum;
  });
  const ranks = new Int32Array(nodeCount(mesh));
  Int32Array.from(lengths.keys()).sort((a, b) => lengths[a] - lengths[b] || a - b)
    .forEach((edge, rank) => ranks[vertices + edge] = rank);
  return ranks;
}

function hasSplitEdge(
  { dimension, cells: { nodes, width } }: Mesh,
  split: Uint8Array,
  cell: number,
): boolean {
  for (let k = dimension + 1; k < width; k++) if (split[nodes[cell * width + k]]) return true;
  return false;
}

/** The longest edge of each chosen cell, and of every cell and side that has an edge in the set. */
function edgesToSplit(mesh: Mesh, ranks: Int32Array, chosen: (cell: number) => boolean): Uint8Array {
  const { dimension: d, cells: { nodes, width } } = mesh;
  const split = new Uint8Array(ranks.length);
  const whole = Int32Array.from(EDGES[d], (_, e) => d + 1 + e);
  const sides = d === 3 ? sidePlaces(mesh).map((places) => Int32Array.from(places.slice(3))) : [];
  /** Splits the longest of a cell's edges in these places, if one of them is split. Tells whether that is news. */
  function close(cell: number, places: Int32Array, isNeeded: boolean): boolean {
    let longest = nodes[cell * width + places[0]];
    for (let k = 0; k < places.length; k++) {
      const edge = nodes[cell * width + places[k]];
      if (ranks[edge] > ranks[longest]) longest = edge;
      if (split[edge]) isNeeded = true;
    }
    if (!isNeeded || split[longest]) return false;
    split[longest] = 1;
    return true;
  }
  for (let cell = 0; cell < cellCount(mesh); cell++) if (chosen(cell)) close(cell, whole, true);
  for (let changed = true; changed;) {
    changed = false;
    for (let cell = 0; cell < cellCount(mesh); cell++) {
      if (!hasSplitEdge(mesh, split, cell)) continue;
      if (close(cell, whole, false)) changed = true;
      for (let s = 0; s < sides.length; s++) if (close(cell, sides[s], false)) changed = true;
    }
  }
  return split;
}

/**
 * Halves the chosen cells of a quadratic mesh at their longest edges, and as many neighbours as keep the
 * mesh conforming and well shaped (Rivara, 1984). The children follow the true curves where there are any,
 * and otherwise their parent's curved shape.
 */
export function bisect(mesh: Mesh, chosen: (cell: number) => boolean): { mesh: Mesh; parents: Int32Array } {
  const { dimension: d, cells } = mesh;
  const vertices = vertexCount(mesh);
  const ends = midSideEnds(mesh);
  const ranks = edgeRanks(mesh, vertices, ends);
  const split = edgesToSplit(mesh, ranks, chosen);
  const renumbered = new Int32Array(split.length);
  const points = new Float64Array(mesh.points.length);
  let count = 0;
  for (let node = 0; node < split.length; node++) {
    if (node >= vertices && !split[node]) continue;
    for (let i = 0; i < d; i++) points[d * count + i] = mesh.points[d * node + i];
    renumbered[node] = count++;
  }

  const corners = Array.from({ length: d + 1 }, (_, k) => k);
  const places: number[] = [];
  const parents: number[] = [];
  const middles = corners.map((a) => corners.map((b) => midSide(d, a, b)));
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    const children = !hasSplitEdge(mesh, split, cell) ? [corners] : subdivide(corners, (a, b) => {
      if (a > d || b > d) return undefined;
      const node = middles[a][b];
      const edge = cells.nodes[cell * cells.width + node];
      return split[edge] ? { node, rank: ranks[edge] } : undefined;
    });
    for (const child of children) {
      for (const place of child) places.push(place);
      parents.push(cell);
    }
  }
  const nodes = new Int32Array(places.length);
  const zones = new Int32Array(parents.length);
  for (let child = 0; child < parents.length; child++) {
    zones[child] = cells.zones[parents[child]];
    for (let i = child * (d + 1); i < (child + 1) * (d + 1); i++) {
      nodes[i] = renumbered[cells.nodes[parents[child] * cells.width + places[i]]];
    }
  }
  const splits = new Map<number, ReturnType<Splitter>>();
  for (let edge = vertices; edge < split.length; edge++) {
    const first = 2 * (edge - vertices);
    if (split[edge]) {
      splits.set(edgeKey(ends[first], ends[first + 1]), { node: renumbered[edge], rank: ranks[edge] });
    }
  }
  const marks = splitMarks(mesh, (a, b) => splits.get(edgeKey(a, b)));
  const linear: Mesh = {
    ...mesh,
    ...marks,
    order: 1,
    points: points.slice(0, d * count),
    cells: { ...cells, width: d + 1, nodes, zones },
  };
  const fine = raiseOrder(linear).mesh;
  if (!mesh.trueCurves) followParents(mesh, fine, parents, places);
  return { mesh: fine, parents: Int32Array.from(parents) };
}

/** Halves each cell as often as `halvings` says. It stops short of a pass that would give more than `mostCells`. */
export function bisectRepeatedly(coarse: Mesh, halvings: Float64Array, mostCells = Infinity): Mesh {
  let mesh = coarse;
  for (let left = halvings; left.some((count) => count > 0);) {
    const before = left;
    const { mesh: finer, parents } = bisect(mesh, (cell) => before[cell] > 0);
    if (mesh !== coarse && cellCount(finer) > mostCells) break;
    const children = new Int32Array(before.length);
    for (const parent of parents) children[parent]++;
    left = Float64Array.from(parents, (parent) => Math.round(before[parent] - Math.log2(children[parent])));
    mesh = finer;
  }
  return mesh;
}

/** Puts the mid-side nodes of `fine` on the curved cells that they were cut from. */
function followParents(
  coarse: Mesh,
  fine: Mesh,
  parents: readonly number[],
  places: readonly number[],
): void {
  const d = coarse.dimension;
  const map = new CellMap(coarse);
  const curved: number[] = [];
  const halfway = halfwayPoints(d);
  parents.forEach((parent, cell) => {
    if (parent !== parents[cell - 1]) map.enter(parent);
    if (!map.curved) return;
    curved.push(cell);
    EDGES[d].forEach(([a, b], e) => {
      const point = map.place(halfway[places[cell * (d + 1) + a]][places[cell * (d + 1) + b]]);
      const node = fine.cells.nodes[cell * fine.cells.width + d + 1 + e];
      for (let i = 0; i < d; i++) fine.points[d * node + i] = point[i];
    });
  });
  mendCurvedCells(fine, curved);
}
