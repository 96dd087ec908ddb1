// The types of a kernel's parameters. tools/build_kernels.ts reads them to type the host's calls.
//
// AssemblyScript has no `import type`, so the linter is told to pass over the imports of this file.
//
// An array is an address in the shared memory. A record is an unmanaged class, whose fields are `i32`, flags
// or arrays. The host writes it into the job, from any object that has those fields. The compiler crashes
// on a field that is read in the arguments of `inline.always`: read it into a constant first.

export type Doubles = usize;
export type Floats = usize;
export type Ints = usize;
export type Bytes = usize;
/** 0 where the host leaves it out. */
export type OptionalFloats = usize;
/** A boolean on the host. */
export type Flag = i32;

/** The BlockMatrix of solver/host/block_matrix.ts. */
@unmanaged
export class Matrix {
  height: i32;
  width: i32;
  scalar: Flag;
  rows: i32;
  columns: i32;
  starts: Ints;
  indices: Ints;
  values: Doubles;
}

/** The same, rounded to f32. */
@unmanaged
export class MatrixF32 {
  height: i32;
  width: i32;
  scalar: Flag;
  starts: Ints;
  indices: Ints;
  values: Floats;
}

/** For a switch: 10 · height + width, plus 100 where each block is a multiple of the identity. */
export function shapeOf<T>(matrix: T): i32 {
  return 100 * matrix.scalar + 10 * matrix.height + matrix.width;
}

/** Cells or links: `rows` has the `width` rows of each, and `items[starts[row] …]` are the places in it of a row. */
@unmanaged
export class Groups {
  width: i32;
  rows: Ints;
  starts: Ints;
  items: Ints;
}

/** A mesh with its laws. A cell whose material is −1 is passed over. */
@unmanaged
export class StraightCells {
  dimension: i32;
  nodes: Ints;
  points: Doubles;
  materials: Ints;
  /** For each material, d × d blocks. */
  laws: Doubles;
  /** ∫ ∂ₚNₐ ∂_qN_b on the reference cell, for each pair of nodes. */
  reference: Doubles;
}
