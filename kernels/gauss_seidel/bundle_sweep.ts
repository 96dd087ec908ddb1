// The steps of sweep.ts on the four lanes of a bundle. An entry fills one SIMD vector, so the matrix is rounded as it is read.
import { at, get } from "../memory";
// deno-lint-ignore verbatim-module-syntax
import { Floats, Matrix } from "../types";
import { diagonalBlock, first, second, solveDiagonal, third } from "./diagonal";
// deno-lint-ignore verbatim-module-syntax
import { Stage } from "./stages";

/** What `rowResidual` leaves: the entries of a node. */
let residualX = f32x4.splat(0);
let residualY = f32x4.splat(0);
let residualZ = f32x4.splat(0);

function rounded(pair: v128, factors: v128): v128 {
  return f32x4.demote_f64x2_zero(f64x2.mul(pair, factors));
}

/** `sum` plus the first of a pair of numbers times `entry`. */
function addFirst(pair: v128, entry: v128, sum: v128): v128 {
  return f32x4.relaxed_madd(v128.shuffle<f32>(pair, pair, 0, 0, 0, 0), entry, sum);
}

function addSecond(pair: v128, entry: v128, sum: v128): v128 {
  return f32x4.relaxed_madd(v128.shuffle<f32>(pair, pair, 1, 1, 1, 1), entry, sum);
}

/** One row of b − `factor · matrix` x. A block's entries are taken in pairs, as they lie. */
function rowResidual(
  n: i32,
  matrix: Matrix,
  row: i32,
  direction: i32,
  factor: f64,
  b: usize,
  x: usize,
): void {
  const start = get<i32>(matrix.starts, row);
  const length = get<i32>(matrix.starts, row + 1) - start;
  const from = direction > 0 ? start : start + length - 1;
  const indexStep: usize = 4 * direction;
  const blockStep: usize = 8 * n * n * direction;
  const factors = f64x2.splat(factor);
  let index = at<i32>(matrix.indices, from);
  let block = at<f64>(matrix.values, from * n * n);
  let sumX = f32x4.splat(0);
  let sumY = sumX;
  let sumZ = sumX;
  for (const last = index + length * indexStep; index !== last; index += indexStep, block += blockStep) {
    const node = x + <usize> load<i32>(index) * 16 * n;
    const u = v128.load(node);
    const head = rounded(v128.load(block), factors);
    if (n === 1) {
      sumX = addFirst(head, u, sumX);
      continue;
    }
    const v = v128.load(node, 16);
    const next = rounded(v128.load(block, 16), factors);
    if (n === 2) {
      sumX = addFirst(next, v, addFirst(head, u, sumX));
      sumY = addSecond(next, v, addSecond(head, u, sumY));
      continue;
    }
    const w = v128.load(node, 32);
    const middle = rounded(v128.load(block, 32), factors);
    const late = rounded(v128.load(block, 48), factors);
    const tail = rounded(v128.load64_zero(block, 64), factors);
    const zero = f32x4.splat(0);
    sumX = f32x4.add(sumX, addFirst(late, w, addSecond(next, v, addFirst(head, u, zero))));
    sumY = f32x4.add(sumY, addSecond(late, w, addFirst(middle, v, addSecond(head, u, zero))));
    sumZ = f32x4.add(sumZ, addFirst(tail, w, addSecond(middle, v, addFirst(next, u, zero))));
  }
  const ofRow = b + <usize> row * 16 * n;
  residualX = f32x4.sub(v128.load(ofRow), sumX);
  if (n > 1) residualY = f32x4.sub(v128.load(ofRow, 16), sumY);
  if (n > 2) residualZ = f32x4.sub(v128.load(ofRow, 32), sumZ);
}

function lowLanes(entry: v128): v128 {
  return f64x2.promote_low_f32x4(entry);
}

function highLanes(entry: v128): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<f64>(entry, entry, 1, 1));
}

function addTo(entry: usize, weights: v128, low: v128, high: v128): void {
  const lanes = v128.shuffle<f64>(rounded(low, weights), rounded(high, weights), 0, 2);
  v128.store(entry, f32x4.add(v128.load(entry), lanes));
}

// deno-fmt-ignore
function sweepPiece(
  n: i32, piece: i32, matrix: Matrix, factor: f64, stage: Stage, direction: i32, b: usize, x: usize,
): void {
  const rows = stage.rows;
  const start = get<i32>(stage.starts, piece);
  const end = get<i32>(stage.starts, piece + 1);
  const weights = f64x2.splat(1 / factor);
  for (let i = direction > 0 ? start : end - 1; i >= start && i < end; i += direction) {
    const row = get<i32>(rows, i);
    inline.always(rowResidual(n, matrix, row, direction, factor, b, x));
    const block = inline.always(diagonalBlock(n, matrix, row));
    inline.always(solveDiagonal(n, block, lowLanes(residualX), lowLanes(residualY), lowLanes(residualZ)));
    const lowX = first;
    const lowY = second;
    const lowZ = third;
    inline.always(solveDiagonal(n, block, highLanes(residualX), highLanes(residualY), highLanes(residualZ)));
    const node = x + <usize> row * 16 * n;
    inline.always(addTo(node, weights, lowX, first));
    if (n > 1) inline.always(addTo(node + 16, weights, lowY, second));
    if (n > 2) inline.always(addTo(node + 32, weights, lowZ, third));
  }
}

/** As `sweep`. */
// deno-fmt-ignore
export function sweepBundle(
  piece: i32, _end: i32, matrix: Matrix, factor: f64, stage: Stage, direction: i32, b: Floats, x: Floats,
): void {
  const n = matrix.height;
  if (n === 1) inline.always(sweepPiece(1, piece, matrix, factor, stage, direction, b, x));
  else if (n === 2) inline.always(sweepPiece(2, piece, matrix, factor, stage, direction, b, x));
  else inline.always(sweepPiece(3, piece, matrix, factor, stage, direction, b, x));
}

function residualRows(
  n: i32,
  begin: i32,
  end: i32,
  matrix: Matrix,
  factor: f64,
  b: usize,
  x: usize,
  out: usize,
): void {
  for (let row = begin; row < end; row++) {
    inline.always(rowResidual(n, matrix, row, 1, factor, b, x));
    const node = out + <usize> row * 16 * n;
    v128.store(node, residualX);
    if (n > 1) v128.store(node, residualY, 16);
    if (n > 2) v128.store(node, residualZ, 32);
  }
}

/** As `exactResidual`. */
// deno-fmt-ignore
export function exactBundleResidual(
  begin: i32, end: i32, matrix: Matrix, factor: f64, b: Floats, x: Floats, out: Floats,
): void {
  const n = matrix.height;
  if (n === 1) inline.always(residualRows(1, begin, end, matrix, factor, b, x, out));
  else if (n === 2) inline.always(residualRows(2, begin, end, matrix, factor, b, x, out));
  else inline.always(residualRows(3, begin, end, matrix, factor, b, x, out));
}
