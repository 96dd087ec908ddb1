/** How the blocks of matrices and vectors are cut up and padded on the GPU. */
import type { BlockShape } from "../../host/block_matrix.ts";

/** WGSL's matrices end at 4 × 4, so a block of 6 is cut into tiles of 3. */
export function tileSize(blockSize: number): number {
  return Math.min(blockSize, 3);
}

export function tileEntries({ height, width, scalar }: BlockShape): number {
  return scalar ? 1 : tileSize(height) * tileSize(width);
}

/** The channels of each texture that `words` words are cut into. No format has three. */
export function planesOf(words: number): number[] {
  return Array.from({ length: Math.ceil(words / 4) }, (_, plane) => {
    const left = words - 4 * plane;
    return left > 2 ? 4 : left;
  });
}

/** Where entry `i` of a vector with blocks of `size` lies in its buffer: a vec3 has the room of a vec4. */
export function paddedIndex(i: number, size: number): number {
  return tileSize(size) === 3 ? i + Math.floor(i / 3) : i;
}

/** Rounds `factor · values` into `high`, and what that leaves over into `low`. */
export function splitVector(
  values: Float64Array,
  size: number,
  factor: number,
  high: Float32Array,
  low?: Float32Array,
): void {
  for (let i = 0; i < values.length; i++) {
    const place = paddedIndex(i, size);
    high[place] = factor * values[i];
    if (low) low[place] = factor * values[i] - high[place];
  }
}
