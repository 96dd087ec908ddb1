/** Moves vectors and matrices between the host's layout and the GPU's. */
import type { Workspace } from "../../host/workspace.ts";
import type { BlockMatrix, BlockShape } from "../../host/block_matrix.ts";
import type { Gpu } from "./gpu.ts";
import { PATCHES, SLICE, texelsOf, tileSize } from "./shaders.ts";

/** Consecutive rows of tiles that fit in one binding. */
export interface Piece {
  readonly first: number;
  readonly rows: number;
  readonly headers: GPUBuffer;
  readonly columns: GPUBuffer;
  readonly tiles: GPUTextureView;
  readonly lowTiles?: GPUTextureView;
  /** The bytes of tiles that a product reads, and of headers and columns. Padding slots are never read. */
  readonly tileBytes: number;
  readonly indexBytes: number;
}

export interface GpuMatrix {
  readonly shape: BlockShape;
  /** Counted in tiles. */
  readonly rows: number;
  readonly pieces: readonly Piece[];
}

/** Pieces stay this small even where a binding may be larger, since each passes through host memory. */
const PIECE_BYTES = 32 * 2 ** 20;

/** Where entry `i` of a vector with blocks of `size` lies in its buffer. */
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

export function uploadMatrix(
  gpu: Gpu,
  workspace: Workspace,
  matrix: BlockMatrix,
  factor: number,
  exact: boolean,
): GpuMatrix {
  const height = tileSize(matrix.height);
  const width = tileSize(matrix.width);
  const down = matrix.height / height;
  const across = matrix.width / width;
  const rows = matrix.rows * down;
  const { parts, channels } = texelsOf(matrix);
  const tileFloats = parts * channels;
  const mostSlots = Math.min(PIECE_BYTES, gpu.bindingBytes) / (4 * Math.max(2, tileFloats));
  const lengthOf = (row: number): number => {
    const block = Math.floor(row / down);
    return across * (matrix.starts[block + 1] - matrix.starts[block]);
  };

  using _ = workspace.scope();
  const allHeaders = workspace.allocate(Int32Array, 2 * rows);
  const pieces: Piece[] = [];
  for (let first = 0, end = 0; first < rows; first = end) {
    let slots = 0;
    let used = 0;
    while (end < rows) {
      const next = Math.min(rows, end + SLICE);
      let longest = 1;
      for (let row = end; row < next; row++) longest = Math.max(longest, lengthOf(row));
      if (slots > 0 && slots + SLICE * longest > mostSlots) break;
      for (let lane = 0; end < next; end++, lane++) {
        allHeaders[2 * end] = slots + lane;
        used += allHeaders[2 * end + 1] = lengthOf(end);
      }
      slots += SLICE * longest;
    }
    using _ = workspace.scope();
    const headers = allHeaders.subarray(2 * first, 2 * end);
    const columns = workspace.allocate(Int32Array, slots);
    const floats = Math.ceil(slots * parts / (SLICE * PATCHES)) * SLICE * PATCHES * channels;
    const high = workspace.allocate(Float32Array, floats);
    const low = exact ? workspace.allocate(Float32Array, floats) : undefined;
    workspace.run("packSlices", end - first, {
      matrix,
      factor,
      parts,
      channels,
      first,
      headers,
      columns,
      high,
      low,
    });
    pieces.push({
      first,
      rows: end - first,
      headers: gpu.upload(headers),
      columns: gpu.upload(columns),
      tiles: gpu.texture(high, 8 * PATCHES, channels),
      lowTiles: low && gpu.texture(low, 8 * PATCHES, channels),
      tileBytes: 4 * used * tileFloats,
      indexBytes: 4 * used + headers.byteLength,
    });
    // Until a submission, the driver keeps a second copy of all that was written.
    gpu.device.queue.submit([]);
  }
  return { shape: matrix, rows, pieces };
}
