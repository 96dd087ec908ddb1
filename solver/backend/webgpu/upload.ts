/** Moves a matrix to the GPU, in pieces as large as the adapter allows. */
import type { BlockMatrix, BlockShape } from "../../host/block_matrix.ts";
import type { Workspace } from "../../host/workspace.ts";
import type { Gpu } from "./gpu.ts";
import { GROUP, PATCHES, SLICE } from "./shaders.ts";
import { piecesOf, type Slice, slicesOf, type SliceTables, tablesOf } from "./slices.ts";
import { planesOf, tileEntries, tileSize } from "./tiles.ts";

/** The slices that one dispatch takes. */
export interface Piece {
  readonly slices: GPUBuffer;
  readonly rows: GPUBuffer;
  readonly columns: GPUBuffer;
  /** The planes of the tiles, and in an exact matrix, those of their low parts. */
  readonly high: readonly GPUTexture[];
  readonly low: readonly GPUTexture[];
  readonly lanes: number;
  readonly slots: number;
  /** The slots that are not padding. */
  readonly tiles: number;
  /** Its share of the matrix's rows. */
  readonly share: number;
}

export interface GpuMatrix {
  readonly shape: BlockShape;
  /** Counted in tiles. */
  readonly rows: number;
  /** Whether any row is shared among lanes. */
  readonly longRows: boolean;
  readonly pieces: readonly Piece[];
}

/** The matrix is `factor · matrix`. An `exact` one keeps what rounding to f32 leaves over. */
export interface MatrixSource {
  readonly matrix: BlockMatrix;
  readonly factor: number;
  readonly exact: boolean;
}

/** A patch is one step of a slice, in texels. */
const PATCH_WIDTH = 8;
const PATCH_HEIGHT = SLICE / PATCH_WIDTH;
const TEXEL_BYTES = 16;
/** A piece passes through host memory in bands of this many lines of patches: 2 MiB for each plane. */
const BAND_LINES = 8;

function sumOf(slices: readonly Slice[], count: (slice: Slice) => number): number {
  return slices.reduce((sum, slice) => sum + count(slice), 0);
}

/** Packs the tiles band by band, and writes them to the piece. */
function fill(
  gpu: Gpu,
  workspace: Workspace,
  { matrix, factor, exact }: MatrixSource,
  tables: SliceTables,
  { columns, high, low, slots }: Piece,
): void {
  using _ = workspace.scope();
  const slices = workspace.copy(Int32Array, tables.slices);
  const rows = workspace.copy(Int32Array, tables.rows);
  const across = high[0].width / PATCH_WIDTH;
  const bandLines = Math.min(BAND_LINES, high[0].height / PATCH_HEIGHT);
  const patches = bandLines * across;
  const columnWords = workspace.allocate(Int32Array, SLICE * patches);
  const planeWords = 4 * SLICE * patches;
  const highWords = workspace.allocate(Float32Array, high.length * planeWords);
  const lowWords = exact ? workspace.allocate(Float32Array, low.length * planeWords) : undefined;
  let slice = 0;
  for (let first = 0; first < slots / SLICE; first += patches) {
    while (slices[3 * slice] + slices[3 * slice + 1] <= first) slice++;
    let end = slice;
    while (3 * end < slices.length && slices[3 * end] < first + patches) end++;
    const band = { first, patches, across, lane: SLICE * slice };
    const words = { columns: columnWords, high: highWords, low: lowWords };
    workspace.run("packSlices", SLICE * (end - slice), { matrix, factor, slices, rows, band, ...words });
    gpu.write(columns, columnWords.subarray(0, slots - SLICE * first), 4 * SLICE * first);
    const top = PATCH_HEIGHT * first / across;
    const height = Math.min(PATCH_HEIGHT * bandLines, high[0].height - top);
    high.forEach((plane, k) => gpu.writeLines(plane, top, height, highWords.subarray(k * planeWords)));
    low.forEach((plane, k) => gpu.writeLines(plane, top, height, lowWords!.subarray(k * planeWords)));
    gpu.flush();
  }
}

export function uploadMatrix(gpu: Gpu, workspace: Workspace, source: MatrixSource): GpuMatrix {
  const { matrix, exact } = source;
  const { bindingBytes, textureBytes, textureSide } = gpu.device.limits;
  const rows = matrix.rows * matrix.height / tileSize(matrix.height);
  const entries = tileEntries(matrix);
  const mostLines = Math.min(textureSide / PATCH_HEIGHT, textureBytes / (TEXEL_BYTES * SLICE * PATCHES));
  // Whole lines, unless there is no room for one.
  const mostPatches = Math.min(PATCHES * (Math.floor(mostLines) || mostLines), bindingBytes / (4 * SLICE));
  const slices = slicesOf(matrix);
  const pieces = piecesOf(slices, mostPatches, Math.floor(bindingBytes / (4 * GROUP)) * GROUP / SLICE);
  return {
    shape: matrix,
    rows,
    longRows: slices.some(({ sharers }) => sharers > 1),
    pieces: pieces.map((slices) => {
      const patches = Math.max(1, sumOf(slices, ({ steps }) => steps));
      const lines = Math.ceil(patches / PATCHES);
      const size = [PATCH_WIDTH * Math.min(patches, PATCHES), PATCH_HEIGHT * lines] as const;
      const tables = tablesOf(slices);
      const piece = {
        slices: gpu.upload(tables.slices),
        rows: gpu.upload(tables.rows),
        columns: gpu.buffer(4 * SLICE * patches),
        high: planesOf(entries).map((channels) => gpu.texture(...size, channels)),
        low: planesOf(exact ? entries : 0).map((channels) => gpu.texture(...size, channels)),
        lanes: tables.rows.length,
        slots: SLICE * sumOf(slices, ({ steps }) => steps),
        tiles: sumOf(slices, ({ tiles }) => tiles),
        share: sumOf(slices, (slice) => slice.rows.length) / rows,
      };
      fill(gpu, workspace, source, tables, piece);
      return piece;
    }),
  };
}
