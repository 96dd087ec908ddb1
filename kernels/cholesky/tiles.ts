// Dense arithmetic for the Cholesky factor, on tiles of 6 × 6 doubles.
//
// A lower triangular matrix is kept in strips of 6 rows, one after another. A strip holds its columns up to
// the end of its diagonal tile, each as 6 adjacent numbers. So both operands of a product are read straight
// through, and nothing has to be packed first.
// deno-lint-ignore verbatim-module-syntax
import { Doubles } from "../types";

export const TILE = 6;
export const COLUMN_BYTES = 8 * TILE;
export const TILE_BYTES = COLUMN_BYTES * TILE;

/** The diagonal has been scaled to about 1, so a smaller pivot is all round-off. */
const LEAST_PIVOT = 1e-17;

export function tileCount(size: i32): i32 {
  return (size + TILE - 1) / TILE;
}

/** Where a strip begins. One past the last gives the end of the matrix. */
export function stripAt(matrix: Doubles, strip: i32): Doubles {
  return matrix + <usize> (strip * (strip + 1) >> 1) * TILE_BYTES;
}

/** Where a row begins. Its entries are COLUMN_BYTES apart. */
export function rowAt(matrix: Doubles, row: i32): Doubles {
  return stripAt(matrix, <u32> row / TILE) + <u32> row % TILE * 8;
}

/** out = c − the 2 × 2 square in columns 2 k and 2 k + 1, which comes as its diagonal and its other diagonal. */
function subtractSquare(out: Doubles, c: Doubles, k: i32, diagonal: v128, crossed: v128): void {
  const left = 2 * k * COLUMN_BYTES;
  const right = left + COLUMN_BYTES;
  v128.store(out + left, f64x2.sub(v128.load(c + left), v128.shuffle<f64>(diagonal, crossed, 0, 3)));
  v128.store(out + right, f64x2.sub(v128.load(c + right), v128.shuffle<f64>(crossed, diagonal, 0, 3)));
}

/**
 * Two pairs of rows lose their product with the strip b, over the first `depth` columns. That is taken from
 * their entries in the tile at byte `tile`, and goes to the `Out` addresses.
 *
 * Nearly all of a factorization's time is spent here. Every load costs a bounds check, so b is loaded in pairs
 * and swapped, not splatted. The sums and operands take the 15 registers that x64 has to spare: unrolled, they spill.
 */
function subtractProduct(
  upperRows: Doubles,
  lowerRows: Doubles,
  b: Doubles,
  depth: i32,
  tile: i32,
  upperOut: Doubles,
  lowerOut: Doubles,
): void {
  const zero = f64x2.splat(0);
  let upper0 = zero;
  let upperCrossed0 = zero;
  let lower0 = zero;
  let lowerCrossed0 = zero;
  let upper1 = zero;
  let upperCrossed1 = zero;
  let lower1 = zero;
  let lowerCrossed1 = zero;
  let upper2 = zero;
  let upperCrossed2 = zero;
  let lower2 = zero;
  let lowerCrossed2 = zero;
  const last = b + depth * COLUMN_BYTES;
  for (let u = upperRows, l = lowerRows; b < last; u += COLUMN_BYTES, l += COLUMN_BYTES, b += COLUMN_BYTES) {
    const upper = v128.load(u);
    const lower = v128.load(l);
    let pair = v128.load(b, 0);
    upper0 = f64x2.relaxed_madd(upper, pair, upper0);
    lower0 = f64x2.relaxed_madd(lower, pair, lower0);
    pair = v128.shuffle<f64>(pair, pair, 1, 0);
    upperCrossed0 = f64x2.relaxed_madd(upper, pair, upperCrossed0);
    lowerCrossed0 = f64x2.relaxed_madd(lower, pair, lowerCrossed0);
    pair = v128.load(b, 16);
    upper1 = f64x2.relaxed_madd(upper, pair, upper1);
    lower1 = f64x2.relaxed_madd(lower, pair, lower1);
    pair = v128.shuffle<f64>(pair, pair, 1, 0);
    upperCrossed1 = f64x2.relaxed_madd(upper, pair, upperCrossed1);
    lowerCrossed1 = f64x2.relaxed_madd(lower, pair, lowerCrossed1);
    pair = v128.load(b, 32);
    upper2 = f64x2.relaxed_madd(upper, pair, upper2);
    lower2 = f64x2.relaxed_madd(lower, pair, lower2);
    pair = v128.shuffle<f64>(pair, pair, 1, 0);
    upperCrossed2 = f64x2.relaxed_madd(upper, pair, upperCrossed2);
    lowerCrossed2 = f64x2.relaxed_madd(lower, pair, lowerCrossed2);
  }
  inline.always(subtractSquare(upperOut, upperRows + tile, 0, upper0, upperCrossed0));
  inline.always(subtractSquare(upperOut, upperRows + tile, 1, upper1, upperCrossed1));
  inline.always(subtractSquare(upperOut, upperRows + tile, 2, upper2, upperCrossed2));
  if (lowerRows === upperRows) return;
  inline.always(subtractSquare(lowerOut, lowerRows + tile, 0, lower0, lowerCrossed0));
  inline.always(subtractSquare(lowerOut, lowerRows + tile, 1, lower1, lowerCrossed1));
  inline.always(subtractSquare(lowerOut, lowerRows + tile, 2, lower2, lowerCrossed2));
}

/**
 * In tile column `column` of `matrix`, strips `from` to `to` lose their product with the strip of that column,
 * over the first `depth` columns. The result goes to `out`, a matrix that lacks the first `skipped` strips and
 * tile columns. It may be `matrix` itself.
 */
export function updateColumn(
  matrix: Doubles,
  column: i32,
  from: i32,
  to: i32,
  depth: i32,
  out: Doubles,
  skipped: i32,
): void {
  const b = stripAt(matrix, column);
  const outTile = (column - skipped) * TILE_BYTES;
  for (let upper = TILE * from; upper < TILE * to; upper += 4) {
    const lower = min(upper + 2, TILE * to - 2);
    const upperOut = rowAt(out, upper - TILE * skipped) + outTile;
    const lowerOut = rowAt(out, lower - TILE * skipped) + outTile;
    subtractProduct(
      rowAt(matrix, upper),
      rowAt(matrix, lower),
      b,
      depth,
      column * TILE_BYTES,
      upperOut,
      lowerOut,
    );
  }
}

function entryAt(tile: Doubles, row: i32, column: i32): Doubles {
  return tile + column * COLUMN_BYTES + 8 * row;
}

/**
 * Replaces the lower triangle of a tile with its Cholesky factor, and the diagonal of that with its
 * reciprocals. Tells whether every pivot was positive.
 */
export function factorTile(tile: Doubles): bool {
  let definite = true;
  for (let column = 0; column < TILE; column++) {
    let inverse = 0.0;
    for (let row = column; row < TILE; row++) {
      let sum = load<f64>(entryAt(tile, row, column));
      for (let k = 0; k < column; k++) {
        sum -= load<f64>(entryAt(tile, row, k)) * load<f64>(entryAt(tile, column, k));
      }
      if (row === column) {
        if (sum > LEAST_PIVOT) inverse = 1 / sqrt(sum);
        else definite = false;
      }
      store<f64>(entryAt(tile, row, column), row === column ? inverse : sum * inverse);
    }
  }
  return definite;
}

/** tile becomes tile · L⁻ᵀ, for the L that `factorTile` left in `diagonal`. */
export function solveTile(tile: Doubles, diagonal: Doubles): void {
  for (let column = 0, target = tile; column < TILE; column++, target += COLUMN_BYTES) {
    let top = v128.load(target, 0);
    let middle = v128.load(target, 16);
    let bottom = v128.load(target, 32);
    let entry = diagonal + 8 * column;
    for (let source = tile; source < target; source += COLUMN_BYTES, entry += COLUMN_BYTES) {
      const factor = v128.load64_splat(entry);
      top = f64x2.relaxed_nmadd(v128.load(source, 0), factor, top);
      middle = f64x2.relaxed_nmadd(v128.load(source, 16), factor, middle);
      bottom = f64x2.relaxed_nmadd(v128.load(source, 32), factor, bottom);
    }
    const inverse = v128.load64_splat(entry);
    v128.store(target, f64x2.mul(top, inverse), 0);
    v128.store(target, f64x2.mul(middle, inverse), 16);
    v128.store(target, f64x2.mul(bottom, inverse), 32);
  }
}
