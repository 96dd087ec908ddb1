// The structure of a Cholesky factor, as solver/linear/direct/supernodes.ts works it out.
//
// A supernode is a run of pivots that share a border: the later unknowns with entries in their columns. Its
// front is the dense matrix on both. The pivots come first, and each part is padded to whole tiles.
import { at, get } from "../memory";
import { TILE, tileCount } from "./tiles";
// deno-lint-ignore verbatim-module-syntax
import { Floats, Ints } from "../types";

/** Supernodes are numbered in postorder. */
@unmanaged
export class Factor {
  /** The unknowns of a node. */
  blockSize: i32;
  /** The nodes of each supernode's pivots, and of its border, in their order of elimination. */
  pivotStarts: Ints;
  pivots: Ints;
  borderStarts: Ints;
  borders: Ints;
  /** For each unknown of `borders`, its row in the parent's front. */
  parentRows: Ints;
  /** −1 for a root. */
  parents: Ints;
  childStarts: Ints;
  children: Ints;
  /**
   * Each front's columns of the factor, in f32: the strips of the pivots as in kernels/cholesky/tiles.ts, then those of
   * the border, each `storedColumns` long.
   */
  valueStarts: Ints;
  values: Floats;
}

export function pivotCount(factor: Factor, supernode: i32): i32 {
  return factor.blockSize *
    (get<i32>(factor.pivotStarts, supernode + 1) - get<i32>(factor.pivotStarts, supernode));
}

export function borderCount(factor: Factor, supernode: i32): i32 {
  return factor.blockSize *
    (get<i32>(factor.borderStarts, supernode + 1) - get<i32>(factor.borderStarts, supernode));
}

export function pivotStrips(factor: Factor, supernode: i32): i32 {
  return tileCount(pivotCount(factor, supernode));
}

export function frontStrips(factor: Factor, supernode: i32): i32 {
  return pivotStrips(factor, supernode) + tileCount(borderCount(factor, supernode));
}

export function parentRowsOf(factor: Factor, supernode: i32): Ints {
  return at<i32>(factor.parentRows, factor.blockSize * get<i32>(factor.borderStarts, supernode));
}

/** The columns that are kept of each strip of the border. Substitution takes them in pairs. */
export function storedColumns(factor: Factor, supernode: i32): i32 {
  return pivotCount(factor, supernode) + 1 & ~1;
}

/** Where a strip of the front is kept in `values`. One past the last gives the end. */
export function storedStrip(factor: Factor, supernode: i32, strip: i32): Floats {
  const above = min(strip, pivotStrips(factor, supernode));
  const columns = TILE * (above * (above + 1) >> 1) + (strip - above) * storedColumns(factor, supernode);
  return at<f32>(factor.values, get<i32>(factor.valueStarts, supernode) + TILE * columns);
}
