// Lays a block matrix out for the GPU. shaders/product.wgsl describes the layout.
import { at, get, put } from "./memory";
// deno-lint-ignore verbatim-module-syntax
import { Floats, Ints, Matrix, OptionalFloats } from "./types";

const SLICE = 32;
const PATCHES = 256;

/**
 * Copies `count` rows of tiles, from row `first` on. A block of 6 is cut into tiles of 3, and a tile takes
 * `parts` texels of `channels` floats. `high` gets factor · value in f32; `low`, unless 0, what that leaves over.
 */
// deno-fmt-ignore
export function packSlices(
  begin: i32, end: i32, matrix: Matrix, factor: f64, parts: i32, channels: i32, first: i32, headers: Ints,
  columns: Ints, high: Floats, low: OptionalFloats,
): void {
  const starts = matrix.starts;
  const indices = matrix.indices;
  const values = matrix.values;
  const height = matrix.scalar ? 1 : matrix.height;
  const width = matrix.scalar ? 1 : matrix.width;
  const tall = min(height, 3);
  const wide = min(width, 3);
  const down = height / tall;
  const across = width / wide;
  for (let local = begin; local < end; local++) {
    const row = (first + local) / down;
    const top = (first + local) % down * tall;
    let slot = get<i32>(headers, 2 * local);
    for (let k = get<i32>(starts, row), last = get<i32>(starts, row + 1); k < last; k++) {
      for (let part = 0; part < across; part++, slot += SLICE) {
        put<i32>(columns, slot, get<i32>(indices, k) * across + part);
        for (let column = 0; column < wide; column++) {
          const from = at<f64>(values, (k * width + part * wide + column) * height + top);
          const patch = (slot >> 5) * parts + (parts > 1 ? column : 0);
          const lane = slot & SLICE - 1;
          const texel = ((patch >> 8) * 4 + (lane >> 3)) * 8 * PATCHES + (patch & PATCHES - 1) * 8 + (lane & 7);
          const to = texel * channels + (parts > 1 ? 0 : column * tall);
          for (let i = 0; i < tall; i++) {
            const value = factor * get<f64>(from, i);
            const rounded = <f32> value;
            put<f32>(high, to + i, rounded);
            if (low) put<f32>(low, to + i, <f32> (value - <f64> rounded));
          }
        }
      }
    }
  }
}
