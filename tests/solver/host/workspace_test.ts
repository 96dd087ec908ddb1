import assert from "node:assert/strict";
import { Workspace } from "../../../solver/host/workspace.ts";

Deno.test("freed memory is reused, and comes back as zeros when asked", () => {
  using workspace = new Workspace(1);
  const kept = workspace.copy(Int32Array, [1, 2, 3]);
  let offset;
  {
    using _ = workspace.scope();
    offset = workspace.allocate(Float64Array, 1e6).fill(7).byteOffset;
  }
  const again = workspace.zeros(Float64Array, 2e6);
  assert.deepEqual([again.byteOffset, again.some(Boolean), [...kept]], [offset, false, [1, 2, 3]]);
  assert.throws(() => workspace.allocate(Float64Array, 2 ** 29), /does not fit/);
});

Deno.test("a child's arrays outlive the parent's scopes, and go with the child", () => {
  using workspace = new Workspace(1);
  const child = workspace.child();
  let offset;
  {
    using _ = workspace.scope();
    offset = child.allocate(Int32Array, 100).byteOffset;
  }
  const later = workspace.allocate(Int32Array, 100).byteOffset;
  assert(later > offset);
  child[Symbol.dispose]();
  assert.equal(workspace.allocate(Int32Array, 100).byteOffset, offset);
  assert(workspace.allocate(Int32Array, 100).byteOffset > later);
});

Deno.test("a kernel refuses an array from outside its workspace, and takes one from before the memory grew", () => {
  using workspace = new Workspace(1);
  using other = new Workspace(1);
  const values = workspace.copy(Float64Array, [1, 2]);
  const out = workspace.allocate(Float32Array, 1e7).subarray(4, 6);
  workspace.run("narrow", 2, { values, factor: 3, out });
  assert.deepEqual([...out], [3, 6]);
  for (const foreign of [Float64Array.of(1, 2), other.copy(Float64Array, [1, 2]), undefined]) {
    assert.throws(
      () => workspace.run("narrow", 2, { values: foreign, factor: 3, out }),
      /"values" is not an array of this/,
    );
  }
});
