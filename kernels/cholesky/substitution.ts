// deno-lint-ignore-file verbatim-module-syntax
// z = weight · S L⁻ᵀ L⁻¹ S r, in f64 on a factor that is kept in f32.
//
// Each supernode has a vector on its front. Going up the tree it adds in its children's, and coming down it
// reads its parent's. So no two subtrees write to one place, and sums have the same order on any threads.
import { at, get, put } from "../memory";
import {
  borderCount,
  Factor,
  frontStrips,
  parentRowsOf,
  pivotStrips,
  storedColumns,
  storedStrip,
} from "./supernodes";
import { TILE } from "./tiles";
import { Doubles, Floats, Ints } from "../types";

@unmanaged
export class Substitution {
  /** The diagonal of S. */
  scales: Doubles;
  vectorStarts: Ints;
  vectors: Doubles;
}

function vectorOf(work: Substitution, supernode: i32): Doubles {
  return at<f64>(work.vectors, get<i32>(work.vectorStarts, supernode));
}

function widenLow(floats: v128): v128 {
  return f64x2.promote_low_f32x4(floats);
}

function widenHigh(floats: v128): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<f64>(floats, floats, 1, 1));
}

/** The 6 entries of `rows` lose the strip times x, over an even number of columns. */
function subtractStrip(rows: Doubles, strip: Floats, x: Doubles, columns: i32): void {
  let top = v128.load(rows, 0);
  let middle = v128.load(rows, 16);
  let bottom = v128.load(rows, 32);
  let oddTop = f64x2.splat(0);
  let oddMiddle = oddTop;
  let oddBottom = oddTop;
  for (const last = at<f64>(x, columns); x < last; x += 16, strip += 8 * TILE) {
    const pair = v128.load(x);
    const even = v128.shuffle<f64>(pair, pair, 0, 0);
    const odd = v128.shuffle<f64>(pair, pair, 1, 1);
    const first = v128.load(strip, 0);
    const second = v128.load(strip, 16);
    const third = v128.load(strip, 32);
    top = f64x2.relaxed_nmadd(widenLow(first), even, top);
    middle = f64x2.relaxed_nmadd(widenHigh(first), even, middle);
    bottom = f64x2.relaxed_nmadd(widenLow(second), even, bottom);
    oddTop = f64x2.relaxed_nmadd(widenHigh(second), odd, oddTop);
    oddMiddle = f64x2.relaxed_nmadd(widenLow(third), odd, oddMiddle);
    oddBottom = f64x2.relaxed_nmadd(widenHigh(third), odd, oddBottom);
  }
  v128.store(rows, f64x2.add(top, oddTop), 0);
  v128.store(rows, f64x2.add(middle, oddMiddle), 16);
  v128.store(rows, f64x2.add(bottom, oddBottom), 32);
}

/** x loses the transposed strip times the 6 entries of `rows`, over an even number of columns. */
function subtractTransposedStrip(rows: Doubles, strip: Floats, x: Doubles, columns: i32): void {
  const top = v128.load(rows, 0);
  const middle = v128.load(rows, 16);
  const bottom = v128.load(rows, 32);
  for (const last = at<f64>(x, columns); x < last; x += 16, strip += 8 * TILE) {
    const first = v128.load(strip, 0);
    const second = v128.load(strip, 16);
    const third = v128.load(strip, 32);
    let even = f64x2.relaxed_madd(widenHigh(first), middle, f64x2.mul(widenLow(first), top));
    let odd = f64x2.relaxed_madd(widenLow(third), middle, f64x2.mul(widenHigh(second), top));
    even = f64x2.relaxed_madd(widenLow(second), bottom, even);
    odd = f64x2.relaxed_madd(widenHigh(third), bottom, odd);
    const sums = f64x2.add(v128.shuffle<f64>(even, odd, 0, 2), v128.shuffle<f64>(even, odd, 1, 3));
    v128.store(x, f64x2.sub(v128.load(x), sums));
  }
}

/** Solves with a diagonal tile, or its transpose. The tile has the reciprocals of its diagonal. */
function solveDiagonal(rows: Doubles, tile: Floats, transposed: bool): void {
  for (let step = 0; step < TILE; step++) {
    const i = transposed ? TILE - 1 - step : step;
    let sum = get<f64>(rows, i);
    if (transposed) {
      for (let j = i + 1; j < TILE; j++) sum -= get<f32>(tile, i * TILE + j) * get<f64>(rows, j);
    } else for (let j = 0; j < i; j++) sum -= get<f32>(tile, j * TILE + i) * get<f64>(rows, j);
    put<f64>(rows, i, sum * get<f32>(tile, i * TILE + i));
  }
}

function forward(factor: Factor, work: Substitution, supernode: i32, r: Floats): void {
  const n = factor.blockSize;
  const x = vectorOf(work, supernode);
  const strips = frontStrips(factor, supernode);
  memory.fill(x, 0, 8 * TILE * strips);
  for (
    let p = get<i32>(factor.pivotStarts, supernode), row = 0;
    p < get<i32>(factor.pivotStarts, supernode + 1);
    p++
  ) {
    for (let i = n * get<i32>(factor.pivots, p), last = i + n; i < last; i++) {
      put<f64>(x, row++, get<f64>(work.scales, i) * get<f32>(r, i));
    }
  }
  for (
    let k = get<i32>(factor.childStarts, supernode);
    k < get<i32>(factor.childStarts, supernode + 1);
    k++
  ) {
    const child = get<i32>(factor.children, k);
    const rows = parentRowsOf(factor, child);
    const update = at<f64>(vectorOf(work, child), TILE * pivotStrips(factor, child));
    for (let i = 0, count = borderCount(factor, child); i < count; i++) {
      put<f64>(x, get<i32>(rows, i), get<f64>(x, get<i32>(rows, i)) + get<f64>(update, i));
    }
  }
  const pivots = pivotStrips(factor, supernode);
  for (let strip = 0; strip < strips; strip++) {
    const rows = at<f64>(x, TILE * strip);
    const values = storedStrip(factor, supernode, strip);
    subtractStrip(rows, values, x, strip < pivots ? TILE * strip : storedColumns(factor, supernode));
    if (strip < pivots) solveDiagonal(rows, at<f32>(values, TILE * TILE * strip), false);
  }
}

function backward(factor: Factor, work: Substitution, supernode: i32, weight: f64, z: Floats): void {
  const n = factor.blockSize;
  const x = vectorOf(work, supernode);
  const pivots = pivotStrips(factor, supernode);
  const parent = get<i32>(factor.parents, supernode);
  if (parent >= 0) {
    const rows = parentRowsOf(factor, supernode);
    const known = vectorOf(work, parent);
    for (let i = 0, count = borderCount(factor, supernode); i < count; i++) {
      put<f64>(x, TILE * pivots + i, get<f64>(known, get<i32>(rows, i)));
    }
  }
  const columns = storedColumns(factor, supernode);
  for (let strip = pivots, strips = frontStrips(factor, supernode); strip < strips; strip++) {
    subtractTransposedStrip(at<f64>(x, TILE * strip), storedStrip(factor, supernode, strip), x, columns);
  }
  for (let strip = pivots - 1; strip >= 0; strip--) {
    const rows = at<f64>(x, TILE * strip);
    const values = storedStrip(factor, supernode, strip);
    solveDiagonal(rows, at<f32>(values, TILE * TILE * strip), true);
    subtractTransposedStrip(rows, values, x, TILE * strip);
  }
  for (
    let p = get<i32>(factor.pivotStarts, supernode), row = 0;
    p < get<i32>(factor.pivotStarts, supernode + 1);
    p++
  ) {
    for (let i = n * get<i32>(factor.pivots, p), last = i + n; i < last; i++) {
      put<f32>(z, i, <f32> (weight * get<f64>(work.scales, i) * get<f64>(x, row++)));
    }
  }
}

/** Task t takes the supernodes from `ranges[2 t]` up to `ranges[2 t + 1]`, inclusive. */
export function substituteForward(
  begin: i32,
  _end: i32,
  factor: Factor,
  work: Substitution,
  ranges: Ints,
  r: Floats,
): void {
  const root = get<i32>(ranges, 2 * begin + 1);
  for (let supernode = get<i32>(ranges, 2 * begin); supernode <= root; supernode++) {
    forward(factor, work, supernode, r);
  }
}

export function substituteBackward(
  begin: i32,
  _end: i32,
  factor: Factor,
  work: Substitution,
  ranges: Ints,
  weight: f64,
  z: Floats,
): void {
  const first = get<i32>(ranges, 2 * begin);
  for (let supernode = get<i32>(ranges, 2 * begin + 1); supernode >= first; supernode--) {
    backward(factor, work, supernode, weight, z);
  }
}
