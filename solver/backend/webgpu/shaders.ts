/** Puts the WGSL files together for one shape of tile. */
import common from "../../../shaders/common.wgsl" with { type: "text" };
import doubleSingle from "../../../shaders/double_single.wgsl" with { type: "text" };
import product from "../../../shaders/product.wgsl" with { type: "text" };
import productWide from "../../../shaders/product_wide.wgsl" with { type: "text" };
import recurrence from "../../../shaders/recurrence.wgsl" with { type: "text" };
import reduce from "../../../shaders/reduce.wgsl" with { type: "text" };
import selfTest from "../../../shaders/self_test.wgsl" with { type: "text" };
import smooth from "../../../shaders/smooth.wgsl" with { type: "text" };
import type { BlockShape } from "../../host/block_matrix.ts";

/** As in common.wgsl and product.wgsl. */
export const GROUP = 128;
export const SLICE = 32;
export const LINE = 1024;
export const PATCHES = 256;

/** WGSL's matrices end at 4 × 4, so a block of 6 is cut into tiles of 3. */
export function tileSize(blockSize: number): number {
  return Math.min(blockSize, 3);
}

/** The floats that `size` take in a buffer: a vec3 has the room of a vec4. */
function padded(size: number): number {
  return size === 3 ? 4 : size;
}

function vectorType(size: number, scalar: string): string {
  return size === 1 ? scalar : `vec${size}<${scalar}>`;
}

function prelude(size: number, stateAccess = "read"): string {
  return `${common.replace("STATE_ACCESS", stateAccess)}
alias Out = ${vectorType(size, "f32")};
alias Bits = ${vectorType(size, "u32")};
`;
}

/** How a tile is kept in a texture: in `parts` texels of `channels` floats. A texel is a column, or all of a 2 × 2. */
export function texelsOf(shape: BlockShape): { parts: number; channels: number } {
  const height = tileSize(shape.height);
  const width = tileSize(shape.width);
  if (shape.scalar) return { parts: 1, channels: 1 };
  return height === 2 && width === 2 ? { parts: 1, channels: 4 } : { parts: width, channels: padded(height) };
}

export function productShader(shape: BlockShape): string {
  const height = tileSize(shape.height);
  const width = tileSize(shape.width);
  const { parts, channels } = texelsOf(shape);
  const swizzles = channels === 4 && height === 2
    ? ["t0.xy", "t0.zw"]
    : Array.from({ length: parts }, (_, part) => `t${part}.${"xyz".slice(0, Math.min(height, channels))}`);
  return `${prelude(height)}
alias In = ${vectorType(width, "f32")};
alias Tile = ${channels === 1 ? "f32" : `mat${width}x${height}f`};
const PARTS = ${parts}u;
fn tileAt(source: texture_2d<u32>, slot: u32) -> Tile {
  ${Array.from({ length: parts }, (_, part) => `let t${part} = texel(source, slot, ${part}u);`).join(" ")}
  return Tile(${swizzles});
}
${product}${height === width ? smooth : ""}`;
}

export function wideProductShader(shape: BlockShape): string {
  const index = shape.height === 1 ? "" : `[min(k, SIZE - 1u)]`;
  return `${productShader(shape)}
const SIZE = ${shape.height}u;
fn column(tile: Tile, k: u32) -> Out { return tile${index}; }
fn entry(node: In, k: u32) -> f32 { return node${index}; }
${doubleSingle}${productWide}`;
}

/** Every component is treated alike, so these take four at a time whatever the block size. */
export const RECURRENCE_SHADER = prelude(4) + doubleSingle + recurrence;
export const REDUCE_SHADER = prelude(1, "read_write") + reduce;
export const SELF_TEST_SHADER = prelude(1) + doubleSingle + selfTest;
