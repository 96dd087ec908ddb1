// The parallel parts of smoothed aggregation (Vaněk, Mandel and Brezina, 1996).
import { clear, multiplyAdd, squaredNorm } from "./block";
import { at, get, placeOf, put, thread } from "./memory";
// deno-lint-ignore verbatim-module-syntax
import { Doubles, Floats, Ints, Matrix, shapeOf } from "./types";

/**
 * The inverse of each diagonal entry (0 for an empty row), and the Frobenius norm of each diagonal block.
 */
export function diagonal(begin: i32, end: i32, matrix: Matrix, inverse: Doubles, norms: Doubles): void {
  const starts = matrix.starts;
  const indices = matrix.indices;
  const values = matrix.values;
  const size = matrix.height;
  for (let row = begin; row < end; row++) {
    for (let k = get<i32>(starts, row); k < get<i32>(starts, row + 1); k++) {
      if (get<i32>(indices, k) !== row) continue;
      const block = at<f64>(values, k * size * size);
      for (let i = 0; i < size; i++) {
        const entry = get<f64>(block, i * (size + 1));
        put<f64>(inverse, row * size + i, entry > 0 ? 1 / entry : 0);
      }
      put<f64>(norms, row, sqrt(squaredNorm(block, size * size)));
      break;
    }
  }
}

/** ‖Aij‖² / (‖Aii‖ ‖Ajj‖) for each block, and 0 on the diagonal. */
export function couplings(begin: i32, end: i32, matrix: Matrix, norms: Doubles, out: Floats): void {
  const starts = matrix.starts;
  const indices = matrix.indices;
  const values = matrix.values;
  const size = matrix.height * matrix.width;
  for (let row = begin; row < end; row++) {
    for (let k = get<i32>(starts, row), last = get<i32>(starts, row + 1); k < last; k++) {
      const column = get<i32>(indices, k);
      const scale = get<f64>(norms, row) * get<f64>(norms, column);
      const squared = inline.always(squaredNorm(at<f64>(values, k * size), size));
      put<f32>(out, k, column === row || scale === 0 ? 0 : <f32> (squared / scale));
    }
  }
}

/** The inner product of columns `a` and `b` of `modes`, over the nodes in `members[first … last)`. */
function inner(modes: usize, n: i32, m: i32, members: usize, first: i32, last: i32, a: i32, b: i32): f64 {
  let sum = 0.0;
  for (let k = first; k < last; k++) {
    const block = at<f64>(modes, get<i32>(members, k) * n * m);
    for (let i = 0; i < n; i++) sum += get<f64>(block, a * n + i) * get<f64>(block, b * n + i);
  }
  return sum;
}

/** Column `a` becomes keep · a − take · b. */
// deno-fmt-ignore
function combine(
  modes: usize, n: i32, m: i32, members: usize, first: i32, last: i32, keep: f64, a: i32, take: f64, b: i32,
): void {
  for (let k = first; k < last; k++) {
    const block = at<f64>(modes, get<i32>(members, k) * n * m);
    for (let i = 0; i < n; i++) {
      put<f64>(block, a * n + i, keep * get<f64>(block, a * n + i) - take * get<f64>(block, b * n + i));
    }
  }
}

/**
 * Factors the n × m `modes` of each aggregate's nodes as Q R, by modified Gram–Schmidt. Q replaces them and
 * is the tentative prolongator; R is the aggregate's `coarse` modes. A dependent mode becomes zero.
 */
export function orthonormalize(
  begin: i32,
  end: i32,
  starts: Ints,
  members: Ints,
  n: i32,
  m: i32,
  modes: Doubles,
  coarse: Doubles,
): void {
  for (let aggregate = begin; aggregate < end; aggregate++) {
    const first = get<i32>(starts, aggregate);
    const last = get<i32>(starts, aggregate + 1);
    const r = at<f64>(coarse, aggregate * m * m);
    for (let a = 0; a < m; a++) {
      const before = inner(modes, n, m, members, first, last, a, a);
      for (let b = 0; b < a; b++) {
        const shared = inner(modes, n, m, members, first, last, a, b);
        put<f64>(r, a * m + b, shared);
        combine(modes, n, m, members, first, last, 1, a, shared, b);
      }
      const after = inner(modes, n, m, members, first, last, a, a);
      const length = after > 1e-24 * before ? sqrt(after) : 0;
      put<f64>(r, a * m + a, length);
      combine(modes, n, m, members, first, last, length > 0 ? 1 / length : 0, a, 0, a);
    }
  }
}

/** The number of aggregates that each row of A touches. Each thread has 2 · `count` integers of `lists`. */
export function prolongatorCount(
  begin: i32,
  end: i32,
  matrix: Matrix,
  owners: Ints,
  count: i32,
  lists: Ints,
  lengths: Ints,
): void {
  const starts = matrix.starts;
  const indices = matrix.indices;
  const places = at<i32>(lists, thread * 2 * count);
  const list = at<i32>(places, count);
  for (let row = begin; row < end; row++) {
    let size = 0;
    for (let k = get<i32>(starts, row), last = get<i32>(starts, row + 1); k < last; k++) {
      const owner = get<i32>(owners, get<i32>(indices, k));
      if (owner >= 0) size += <i32> (inline.always(placeOf(owner, list, size, places)) === size);
    }
    put<i32>(lengths, row + 1, size);
  }
}

/** The tentative prolongator Q: each node has one block of `modes`, in the column of its owner. */
@unmanaged
export class Tentative {
  owners: Ints;
  modes: Doubles;
}

// deno-fmt-ignore
function smoothRows(
  n: i32, m: i32, begin: i32, end: i32, a: Matrix, inverse: Doubles, omega: f64, q: Tentative, p: Matrix,
  places: Ints,
): void {
  const starts = a.starts;
  const indices = a.indices;
  const values = a.values;
  const owners = q.owners;
  const modes = q.modes;
  for (let row = begin; row < end; row++) {
    const first = get<i32>(p.starts, row);
    const columns = at<i32>(p.indices, first);
    let size = 0;
    for (let k = get<i32>(starts, row), last = get<i32>(starts, row + 1); k < last; k++) {
      const node = get<i32>(indices, k);
      const owner = get<i32>(owners, node);
      if (owner < 0) continue;
      const place = inline.always(placeOf(owner, columns, size, places));
      const sum = at<f64>(p.values, (first + place) * n * m);
      if (place === size) {
        inline.always(clear(sum, n * m));
        size++;
      }
      inline.always(multiplyAdd(sum, at<f64>(values, k * n * n), at<f64>(modes, node * n * m), n, n, m));
    }
    for (let place = 0; place < size; place++) {
      const block = at<f64>(p.values, (first + place) * n * m);
      const identity: f64 = get<i32>(columns, place) === get<i32>(owners, row) ? 1 : 0;
      for (let i = 0; i < n; i++) {
        const step = omega * get<f64>(inverse, row * n + i);
        for (let j = i; j < n * m; j += n) {
          put<f64>(block, j, identity * get<f64>(modes, row * n * m + j) - step * get<f64>(block, j));
        }
      }
    }
  }
}

/** P = (I − ω D⁻¹ A) Q. `lists` is as for `prolongatorCount`. */
// deno-fmt-ignore
export function prolongatorFill(
  begin: i32, end: i32, a: Matrix, inverse: Doubles, omega: f64, q: Tentative, p: Matrix, lists: Ints,
): void {
  const places = at<i32>(lists, thread * 2 * p.columns);
  switch (shapeOf(p)) {
    case 11: return inline.always(smoothRows(1, 1, begin, end, a, inverse, omega, q, p, places));
    case 23: return inline.always(smoothRows(2, 3, begin, end, a, inverse, omega, q, p, places));
    case 33: return inline.always(smoothRows(3, 3, begin, end, a, inverse, omega, q, p, places));
    case 36: return inline.always(smoothRows(3, 6, begin, end, a, inverse, omega, q, p, places));
    case 66: return inline.always(smoothRows(6, 6, begin, end, a, inverse, omega, q, p, places));
    default: unreachable();
  }
}
