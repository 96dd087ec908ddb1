// The inner products of conjugate gradients, and the scalars that follow from them. Vectors are read as
// vec4, whatever their block size: their padding is zero.

@group(0) @binding(1) var<storage, read> u: array<vec4f>;
@group(0) @binding(2) var<storage, read> v: array<vec4f>;
@group(0) @binding(3) var<storage, read> w: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> partials: array<vec2f>; // one for each workgroup of the first pass

var<workgroup> lanes: array<vec2f, GROUP>;

// The sum over the workgroup, in a fixed order. Only lane 0 gets it.
fn groupSum(value: vec2f, lane: u32) -> vec2f {
  lanes[lane] = value;
  workgroupBarrier();
  var sum = vec2f();
  if (lane < 8u) {
    for (var k = lane; k < GROUP; k += 8u) { sum += lanes[k]; }
    lanes[lane] = sum;
  }
  workgroupBarrier();
  if (lane == 0u) {
    for (var k = 1u; k < 8u; k++) { sum += lanes[k]; }
  }
  return sum;
}

// How many entries each workgroup of the first pass takes, and so where its share ends.
fn share() -> u32 {
  return (arrayLength(&u) + arrayLength(&partials) - 1u) / arrayLength(&partials);
}

fn shareEnd(group: u32) -> u32 {
  return select(min(arrayLength(&u), (group + 1u) * share()), 0u, stopped());
}

// u·v and u·w.
@compute @workgroup_size(GROUP)
fn twoDots(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  var sum = vec2f();
  let end = shareEnd(group.x);
  for (var i = group.x * share() + lane; i < end; i += GROUP) {
    let entry = u[i];
    sum += vec2f(dot(entry, v[i]), dot(entry, w[i]));
  }
  sum = groupSum(sum, lane);
  if (lane == 0u) { partials[group.x] = sum; }
}

fn total(lane: u32) -> vec2f {
  var sum = vec2f();
  for (var i = lane; i < arrayLength(&partials); i += GROUP) { sum += partials[i]; }
  return groupSum(sum, lane);
}

// Tests the bits, since a compiler may assume that no float is NaN or infinite.
fn isSound(value: f32) -> bool {
  return bitcast<u32>(value) < 0x7f800000u;
}

// After z·r and z·q.
@compute @workgroup_size(GROUP)
fn findBeta(@builtin(local_invocation_index) lane: u32) {
  let sum = total(lane);
  if (lane != 0u || stopped()) { return; }
  state.last = sum.x;
  if (state.iterations == 0u) {
    state.first = sum.x;
  } else {
    state.beta = -sum.y / state.curvature;
  }
  if (!isSound(sum.x)) {
    state.phase = STALLED;
  } else if (sum.x <= max(state.absolute, state.relative * state.first)) {
    state.phase = CONVERGED;
  }
}

// After p·q and p·r. In exact arithmetic p·r is z·r. But where r falls by all the digits of f32 in one step, it
// is no longer orthogonal to the last direction, and only p·r still gives the step that lowers the error.
@compute @workgroup_size(GROUP)
fn findAlpha(@builtin(local_invocation_index) lane: u32) {
  let sum = total(lane);
  if (lane != 0u || stopped()) { return; }
  if (!isSound(sum.x) || sum.x == 0.0) {
    state.phase = STALLED;
    return;
  }
  state.curvature = sum.x;
  state.alpha = sum.y / sum.x;
  state.iterations++;
}
