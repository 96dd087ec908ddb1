// Adds up the lanes that share a row, in a fixed order. The first of them gets the sum. The product defines `plus`.

var<workgroup> parts: array<Sum, GROUP>;

fn sumOfLanes(part: Sum, local: u32, sharers: u32) -> Sum {
  parts[local] = part;
  workgroupBarrier();
  var sum = part;
  if ((local & (sharers - 1u)) == 0u) {
    for (var k = 1u; k < sharers; k++) { sum = plus(sum, parts[local + k]); }
  }
  return sum;
}
