// Block Gauss-Seidel with the matrix itself, which is in f64, on the V-cycle's vectors, which are in f32.
//
// A sweep reads whole rows, all in one direction, though a forward one from zero needs only half of each. Memory that is
// read with gaps takes longer than all of it does.
import { at, get } from "../memory";
// deno-lint-ignore verbatim-module-syntax
import { Floats, Matrix } from "../types";
import { diagonalBlock, first, second, solveDiagonal, third } from "./diagonal";
// deno-lint-ignore verbatim-module-syntax
import { Stage } from "./stages";

/** What `rowResidual` leaves: the first two entries of a node, and any third. */
let top = f64x2.splat(0);
let bottom = 0.0;

function loadTop(n: i32, node: usize): v128 {
  return f64x2.promote_low_f32x4(n === 1 ? v128.load32_zero(node) : v128.load64_zero(node));
}

function loadBottom(n: i32, node: usize): f64 {
  return n === 3 ? <f64> load<f32>(node, 8) : 0;
}

function storeNode(n: i32, node: usize, pair: v128, last: f64): void {
  if (n === 1) v128.store32_lane(node, f32x4.demote_f64x2_zero(pair), 0);
  else v128.store64_lane(node, f32x4.demote_f64x2_zero(pair), 0);
  if (n === 3) store<f32>(node, <f32> last, 8);
}

/** One row of `weight` · b − A x. Blocks of 3 × 3 are taken in pairs of entries, as they lie. */
function rowResidual(
  n: i32,
  matrix: Matrix,
  row: i32,
  direction: i32,
  weight: f64,
  b: usize,
  x: usize,
): void {
  const start = get<i32>(matrix.starts, row);
  const length = get<i32>(matrix.starts, row + 1) - start;
  const from = direction > 0 ? start : start + length - 1;
  const indexStep: usize = 4 * direction;
  const blockStep: usize = 8 * n * n * direction;
  let index = at<i32>(matrix.indices, from);
  let block = at<f64>(matrix.values, from * n * n);
  // Each is named for the rows that it sums.
  let xy = f64x2.splat(0);
  let moreXy = xy;
  let zx = xy;
  let yz = xy;
  let z = 0.0;
  for (const last = index + length * indexStep; index !== last; index += indexStep, block += blockStep) {
    const node = x + <usize> load<i32>(index) * 4 * n;
    if (n === 1) {
      z += load<f64>(block) * <f64> load<f32>(node);
      continue;
    }
    const floats = n === 3 ? v128.load(node) : v128.load64_zero(node);
    const pair = f64x2.promote_low_f32x4(floats);
    const ofSecond = v128.shuffle<f64>(pair, pair, 1, 1);
    xy = f64x2.relaxed_madd(v128.load(block), v128.shuffle<f64>(pair, pair, 0, 0), xy);
    if (n === 2) {
      moreXy = f64x2.relaxed_madd(v128.load(block, 16), ofSecond, moreXy);
      continue;
    }
    const ofThird = f64x2.promote_low_f32x4(v128.shuffle<f32>(floats, floats, 2, 2, 2, 2));
    zx = f64x2.relaxed_madd(v128.load(block, 16), pair, zx);
    yz = f64x2.relaxed_madd(v128.load(block, 32), ofSecond, yz);
    moreXy = f64x2.relaxed_madd(v128.load(block, 48), ofThird, moreXy);
    z += load<f64>(block, 64) * f64x2.extract_lane(ofThird, 0);
  }
  const sum = n === 1 ? f64x2(z, 0) : f64x2.add(f64x2.add(xy, moreXy), v128.shuffle<f64>(zx, yz, 1, 2));
  const ofRow = b + <usize> row * 4 * n;
  top = f64x2.sub(f64x2.mul(f64x2.splat(weight), inline.always(loadTop(n, ofRow))), sum);
  bottom = weight * inline.always(loadBottom(n, ofRow)) - z - f64x2.extract_lane(zx, 0) -
    f64x2.extract_lane(yz, 1);
}

// deno-fmt-ignore
function sweepPiece(
  n: i32, piece: i32, matrix: Matrix, factor: f64, stage: Stage, direction: i32, b: usize, x: usize,
): void {
  const rows = stage.rows;
  const start = get<i32>(stage.starts, piece);
  const end = get<i32>(stage.starts, piece + 1);
  const weight = 1 / factor;
  for (let i = direction > 0 ? start : end - 1; i >= start && i < end; i += direction) {
    const row = get<i32>(rows, i);
    inline.always(rowResidual(n, matrix, row, direction, weight, b, x));
    const block = inline.always(diagonalBlock(n, matrix, row));
    inline.always(solveDiagonal(n, block, top, v128.shuffle<f64>(top, top, 1, 1), f64x2.splat(bottom)));
    const node = x + <usize> row * 4 * n;
    const pair = f64x2.add(inline.always(loadTop(n, node)), v128.shuffle<f64>(first, second, 0, 2));
    inline.always(storeNode(n, node, pair, inline.always(loadBottom(n, node)) + f64x2.extract_lane(third, 0)));
  }
}

/** One stage of a sweep on `factor · matrix`, with a task for each piece. The `direction` is 1 or −1. */
// deno-fmt-ignore
export function sweep(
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
  const weight = 1 / factor;
  for (let row = begin; row < end; row++) {
    inline.always(rowResidual(n, matrix, row, 1, weight, b, x));
    inline.always(
      storeNode(n, out + <usize> row * 4 * n, f64x2.mul(f64x2.splat(factor), top), factor * bottom),
    );
  }
}

/** out = b − `factor · matrix` x. */
// deno-fmt-ignore
export function exactResidual(
  begin: i32, end: i32, matrix: Matrix, factor: f64, b: Floats, x: Floats, out: Floats,
): void {
  const n = matrix.height;
  if (n === 1) inline.always(residualRows(1, begin, end, matrix, factor, b, x, out));
  else if (n === 2) inline.always(residualRows(2, begin, end, matrix, factor, b, x, out));
  else inline.always(residualRows(3, begin, end, matrix, factor, b, x, out));
}
