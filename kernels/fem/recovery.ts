// Superconvergent patch recovery, as solver/fem/recovery.ts describes it. The patches are fitted first, and each
// node then gathers from those that reach it, so that no two threads write to one place.
//
// A patch's terms are 1, the offsets from its vertex, and at order 2 their products: as many as a cell has nodes.
import { at, get, put } from "../memory";
// deno-lint-ignore verbatim-module-syntax
import { Bytes, Cells, Doubles, Ints, Samples } from "../types";
import { elementOf, SPARE } from "./element";
import { extrapolated } from "./stress";

/** In the element: one sample's terms and then its stress; a sum of stresses; the normal equations. */
const TERMS = SPARE;
const ROW_BYTES = 128;
const SUMS = TERMS + ROW_BYTES;
const DIAGONAL = SUMS + ROW_BYTES;
const EQUATIONS = DIAGONAL + ROW_BYTES;
/** A term whose pivot is under this share of its diagonal entry depends on those before it. */
const LEAST_PIVOT = 1e-6;

@unmanaged
export class Patches {
  /** The cells around each node. */
  starts: Ints;
  items: Ints;
  /** 1 for each node on the boundary, or on a border between materials. */
  border: Bytes;
  /** 1 for each vertex that has a patch. */
  fitted: Bytes;
  /** For each vertex, the components of each term. */
  coefficients: Doubles;
}

/** The RecoveryNodes of solver/fem/recovery_nodes.ts. */
@unmanaged
export class RecoveryNodes {
  count: i32;
  meshNodes: i32;
  index: Ints;
  extraNodes: Ints;
}

function writeTerms(d: i32, size: i32, point: usize, centre: usize, terms: usize): void {
  put<f64>(terms, 0, 1);
  for (let i = 0; i < d; i++) put<f64>(terms, 1 + i, get<f64>(point, i) - get<f64>(centre, i));
  for (let i = 1, t = d + 1; t < size; i++) {
    for (let j = 1; j <= i; j++) put<f64>(terms, t++, get<f64>(terms, i) * get<f64>(terms, j));
  }
}

/** row += factor · other, from entry `from` or the one before it, to entry `to` or the one after it. */
function addRow(row: usize, other: usize, factor: f64, from: i32, to: i32): void {
  const factors = f64x2.splat(factor);
  for (let j = from & ~1; j < to; j += 2) {
    const sum = f64x2.add(v128.load(at<f64>(row, j)), f64x2.mul(factors, v128.load(at<f64>(other, j))));
    v128.store(at<f64>(row, j), sum);
  }
}

/** Sets the upper triangle of EQUATIONS, with the right-hand sides beside it. */
function gatherEquations(
  cells: Cells,
  stresses: Samples,
  patches: Patches,
  vertex: i32,
  element: usize,
): void {
  const d = cells.dimension;
  const size = cells.width;
  const components = stresses.components;
  const perCell = stresses.perCell;
  const terms = element + TERMS;
  const equations = element + EQUATIONS;
  const centre = at<f64>(cells.points, vertex * d);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size + components; j += 2) {
      v128.store(at<f64>(equations + i * ROW_BYTES, j), f64x2.splat(0));
    }
  }
  for (let k = get<i32>(patches.starts, vertex), last = get<i32>(patches.starts, vertex + 1); k < last; k++) {
    for (let sample = get<i32>(patches.items, k) * perCell, end = sample + perCell; sample < end; sample++) {
      const place = at<f64>(stresses.places, sample * d);
      const stress = at<f64>(stresses.samples, sample * components);
      inline.always(writeTerms(d, size, place, centre, terms));
      for (let s = 0; s < components; s++) put<f64>(terms, size + s, get<f64>(stress, s));
      for (let i = 0; i < size; i++) {
        inline.always(addRow(equations + i * ROW_BYTES, terms, get<f64>(terms, i), i, size + components));
      }
    }
  }
}

/** Solves EQUATIONS by Gaussian elimination. False if the samples do not pin the polynomial down. */
function solveEquations(size: i32, components: i32, element: usize, out: usize): bool {
  const equations = element + EQUATIONS;
  const diagonal = element + DIAGONAL;
  for (let i = 0; i < size; i++) put<f64>(diagonal, i, get<f64>(equations + i * ROW_BYTES, i));
  for (let i = 0; i < size; i++) {
    const row = equations + i * ROW_BYTES;
    if (!(get<f64>(row, i) > LEAST_PIVOT * get<f64>(diagonal, i))) return false;
    const reciprocal = 1 / get<f64>(row, i);
    put<f64>(diagonal, i, reciprocal);
    for (let j = i + 1; j < size; j++) {
      inline.always(
        addRow(equations + j * ROW_BYTES, row, -reciprocal * get<f64>(row, j), j, size + components),
      );
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    const row = equations + i * ROW_BYTES;
    for (let s = 0; s < components; s++) {
      let sum = get<f64>(row, size + s);
      for (let j = i + 1; j < size; j++) sum -= get<f64>(row, j) * get<f64>(out, j * components + s);
      put<f64>(out, i * components + s, sum * get<f64>(diagonal, i));
    }
  }
  return true;
}

export function fitPatches(begin: i32, end: i32, cells: Cells, stresses: Samples, patches: Patches): void {
  const element = elementOf(cells);
  const size = cells.width;
  const components = stresses.components;
  // The entry after an odd number of them is added along with those.
  memory.fill(element + TERMS, 0, ROW_BYTES);
  for (let vertex = begin; vertex < end; vertex++) {
    put<u8>(patches.fitted, vertex, 0);
    if (get<u8>(patches.border, vertex)) continue;
    gatherEquations(cells, stresses, patches, vertex, element);
    const coefficients = at<f64>(patches.coefficients, vertex * size * components);
    put<u8>(patches.fitted, vertex, <u8> solveEquations(size, components, element, coefficients));
  }
}

/** Adds to SUMS the value at `node` of the patch of `vertex`, and gives 1; or 0 if it has none. */
function addPatch(
  cells: Cells,
  components: i32,
  patches: Patches,
  vertex: i32,
  node: i32,
  element: usize,
): i32 {
  if (!get<u8>(patches.fitted, vertex)) return 0;
  const d = cells.dimension;
  const size = cells.width;
  const terms = element + TERMS;
  const coefficients = at<f64>(patches.coefficients, vertex * size * components);
  writeTerms(d, size, at<f64>(cells.points, node * d), at<f64>(cells.points, vertex * d), terms);
  for (let i = 0, count = node === vertex ? 1 : size; i < count; i++) {
    inline.always(
      addRow(element + SUMS, at<f64>(coefficients, i * components), get<f64>(terms, i), 0, components),
    );
  }
  return 1;
}

/** Which of a cell's nodes is this recovery node; -1 if the cell is on another side of a border. */
function placeIn(nodes: RecoveryNodes, width: i32, cell: i32, recoveryNode: i32): i32 {
  let a = width - 1;
  while (a >= 0 && get<i32>(nodes.index, cell * width + a) !== recoveryNode) a--;
  return a;
}

/** Adds to SUMS the patches that reach a recovery node at the mesh's `node`, and gives their number. */
// deno-fmt-ignore
function addPatches(
  cells: Cells, components: i32, patches: Patches, nodes: RecoveryNodes, recoveryNode: i32, node: i32, element: usize,
): i32 {
  const d = cells.dimension;
  let count = 0;
  for (let k = get<i32>(patches.starts, node), last = get<i32>(patches.starts, node + 1); k < last; k++) {
    const cell = get<i32>(patches.items, k);
    const a = placeIn(nodes, cells.width, cell, recoveryNode);
    if (a < 0) continue;
    const vertices = at<i32>(cells.nodes, cell * cells.width);
    const from = a > d ? get<i32>(vertices, get<i32>(cells.edges, 2 * (a - d - 1))) : node;
    const to = a > d ? get<i32>(vertices, get<i32>(cells.edges, 2 * (a - d - 1) + 1)) : node;
    // An inner node belongs to the patches of its edge's two ends, unless both of those are on a border.
    if (!(get<u8>(patches.border, from) && get<u8>(patches.border, to))) {
      count = addPatch(cells, components, patches, from, node, element);
      return from === to ? count : count + addPatch(cells, components, patches, to, node, element);
    }
    for (let b = 0; b <= d; b++) count += addPatch(cells, components, patches, get<i32>(vertices, b), node, element);
  }
  return count;
}

/** The same with the cells' own stresses. */
// deno-fmt-ignore
function addCells(
  width: i32, stresses: Samples, patches: Patches, nodes: RecoveryNodes, recoveryNode: i32, node: i32, sums: usize,
): i32 {
  let count = 0;
  for (let k = get<i32>(patches.starts, node), last = get<i32>(patches.starts, node + 1); k < last; k++) {
    const cell = get<i32>(patches.items, k);
    const a = placeIn(nodes, width, cell, recoveryNode);
    if (a < 0) continue;
    for (let s = 0; s < stresses.components; s++) {
      put<f64>(sums, s, get<f64>(sums, s) + extrapolated(stresses, cell, a, s));
    }
    count++;
  }
  return count;
}

/** `recovered` gets one component after another, each at all recovery nodes. */
// deno-fmt-ignore
export function evaluatePatches(
  begin: i32, end: i32, cells: Cells, stresses: Samples, patches: Patches, nodes: RecoveryNodes, recovered: Doubles,
): void {
  const element = elementOf(cells);
  const sums = element + SUMS;
  const components = stresses.components;
  for (let recoveryNode = begin; recoveryNode < end; recoveryNode++) {
    const extra = recoveryNode - nodes.meshNodes;
    const node = extra < 0 ? recoveryNode : get<i32>(nodes.extraNodes, extra);
    for (let s = 0; s < components; s += 2) v128.store(at<f64>(sums, s), f64x2.splat(0));
    let count = addPatches(cells, components, patches, nodes, recoveryNode, node, element);
    // Where the part is one cell thick, no patch reaches.
    if (count === 0) count = addCells(cells.width, stresses, patches, nodes, recoveryNode, node, sums);
    for (let s = 0; s < components; s++) {
      put<f64>(recovered, s * nodes.count + recoveryNode, get<f64>(sums, s) / <f64> count);
    }
  }
}
