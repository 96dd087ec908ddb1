/** Deals the rows of a matrix to the GPU's lanes. shaders/slices.wgsl describes the layout. */
import type { BlockMatrix } from "../../host/block_matrix.ts";
import { GROUP, SLICE } from "./shaders.ts";
import { tileSize } from "./tiles.ts";

/** σ: rows are sorted within windows of this many, so that a slice's rows stay close in memory. */
const WINDOW = 1024;
/** Rows are shared until a product has about this many lanes, which fill a large GPU. */
const WANTED_LANES = 2 ** 15;
/** The steps from which a row is shared: in a small matrix, and in any. Fewer would not repay the adding up. */
const LEAST_STEPS = 10;
const MOST_STEPS = 48;
/** As in slices.wgsl. */
const NO_ROW = -1;

export interface Slice {
  /** One for each `sharers` lanes, in tiles. Lanes past the last row are idle. */
  readonly rows: Int32Array;
  readonly sharers: number;
  readonly steps: number;
  /** Those of its `SLICE · steps` slots that hold a tile. */
  readonly tiles: number;
}

/** The Slice records and the rows of slices.wgsl, for whole workgroups. */
export interface SliceTables {
  readonly slices: Int32Array;
  readonly rows: Int32Array;
}

/** The tiles in each row of tiles. */
function rowLengths({ rows, height, width, starts }: BlockMatrix): Int32Array {
  const down = height / tileSize(height);
  const across = width / tileSize(width);
  const lengths = new Int32Array(rows * down);
  for (let row = 0; row < lengths.length; row++) {
    const block = Math.floor(row / down);
    lengths[row] = across * (starts[block + 1] - starts[block]);
  }
  return lengths;
}

/** The rows from `first` to `end`, the longest first, by a counting sort. Rows of one length keep their order. */
function sortedRows(lengths: Int32Array, first: number, end: number): Int32Array {
  let longest = 0;
  for (let row = first; row < end; row++) longest = Math.max(longest, lengths[row]);
  const places = new Int32Array(longest + 2);
  for (let row = first; row < end; row++) places[longest - lengths[row] + 1]++;
  for (let k = 1; k < places.length; k++) places[k] += places[k - 1];
  const sorted = new Int32Array(end - first);
  for (let row = first; row < end; row++) sorted[places[longest - lengths[row]]++] = row;
  return sorted;
}

/** The slices depend on the pattern alone, so a product has the same bits however it is cut into pieces. */
export function slicesOf(matrix: BlockMatrix): Slice[] {
  const lengths = rowLengths(matrix);
  const total = lengths.reduce((sum, length) => sum + length, 0);
  const mostSteps = Math.min(MOST_STEPS, Math.max(LEAST_STEPS, total / WANTED_LANES));
  const slices: Slice[] = [];
  for (let first = 0; first < lengths.length; first += WINDOW) {
    const sorted = sortedRows(lengths, first, Math.min(lengths.length, first + WINDOW));
    for (let next = 0; next < sorted.length;) {
      const longest = lengths[sorted[next]];
      let sharers = 1;
      while (sharers < SLICE && longest > sharers * mostSteps) sharers *= 2;
      const rows = sorted.subarray(next, next + SLICE / sharers);
      let tiles = 0;
      for (let k = 0; k < rows.length; k++) tiles += lengths[rows[k]];
      slices.push({ rows, sharers, steps: Math.ceil(longest / sharers), tiles });
      next += rows.length;
    }
  }
  return slices;
}

/** Cuts the slices into runs of at most `mostPatches` steps and `mostSlices` slices. */
export function piecesOf(slices: readonly Slice[], mostPatches: number, mostSlices: number): Slice[][] {
  const pieces: Slice[][] = [];
  let patches = Infinity;
  for (const slice of slices) {
    if (patches + slice.steps > mostPatches || pieces.at(-1)!.length >= mostSlices) {
      pieces.push([]);
      patches = 0;
    }
    pieces.at(-1)!.push(slice);
    patches += slice.steps;
  }
  return pieces;
}

export function tablesOf(piece: readonly Slice[]): SliceTables {
  const lanes = Math.ceil(piece.length * SLICE / GROUP) * GROUP;
  const slices = new Int32Array(3 * lanes / SLICE);
  const rows = new Int32Array(lanes).fill(NO_ROW);
  let first = 0;
  for (let index = 0; index < lanes / SLICE; index++) {
    const slice = piece[index] ?? { rows: [], sharers: 1, steps: 0 };
    slices[3 * index] = first;
    slices[3 * index + 1] = slice.steps;
    slices[3 * index + 2] = slice.sharers;
    for (let k = 0; k < slice.rows.length; k++) rows[index * SLICE + k * slice.sharers] = slice.rows[k];
    first += slice.steps;
  }
  return { slices, rows };
}
