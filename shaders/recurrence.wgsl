// The vector updates of flexible conjugate gradients.
//
// x, r and q are double-single, so that r stays the residual of x. The direction p and the scalars are f32:
// any direction and any step length will do, so long as x and r are both given the same.

@group(0) @binding(1) var<storage, read> z: array<Out>;
@group(0) @binding(2) var<storage, read_write> p: array<Out>;
@group(0) @binding(3) var<storage, read> q: array<Out>;
@group(0) @binding(4) var<storage, read> qLow: array<Out>;
@group(0) @binding(5) var<storage, read_write> x: array<Out>;
@group(0) @binding(6) var<storage, read_write> r: array<Out>; // also the V-cycle's input
@group(0) @binding(7) var<storage, read_write> rLow: array<Out>;
@group(0) @binding(8) var<storage, read_write> xLow: array<Out>;

@compute @workgroup_size(GROUP)
fn updateDirection(@builtin(global_invocation_id) id: vec3u) {
  let i = item(id);
  if (i >= arrayLength(&p) || stopped()) { return; }
  p[i] = z[i] + state.beta * p[i];
}

@compute @workgroup_size(GROUP)
fn advance(@builtin(global_invocation_id) id: vec3u) {
  let i = item(id);
  if (i >= arrayLength(&p) || stopped()) { return; }
  let zero = state.zero;
  let alpha = state.alpha;
  let moved = settle(addProduct(Wide(x[i], xLow[i]), Wide(p[i], Out()), alpha, zero), zero);
  x[i] = moved.high;
  xLow[i] = moved.low;
  let left = settle(addProduct(Wide(r[i], rLow[i]), Wide(q[i], qLow[i]), -alpha, zero), zero);
  r[i] = left.high;
  rLow[i] = left.low;
}
