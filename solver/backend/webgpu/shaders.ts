/** Puts the WGSL files together for one shape of tile. */
import common from "../../../shaders/common.wgsl" with { type: "text" };
import doubleSingle from "../../../shaders/double_single.wgsl" with { type: "text" };
import longRowSums from "../../../shaders/long_rows.wgsl" with { type: "text" };
import product from "../../../shaders/product.wgsl" with { type: "text" };
import productWide from "../../../shaders/product_wide.wgsl" with { type: "text" };
import recurrence from "../../../shaders/recurrence.wgsl" with { type: "text" };
import reduce from "../../../shaders/reduce.wgsl" with { type: "text" };
import selfTest from "../../../shaders/self_test.wgsl" with { type: "text" };
import slices from "../../../shaders/slices.wgsl" with { type: "text" };
import smooth from "../../../shaders/smooth.wgsl" with { type: "text" };
import type { BlockShape } from "../../host/block_matrix.ts";
import { planesOf, tileEntries, tileSize } from "./tiles.ts";

/** As in common.wgsl. */
export const GROUP = 128;
export const SLICE = 32;
export const LINE = 1024;
/** The bindings of the first plane of a matrix's tiles, and of their low parts. */
export const HIGH_BINDING = 10;
export const LOW_BINDING = 13;

/** What a product's shader depends on. */
export interface ProductKind {
  readonly shape: BlockShape;
  readonly longRows: boolean;
}

/** In place of long_rows.wgsl where each row has one lane, which saves its barrier. */
const SHORT_ROW_SUMS = "fn sumOfLanes(part: Sum, local: u32, sharers: u32) -> Sum { return part; }\n";

function vectorType(size: number, scalar: string): string {
  return size === 1 ? scalar : `vec${size}<${scalar}>`;
}

function prelude(size: number, stateAccess = "read"): string {
  return `${common.replace("STATE_ACCESS", stateAccess)}
alias Out = ${vectorType(size, "f32")};
alias Bits = ${vectorType(size, "u32")};
`;
}

/** The expression for one word of a slot, after the statements of `planeReads`. */
function word(index: number): string {
  return `plane${index >> 2}[${index & 3}]`;
}

function tileOfWords(shape: BlockShape): string {
  return `Tile(${Array.from({ length: tileEntries(shape) }, (_, k) => `bitcast<f32>(${word(k)})`)})`;
}

/** The textures of a slot of `words` words, and the statements that read it at `texel`. */
function planeReads(name: string, binding: number, words: number): { textures: string; reads: string } {
  const planes = [...planesOf(words).keys()];
  return {
    textures: planes.map((k) => `@group(0) @binding(${binding + k}) var ${name}${k}: texture_2d<u32>;`)
      .join("\n"),
    reads: planes.map((k) => `let plane${k} = textureLoad(${name}${k}, texel, 0);`).join(" "),
  };
}

function matrixShader({ shape, longRows }: ProductKind): string {
  const height = tileSize(shape.height);
  const width = tileSize(shape.width);
  const entries = tileEntries(shape);
  const { textures, reads } = planeReads("highPlane", HIGH_BINDING, entries + 1);
  return `${prelude(height)}
alias In = ${vectorType(width, "f32")};
alias Tile = ${entries === 1 ? "f32" : `mat${width}x${height}f`};
struct Slot { tile: Tile, column: u32 }
${textures}
fn highAt(texel: vec2u) -> Slot { ${reads} return Slot(${tileOfWords(shape)}, ${word(entries)}); }
${slices}${longRows ? longRowSums : SHORT_ROW_SUMS}`;
}

export function productShader(kind: ProductKind): string {
  const square = tileSize(kind.shape.height) === tileSize(kind.shape.width);
  return matrixShader(kind) + product + (square ? smooth : "");
}

export function wideProductShader(kind: ProductKind): string {
  const { shape } = kind;
  const index = shape.height === 1 ? "" : `[min(k, SIZE - 1u)]`;
  const { textures, reads } = planeReads("lowPlane", LOW_BINDING, tileEntries(shape));
  return `${matrixShader(kind)}
const SIZE = ${shape.height}u;
${textures}
fn lowAt(texel: vec2u) -> Tile { ${reads} return ${tileOfWords(shape)}; }
fn column(tile: Tile, k: u32) -> Out { return tile${index}; }
fn entry(node: In, k: u32) -> f32 { return node${index}; }
${doubleSingle}${productWide}`;
}

/** Every component is treated alike, so these take four at a time whatever the block size. */
export const RECURRENCE_SHADER = prelude(4) + doubleSingle + recurrence;
export const REDUCE_SHADER = prelude(1, "read_write") + reduce;
export const SELF_TEST_SHADER = prelude(1) + doubleSingle + selfTest;
