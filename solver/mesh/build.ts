/** Turns the arrays of a mesh file into a Mesh, and refuses cells that could only give a wrong answer. */
import { InputError } from "../errors.ts";
import { extentOf } from "../geometry/bounds.ts";
import type { Log } from "../log.ts";
import { counted, formatNumber, formatPoint, listNames } from "../wording.ts";
import { boundsOf, EDGES, type Mesh, nodeCount, nodePoint, simplexMeasure, type Simplices } from "./mesh.ts";
import { vertexCount } from "./order.ts";
import { ENTITY_NAME } from "./selection/names.ts";
import { cellsAround, cellsByNode, sidePlaces } from "./topology.ts";

export interface RawMesh {
  /** Three coordinates per node. */
  readonly points: Float64Array;
  /** Points, edges, triangles and tetrahedra. The highest kind that is there makes the cells. */
  readonly simplices: readonly Simplices[];
}

/** A surface is flat if z varies by less than this share of its size. Single precision stays within it. */
const FLATNESS = 1e-6;
/** A cell is degenerate if its height is less than this share of its longest edge. */
const THINNEST = 1e-12;
/** The nodes of a quadratic triangle or tetrahedron that trade places when it is mirrored. */
const MIRROR_SWAPS = [[], [], [[1, 2], [3, 5]], [[1, 2], [4, 6], [8, 9]]];

export function isFlat(points: Float64Array): boolean {
  const bounds = boundsOf({ points, dimension: 3 });
  return bounds[1][2] - bounds[0][2] <= FLATNESS * extentOf(bounds);
}

/** New numbers for the nodes in use, in their old order, with vertices first. The others get -1. */
function renumber(
  { points }: RawMesh,
  cells: Simplices,
  vertices: number,
): { numbers: Int32Array; kept: Float64Array } {
  const roles = new Uint8Array(points.length / 3);
  const numbers = new Int32Array(roles.length).fill(-1);
  for (let first = 0; first < cells.nodes.length; first += cells.width) {
    for (let k = 0; k < cells.width; k++) roles[cells.nodes[first + k]] |= k < vertices ? 1 : 2;
  }
  const both = roles.indexOf(3);
  if (both >= 0) {
    throw new InputError(
      `the node at ${
        formatPoint(points.subarray(3 * both, 3 * both + 3))
      } is a corner of one cell and a mid-side ` +
        "node of another. Mesh the part again, with cells that meet corner to corner.",
    );
  }
  const kept = new Float64Array(points.length);
  let count = 0;
  for (const role of [1, 2]) {
    for (let node = 0; node < roles.length; node++) {
      if (roles[node] !== role) continue;
      for (let axis = 0; axis < 3; axis++) kept[3 * count + axis] = points[3 * node + axis];
      numbers[node] = count++;
    }
  }
  return { numbers, kept: count === roles.length ? kept : kept.slice(0, 3 * count) };
}

function lookedUp(indices: Int32Array, table: Int32Array): Int32Array {
  const found = new Int32Array(indices.length);
  for (let i = 0; i < indices.length; i++) found[i] = table[indices[i]];
  return found;
}

function inPlane(points: Float64Array): Float64Array {
  if (!isFlat(points)) {
    const [low, high] = boundsOf({ points, dimension: 3 });
    throw new InputError(
      `it holds a surface that runs from z = ${formatNumber(low[2])} to ${formatNumber(high[2])}, and no ` +
        "tetrahedra. Lay a 2D part in the xy plane; for a solid, mesh its volume.",
    );
  }
  const flat = new Float64Array(points.length / 3 * 2);
  for (let i = 0; i < flat.length; i++) flat[i] = points[i + (i >> 1)];
  return flat;
}

function placeOf(mesh: Mesh, nodes: ArrayLike<number>): string {
  const points = Array.from(nodes, (node) => nodePoint(mesh, node));
  return formatPoint(points[0].map((_, axis) => points.reduce((sum, p) => sum + p[axis] / points.length, 0)));
}

function orientCells(mesh: Mesh): void {
  const { dimension, order, points, cells: { nodes, width } } = mesh;
  const swaps = MIRROR_SWAPS[dimension].slice(0, order === 1 ? 1 : undefined);
  for (let first = 0; first < nodes.length; first += width) {
    let reach = 0;
    for (let k = 1; k <= dimension; k++) {
      const a = dimension * nodes[first];
      const b = dimension * nodes[first + k];
      for (let axis = 0; axis < dimension; axis++) {
        reach = Math.max(reach, Math.abs(points[b + axis] - points[a + axis]));
      }
    }
    const measure = simplexMeasure(dimension, points, nodes, first);
    if (!(Math.abs(measure) > THINNEST * reach * reach * (dimension === 3 ? reach : 1))) {
      throw new InputError(
        `cell ${first / width + 1}, at ${
          placeOf(mesh, nodes.subarray(first, first + dimension + 1))
        }, has no ` +
          `${dimension === 2 ? "area" : "volume"}. Remove it, or mesh the part again.`,
      );
    }
    if (measure > 0) continue;
    for (const [i, j] of swaps) [nodes[first + i], nodes[first + j]] = [nodes[first + j], nodes[first + i]];
  }
}

function overlapAt(mesh: Mesh, side: number[]): InputError {
  const { dimension, cells: { nodes, width } } = mesh;
  const cells = cellsAround(mesh, side);
  const shapes = new Set(
    cells.map((cell) => nodes.slice(cell * width, cell * width + dimension + 1).sort().join()),
  );
  const fault = shapes.size < cells.length
    ? "the same cell is listed twice"
    : cells.length > 2
    ? `${cells.length} cells share one ${dimension === 2 ? "edge" : "face"} (the mesh is not a manifold)`
    : "the mesh is folded: two cells lie on top of each other";
  return new InputError(
    `${fault} at ${placeOf(mesh, side)} (cells ${cells.slice(0, 6).map((cell) => cell + 1).join(", ")}). ` +
      "Remove what overlaps, or mesh the part again.",
  );
}

/** Once cells are oriented, neighbours run through their common side in opposite senses, so no side repeats. */
function checkSides(mesh: Mesh): void {
  const { dimension, cells: { nodes, width } } = mesh;
  const { starts, items } = cellsByNode(mesh);
  const count = vertexCount(mesh);
  // For each corner of a cell, the other corners of the sides at it, in the turning order of each side.
  const sides = sidePlaces({ dimension, order: 1 });
  const onwards = sides.map((_, corner) =>
    sides.filter((side) => dimension === 2 ? side[0] === corner : side.includes(corner))
      .flatMap((side) => [side[(side.indexOf(corner) + 1) % dimension], side.at(side.indexOf(corner) - 1)!])
  );
  // The sides (a, b, c) met so far at the node a, as one chain of c for each b.
  const owners = new Int32Array(count).fill(-1);
  const heads = new Int32Array(count);
  const chain: number[] = [];
  for (let a = 0; a < count; a++) {
    for (let i = starts[a], used = 0; i < starts[a + 1]; i++) {
      const first = items[i] * width;
      let corner = 0;
      while (nodes[first + corner] !== a) corner++;
      for (let k = 0; k < onwards[corner].length; k += 2) {
        const b = nodes[first + onwards[corner][k]];
        const c = nodes[first + onwards[corner][k + 1]];
        if (dimension === 3 && (b < a || c < a)) continue;
        const head = owners[b] === a ? heads[b] : -1;
        for (let link = head; link >= 0; link = chain[link + 1]) {
          if (chain[link] === c) throw overlapAt(mesh, [a, b, c].slice(0, dimension));
        }
        owners[b] = a;
        heads[b] = used;
        chain[used++] = c;
        chain[used++] = head;
      }
    }
  }
}

/** Each edge has one mid-side node, and each mid-side node one edge. */
function checkMidSides(mesh: Mesh): void {
  const { dimension, cells: { nodes, width } } = mesh;
  const { starts, items } = cellsByNode(mesh);
  const count = vertexCount(mesh);
  const owners = new Int32Array(count).fill(-1);
  const middles = new Int32Array(count);
  const taken = new Uint8Array(nodeCount(mesh));
  const edges = EDGES[dimension].flat();
  for (let a = 0; a < count; a++) {
    for (let i = starts[a]; i < starts[a + 1]; i++) {
      for (let k = 0, first = items[i] * width; k < edges.length; k += 2) {
        const p = nodes[first + edges[k]];
        const q = nodes[first + edges[k + 1]];
        if (Math.min(p, q) !== a) continue;
        const b = Math.max(p, q);
        const middle = nodes[first + dimension + 1 + k / 2];
        if (owners[b] === a ? middles[b] !== middle : taken[middle]) {
          throw new InputError(
            `the cells at ${
              placeOf(mesh, [a, b])
            } do not agree on their mid-side nodes. Mesh the part again.`,
          );
        }
        owners[b] = a;
        middles[b] = middle;
        taken[middle] = 1;
      }
    }
  }
}

/** The named simplices that are corners, edges or faces of cells. The names of the others go to `strays`. */
function marksOn(
  mesh: Mesh,
  given: Simplices,
  width: number,
  numbers: Int32Array,
  strays: string[][],
): Simplices {
  const nodes: number[] = [];
  const zones: number[] = [];
  const vertices = new Int32Array(width);
  given.zones.forEach((zone, simplex) => {
    if (given.names[zone].length === 0) return;
    for (let k = 0; k < width; k++) vertices[k] = numbers[given.nodes[simplex * given.width + k]];
    if (vertices.includes(-1) || cellsAround(mesh, vertices).length === 0) {
      // A point that nobody has named only helped to draw the part, as the centre of an arc does.
      const isAid = width === 1 && given.names[zone].every((name) => ENTITY_NAME.test(name));
      if (!isAid) strays.push([...given.names[zone]]);
    } else {
      nodes.push(...vertices);
      zones.push(zone);
    }
  });
  return { width, nodes: Int32Array.from(nodes), zones: Int32Array.from(zones), names: given.names };
}

function checkedMesh(raw: RawMesh, strays: string[][]): Mesh {
  const dimension = raw.simplices[3].zones.length > 0 ? 3 : 2;
  const given = raw.simplices[dimension];
  if (given.zones.length === 0) {
    throw new InputError(
      "it holds no triangles and no tetrahedra. Mesh a surface or a volume; where a model has physical groups, " +
        "Gmsh saves only what is in them.",
    );
  }
  const { numbers, kept } = renumber(raw, given, dimension + 1);
  const mesh: Mesh = {
    dimension,
    order: given.width > dimension + 1 ? 2 : 1,
    points: dimension === 3 ? kept : inPlane(kept),
    cells: { ...given, nodes: lookedUp(given.nodes, numbers) },
    marks: [],
  };
  orientCells(mesh);
  checkSides(mesh);
  if (mesh.order === 2) checkMidSides(mesh);
  const marks = raw.simplices.slice(0, dimension).map((set, d) => marksOn(mesh, set, d + 1, numbers, strays));
  return { ...mesh, marks, renumbered: numbers.some((number, node) => number >= 0 && number !== node) };
}

/** Drops unused nodes and orients the cells. Otherwise nodes and cells keep their order. */
export function buildMesh(name: string, raw: RawMesh, log: Log): Mesh {
  const strays: string[][] = [];
  try {
    const mesh = checkedMesh(raw, strays);
    if (strays.length > 0) {
      log.warn(
        `${name}: left out ${counted(strays.length, "element")} of ${
          listNames([...new Set(strays.flat())])
        }, ` +
          "lying on no cell. To put a condition on a point, curve or surface inside the part, embed it.",
      );
    }
    return mesh;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
}
