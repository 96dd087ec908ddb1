// q = A p in double-single, for conjugate gradients. It follows slices.wgsl: `out` is the high part of q, and
// `x` is p. The host defines `highAt` and `lowAt`, which give the two parts of a tile, and `column` and `entry`,
// which index a Tile and an In.

alias Sum = Wide;

@group(0) @binding(6) var<storage, read_write> lowOut: array<Out>;

fn addTile(before: Sum, texel: vec2u, p: In, zero: u32) -> Sum {
  let high = highAt(texel);
  let low = lowAt(texel);
  var sum = addProduct(before, Wide(column(high, 0u), column(low, 0u)), entry(p, 0u), zero);
  if (SIZE > 1u) { sum = addProduct(sum, Wide(column(high, 1u), column(low, 1u)), entry(p, 1u), zero); }
  if (SIZE > 2u) { sum = addProduct(sum, Wide(column(high, 2u), column(low, 2u)), entry(p, 2u), zero); }
  return sum;
}

fn plus(left: Sum, right: Sum) -> Sum {
  let total = twoSum(left.high, right.high, state.zero);
  return Wide(total.high, left.low + right.low + total.low);
}

@compute @workgroup_size(GROUP)
fn multiplyWide(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) local: u32) {
  let product = rowTimesX(group, local);
  if (product.row == NO_ROW) { return; }
  let sum = settle(product.sum, state.zero);
  out[product.row] = sum.high;
  lowOut[product.row] = sum.low;
}
