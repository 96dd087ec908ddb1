// Lays a block matrix out for the GPU. shaders/slices.wgsl describes the layout.
import { at, get, put } from "./memory";
// deno-lint-ignore verbatim-module-syntax
import { Floats, Ints, Matrix, OptionalFloats } from "./types";

const SLICE = 32;
const PATCHES = 512;

/** Whole lines of a piece's textures: `patches` patches from `first` on, `across` to a line. */
@unmanaged
export class Band {
  first: i32;
  patches: i32;
  across: i32;
  /** The first lane that has a slot in the band. */
  lane: i32;
}

/**
 * Where word `word` of a tile of `words` entries lies in the band. The planes of four words follow each other.
 * The last has 1, 2 or 4 channels.
 */
function wordAt(word: i32, words: i32, texel: i32, slots: i32): i32 {
  const start = word & ~3;
  const left = words - start;
  return start * slots + texel * (left > 2 ? 4 : left) + (word & 3);
}

/** Rounds four doubles, times `factor`, into a texel of `high`, and what that leaves over into one of `low`. */
function splitFour(from: usize, factor: f64, high: usize, low: usize): void {
  for (let pair = 0; pair < 2; pair++) {
    const value = f64x2.mul(v128.load(at<f64>(from, 2 * pair)), f64x2.splat(factor));
    const rounded = f32x4.demote_f64x2_zero(value);
    const rest = f64x2.sub(value, f64x2.promote_low_f32x4(rounded));
    v128.store64_lane(at<f32>(high, 2 * pair), rounded, 0);
    if (low) v128.store64_lane(at<f32>(low, 2 * pair), f32x4.demote_f64x2_zero(rest), 0);
  }
}

/**
 * Fills the slots that lanes have in a band. A block of 6 is cut into tiles of 3. `high` gets factor · value in
 * f32; `low`, unless 0, what the rounding leaves over.
 */
// deno-fmt-ignore
export function packSlices(
  begin: i32, end: i32, matrix: Matrix, factor: f64, slices: Ints, rows: Ints, band: Band, columns: Ints,
  high: Floats, low: OptionalFloats,
): void {
  const starts = matrix.starts;
  const indices = matrix.indices;
  const values = matrix.values;
  const height = matrix.scalar ? 1 : matrix.height;
  const width = matrix.scalar ? 1 : matrix.width;
  const tall = min(height, 3);
  const wide = min(width, 3);
  const down = height / tall;
  // A block is one tile wide, or two.
  const halved = width / wide - 1;
  const entries = tall * wide;
  const patches = band.patches;
  const across = band.across;
  const slots = SLICE * patches;
  for (let lane = band.lane + begin; lane < band.lane + end; lane++) {
    const slice = lane / SLICE;
    const first = get<i32>(slices, 3 * slice) - band.first;
    const steps = min(get<i32>(slices, 3 * slice + 1), patches - first);
    const sharers = get<i32>(slices, 3 * slice + 2);
    const rank = lane & sharers - 1;
    const row = get<i32>(rows, lane - rank);
    const top = row % down * tall;
    const start = row < 0 ? 0 : get<i32>(starts, row / down);
    const length = row < 0 ? 0 : get<i32>(starts, row / down + 1) - start << halved;
    for (let step = max(0, -first); step < steps; step++) {
      const patch = first + step;
      const y = patch / PATCHES * 4 + (lane >> 3 & 3);
      const texel = (y * across + patch % PATCHES) * 8 + (lane & 7);
      const tile = step * sharers + rank;
      const used = tile < length;
      const block = start + (tile >> halved);
      const half = tile & halved;
      const from = at<f64>(values, (block * width + half * wide) * height + top);
      let word = 0;
      for (; used && down === 1 && word + 4 <= entries; word += 4) {
        const place = word * slots + 4 * texel;
        splitFour(at<f64>(from, word), factor, at<f32>(high, place), low ? at<f32>(low, place) : 0);
      }
      for (; word < entries; word++) {
        // The columns of a tile lie apart in a block of two tiles' height.
        const value = used ? factor * get<f64>(from, down === 1 ? word : word + word / 3 * 3) : 0;
        const rounded = <f32> value;
        const place = inline.always(wordAt(word, entries, texel, slots));
        put<f32>(high, place, rounded);
        if (low) put<f32>(low, place, <f32> (value - <f64> rounded));
      }
      put<i32>(columns, patch * SLICE + lane % SLICE, used ? (get<i32>(indices, block) << halved) + half : 0);
    }
  }
}
