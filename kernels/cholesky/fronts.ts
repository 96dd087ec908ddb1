// deno-lint-ignore-file verbatim-module-syntax
// The multifrontal Cholesky factorization (Duff and Reid, 1983), in f64.
//
// A front takes the matrix's entries and its children's updates, eliminates its pivots, and leaves its own
// update: the Schur complement on its border. One thread does all of a small subtree. A large front is shared
// out in bands of strips, step by step. Each tile sees the same operations either way, and so has the same bits.
import { at, get, put, thread } from "../memory";
import {
  borderCount,
  Factor,
  frontStrips,
  parentRowsOf,
  pivotCount,
  pivotStrips,
  storedStrip,
} from "./supernodes";
import {
  COLUMN_BYTES,
  factorTile,
  rowAt,
  solveTile,
  stripAt,
  TILE,
  TILE_BYTES,
  tileCount,
  updateColumn,
} from "./tiles";
import { Doubles, Ints, Matrix } from "../types";

/** So many strips are worked on together, and stay in the cache while the others pass by. */
const BAND = 8;

@unmanaged
export class Factoring {
  /** What is factored is S A S. This is the diagonal of S. */
  scales: Doubles;
  /** The place of each node in the order of elimination. */
  places: Ints;
  /** For each thread, an integer for each node: its row in the current front. */
  frontRows: Ints;
  /** The address of each supernode's update. */
  updates: Ints;
  /** Its one entry becomes 1 if a pivot is not positive. */
  indefinite: Ints;
}

function clearStrips(front: Doubles, from: i32, to: i32): void {
  memory.fill(stripAt(front, from), 0, stripAt(front, to) - stripAt(front, from));
}

/** Adds strips `from` to `to` of a child's update to its parent's front. */
function extendAdd(factor: Factor, work: Factoring, child: i32, front: Doubles, from: i32, to: i32): void {
  const rows = parentRowsOf(factor, child);
  const last = borderCount(factor, child) - 1;
  let source = stripAt(get<u32>(work.updates, child), from);
  for (let top = TILE * from; top < TILE * to; top += TILE, source += TILE_BYTES) {
    // A row of padding holds zeros, which may be added anywhere.
    const row0 = rowAt(front, get<i32>(rows, top));
    const row1 = rowAt(front, get<i32>(rows, min(last, top + 1)));
    const row2 = rowAt(front, get<i32>(rows, min(last, top + 2)));
    const row3 = rowAt(front, get<i32>(rows, min(last, top + 3)));
    const row4 = rowAt(front, get<i32>(rows, min(last, top + 4)));
    const row5 = rowAt(front, get<i32>(rows, min(last, top + 5)));
    for (let column = 0; column < top; column++, source += COLUMN_BYTES) {
      const offset = get<i32>(rows, column) * COLUMN_BYTES;
      add(row0 + offset, load<f64>(source, 0));
      add(row1 + offset, load<f64>(source, 8));
      add(row2 + offset, load<f64>(source, 16));
      add(row3 + offset, load<f64>(source, 24));
      add(row4 + offset, load<f64>(source, 32));
      add(row5 + offset, load<f64>(source, 40));
    }
    for (let i = 0; i < TILE && top + i <= last; i++) {
      const row = rowAt(front, get<i32>(rows, top + i));
      for (let j = 0; j <= i; j++) {
        add(row + get<i32>(rows, top + j) * COLUMN_BYTES, get<f64>(source, j * TILE + i));
      }
    }
  }
}

function add(address: Doubles, value: f64): void {
  store<f64>(address, load<f64>(address) + value);
}

/** Adds the matrix's entries in the pivots' columns, and puts ones on the diagonal of their padding. */
export function addEntries(
  _begin: i32,
  _end: i32,
  factor: Factor,
  work: Factoring,
  matrix: Matrix,
  supernode: i32,
  front: Doubles,
): void {
  const n = factor.blockSize;
  const frontRows = at<i32>(work.frontRows, thread * matrix.rows);
  const pivots = at<i32>(factor.pivots, get<i32>(factor.pivotStarts, supernode));
  const border = at<i32>(factor.borders, get<i32>(factor.borderStarts, supernode));
  const count = pivotCount(factor, supernode);
  const padded = TILE * tileCount(count);
  for (let i = 0; i * n < count; i++) put<i32>(frontRows, get<i32>(pivots, i), i * n);
  for (let i = 0, size = borderCount(factor, supernode); i * n < size; i++) {
    put<i32>(frontRows, get<i32>(border, i), padded + i * n);
  }
  for (let row = count; row < padded; row++) add(rowAt(front, row) + row * COLUMN_BYTES, 1);

  for (let p = 0; p * n < count; p++) {
    const pivot = get<i32>(pivots, p);
    for (let k = get<i32>(matrix.starts, pivot), last = get<i32>(matrix.starts, pivot + 1); k < last; k++) {
      const node = get<i32>(matrix.indices, k);
      if (get<i32>(work.places, node) < get<i32>(work.places, pivot)) continue;
      // The block is (pivot, node), and goes in transposed.
      for (let i = 0; i < n; i++) {
        const target = rowAt(front, get<i32>(frontRows, node) + i) + p * n * COLUMN_BYTES;
        const scale = get<f64>(work.scales, node * n + i);
        for (let j = 0, columns = node === pivot ? i + 1 : n; j < columns; j++) {
          const value = get<f64>(matrix.values, (k * n + i) * n + j);
          add(target + j * COLUMN_BYTES, scale * value * get<f64>(work.scales, pivot * n + j));
        }
      }
    }
  }
}

/** Turns the tiles of strips `from` to `to`, in the tile columns `left` to `right`, into those of the factor. */
function eliminate(work: Factoring, front: Doubles, from: i32, to: i32, left: i32, right: i32): void {
  for (let column = left; column < min(right, to); column++) {
    const pivots = stripAt(front, column);
    const offset = column * TILE_BYTES;
    if (column > 0) updateColumn(front, column, max(from, column), to, column * TILE, front, 0);
    for (let strip = max(from, column); strip < to; strip++) {
      const rows = stripAt(front, strip);
      if (strip > column) solveTile(rows + offset, pivots + offset);
      else if (!factorTile(rows + offset)) put<i32>(work.indefinite, 0, 1);
    }
  }
}

/** Keeps strips `from` to `to` of the factor in f32, and writes those of the update. */
function finish(factor: Factor, work: Factoring, supernode: i32, front: Doubles, from: i32, to: i32): void {
  for (let strip = from; strip < to; strip++) {
    const end = storedStrip(factor, supernode, strip + 1);
    for (
      let out = storedStrip(factor, supernode, strip), source = stripAt(front, strip);
      out < end;
      out += 16, source += 32
    ) {
      const low = f32x4.demote_f64x2_zero(v128.load(source, 0));
      v128.store(out, v128.shuffle<f64>(low, f32x4.demote_f64x2_zero(v128.load(source, 16)), 0, 2));
    }
  }
  const depth = pivotCount(factor, supernode);
  const first = tileCount(depth);
  const update = get<u32>(work.updates, supernode);
  for (let column = first; column < to; column++) {
    updateColumn(front, column, max(from, column), to, depth, update, first);
  }
}

/** Whole subtrees. Each thread has `room` doubles of `scratch`: a stack of updates, and the front above it. */
@unmanaged
export class Subtrees {
  /** The first supernode of each, and its root. The host has placed the root's update. */
  ranges: Ints;
  scratch: Doubles;
  room: i32;
}

export function factorSubtrees(
  begin: i32,
  _end: i32,
  factor: Factor,
  work: Factoring,
  matrix: Matrix,
  subtrees: Subtrees,
): void {
  const root = get<i32>(subtrees.ranges, 2 * begin + 1);
  const ceiling = at<f64>(subtrees.scratch, (thread + 1) * subtrees.room);
  let top = at<f64>(subtrees.scratch, thread * subtrees.room);
  for (let supernode = get<i32>(subtrees.ranges, 2 * begin); supernode <= root; supernode++) {
    const strips = frontStrips(factor, supernode);
    const pivots = pivotStrips(factor, supernode);
    const front = ceiling - stripAt(0, strips);
    clearStrips(front, 0, strips);
    for (
      let k = get<i32>(factor.childStarts, supernode);
      k < get<i32>(factor.childStarts, supernode + 1);
      k++
    ) {
      const child = get<i32>(factor.children, k);
      extendAdd(factor, work, child, front, 0, tileCount(borderCount(factor, child)));
      top = min<usize>(top, get<u32>(work.updates, child));
    }
    addEntries(0, 1, factor, work, matrix, supernode, front);
    if (supernode < root) put<u32>(work.updates, supernode, <u32> top);
    top = stripAt(top, strips - pivots);
    for (let from = 0; from < strips; from += BAND) {
      eliminate(work, front, from, min(strips, from + BAND), 0, pivots);
      finish(factor, work, supernode, front, from, min(strips, from + BAND));
    }
  }
}

// The steps of a shared front. Task t is band t from the last, since the longest strips should go first.

function bandStart(task: i32, strips: i32): i32 {
  return max(0, strips - BAND * (task + 1));
}

export function clearFront(begin: i32, _end: i32, front: Doubles, strips: i32): void {
  clearStrips(front, bandStart(begin, strips), strips - BAND * begin);
}

export function addChild(
  begin: i32,
  _end: i32,
  factor: Factor,
  work: Factoring,
  child: i32,
  front: Doubles,
): void {
  const strips = tileCount(borderCount(factor, child));
  extendAdd(factor, work, child, front, bandStart(begin, strips), strips - BAND * begin);
}

/** Tile columns `left` to `right` of strips `from` to `to`. The strips above must have these columns done. */
export function eliminateColumns(
  begin: i32,
  _end: i32,
  work: Factoring,
  front: Doubles,
  from: i32,
  to: i32,
  left: i32,
  right: i32,
): void {
  eliminate(work, front, max(from, bandStart(begin, to)), to - BAND * begin, left, right);
}

export function finishFront(
  begin: i32,
  _end: i32,
  factor: Factor,
  work: Factoring,
  supernode: i32,
  front: Doubles,
): void {
  const strips = frontStrips(factor, supernode);
  finish(factor, work, supernode, front, bandStart(begin, strips), strips - BAND * begin);
}
