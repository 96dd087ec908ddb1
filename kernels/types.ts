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

/** Quadrature points. Each has its weight, then for each node the shape function and three derivatives. */
@unmanaged
export class Rule {
  count: i32;
  points: Doubles;
}

/** The KernelMesh of solver/fem/kernel_mesh.ts. */
@unmanaged
export class Cells {
  dimension: i32;
  width: i32;
  axisymmetric: Flag;
  nodes: Ints;
  points: Doubles;
  materials: Ints;
  /** The two vertices of each mid-side node of a cell. */
  edges: Ints;
  curved: Bytes;
  straightRule: Rule;
  curvedRule: Rule;
  /** ELEMENT_BYTES for each thread. */
  elements: Bytes;
}

/** The stress at the sampling points of all cells. */
@unmanaged
export class Samples {
  perCell: i32;
  components: i32;
  samples: Doubles;
  places: Doubles;
  means: Doubles;
  volumes: Doubles;
  /** For each node of a cell, the weight of each of the cell's samples. */
  extrapolation: Doubles;
}
