// A sparse matrix of small tiles, and the walk along one of its rows.
//
// The layout is SELL-C-σ (Kreutzer and others, 2014). Rows are sorted by length within windows, and dealt to
// slices of 32 lanes, so the lanes of a slice have about the same number of tiles. Zero tiles make up the
// difference. Neighbouring lanes share a long row, and take its tiles in turn.
//
// The tiles are in textures, since one fetch brings four words, which on lavapipe halves the time of a product.
// Each step of a slice takes a patch of 8 x 4 texels. A tile is cut into planes of four entries, with a texture
// for each plane, so that a 3 x 3 tile takes nine words and no more.
//
// The product that follows defines Sum and `addTile`. The host defines In, Out and `sumOfLanes`.

struct Piece {
  groups: u32, // the workgroups that have slices
  weight: f32, // of a smoothing step
}

struct Slice {
  first: u32, // its first patch
  steps: u32,
  sharers: u32, // the lanes to a row
}

const PATCHES = 512u; // to a line of the textures
// In place of a row, for a lane that is not the first of one.
const NO_ROW = 0xffffffffu;

@group(0) @binding(1) var<uniform> piece: Piece;
@group(0) @binding(2) var<storage, read> slices: array<Slice>;
@group(0) @binding(3) var<storage, read> rows: array<u32>; // for each lane
@group(0) @binding(4) var<storage, read> x: array<In>;
@group(0) @binding(5) var<storage, read_write> out: array<Out>;
@group(0) @binding(9) var<storage, read> columns: array<u32>; // for each lane of each patch

struct Product {
  row: u32,
  sum: Sum,
}

// Every invocation of a workgroup must call this, since it may hold a barrier.
fn rowTimesX(group: vec3u, local: u32) -> Product {
  let number = group.y * LINE + group.x;
  if (number >= piece.groups || stopped()) { return Product(NO_ROW, Sum()); }
  let lane = number * GROUP + local;
  let slice = slices[lane / SLICE];
  let inPatch = vec2u(lane % 8u, lane / 8u % 4u);
  let zero = state.zero;
  var sum = Sum();
  for (var k = slice.first; k < slice.first + slice.steps; k++) {
    let texel = vec2u(k % PATCHES * 8u, k / PATCHES * 4u) + inPatch;
    sum = addTile(sum, texel, x[columns[k * SLICE + lane % SLICE]], zero);
  }
  return Product(rows[lane], sumOfLanes(sum, local, slice.sharers));
}
