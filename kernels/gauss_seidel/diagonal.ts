// Solves with a row's diagonal block of 1, 2 or 3 rows, as L D Lᵀ.
import { at, get } from "../memory";
// deno-lint-ignore verbatim-module-syntax
import { Matrix } from "../types";

/** What `solveDiagonal` leaves: the entries of a node, each for two right-hand sides. */
export let first = f64x2.splat(0);
export let second = f64x2.splat(0);
export let third = f64x2.splat(0);

export function diagonalBlock(n: i32, matrix: Matrix, row: i32): usize {
  const indices = matrix.indices;
  let k = get<i32>(matrix.starts, row);
  while (get<i32>(indices, k) !== row) k++;
  return at<f64>(matrix.values, k * n * n);
}

/** An unknown without stiffness stays as it is. */
function reciprocal(pivot: f64): f64 {
  return pivot > 0 ? 1 / pivot : 0;
}

function less(a: v128, factor: f64, b: v128): v128 {
  return f64x2.sub(a, f64x2.mul(f64x2.splat(factor), b));
}

export function solveDiagonal(n: i32, block: usize, u: v128, v: v128, w: v128): void {
  const d0 = reciprocal(get<f64>(block, 0));
  const l10 = n > 1 ? get<f64>(block, 1) * d0 : 0;
  const l20 = n > 2 ? get<f64>(block, 2) * d0 : 0;
  const d1 = n > 1 ? reciprocal(get<f64>(block, n + 1) - l10 * get<f64>(block, 1)) : 0;
  const a21 = n > 2 ? get<f64>(block, 5) - l20 * get<f64>(block, 1) : 0;
  const l21 = a21 * d1;
  const d2 = n > 2 ? reciprocal(get<f64>(block, 8) - l20 * get<f64>(block, 2) - l21 * a21) : 0;
  if (n > 1) v = less(v, l10, u);
  if (n > 2) w = f64x2.mul(f64x2.splat(d2), less(less(w, l20, u), l21, v));
  u = f64x2.mul(f64x2.splat(d0), u);
  v = f64x2.mul(f64x2.splat(d1), v);
  if (n > 2) {
    v = less(v, l21, w);
    u = less(u, l20, w);
  }
  first = n > 1 ? less(u, l10, v) : u;
  second = v;
  third = w;
}
