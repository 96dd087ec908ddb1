// Written by `deno task kernels` from kernels/. Do not edit.
// deno-fmt-ignore-file

export const RECORDS = {
  Tentative: { owners: "Ints", modes: "Doubles" },
  GalerkinScratch: { lists: "Ints", blocks: "Doubles", room: "i32" },
  Matrix: { height: "i32", width: "i32", scalar: "Flag", rows: "i32", columns: "i32", starts: "Ints", indices: "Ints", values: "Doubles" },
  MatrixF32: { height: "i32", width: "i32", scalar: "Flag", starts: "Ints", indices: "Ints", values: "Floats" },
  Groups: { width: "i32", rows: "Ints", starts: "Ints", items: "Ints" },
  StraightCells: { dimension: "i32", nodes: "Ints", points: "Doubles", materials: "Ints", laws: "Doubles", reference: "Doubles" },
} as const;

export const KERNELS = {
  couplings: { matrix: "Matrix", norms: "Doubles", out: "Floats" },
  diagonal: { matrix: "Matrix", inverse: "Doubles", norms: "Doubles" },
  orthonormalize: { starts: "Ints", members: "Ints", n: "i32", m: "i32", modes: "Doubles", coarse: "Doubles" },
  prolongatorCount: { matrix: "Matrix", owners: "Ints", count: "i32", lists: "Ints", lengths: "Ints" },
  prolongatorFill: { a: "Matrix", inverse: "Doubles", omega: "f64", q: "Tentative", p: "Matrix", lists: "Ints" },
  galerkinCount: { r: "Matrix", a: "Matrix", p: "Matrix", lists: "Ints", lengths: "Ints", widest: "Ints" },
  galerkinFill: { r: "Matrix", a: "Matrix", p: "Matrix", out: "Matrix", scratch: "GalerkinScratch" },
  transposeBlocks: { matrix: "Matrix", sources: "Ints", out: "Doubles" },
  advance: { alpha: "f64", p: "Doubles", q: "Doubles", x: "Doubles", r: "Doubles", rounded: "Floats" },
  dots: { z: "Floats", r: "Doubles", q: "Doubles", sums: "Doubles" },
  lanczosStep: { d: "Doubles", a: "f64", product: "Doubles", b: "f64", current: "Doubles", c: "f64", previous: "Doubles", sums: "Doubles" },
  productF64: { matrix: "Matrix", x: "Doubles", out: "Doubles", sums: "Doubles" },
  updateDirection: { z: "Floats", beta: "f64", p: "Doubles" },
  narrow: { values: "Doubles", factor: "f64", out: "Floats" },
  productF32: { matrix: "MatrixF32", mode: "i32", x: "Floats", out: "Floats", b: "OptionalFloats", d: "OptionalFloats", weight: "f32" },
  scaleF32: { d: "Floats", b: "Floats", weight: "f32", out: "Floats" },
  packSlices: { matrix: "Matrix", factor: "f64", parts: "i32", channels: "i32", first: "i32", headers: "Ints", columns: "Ints", high: "Floats", low: "OptionalFloats" },
  assembleRows: { cells: "Groups", body: "StraightCells", lists: "Ints", scratch: "Doubles", matrix: "Matrix" },
  patternCount: { cells: "Groups", links: "Groups", count: "i32", lists: "Ints", lengths: "Ints" },
  patternFill: { cells: "Groups", links: "Groups", count: "i32", lists: "Ints", starts: "Ints", indices: "Ints" },
  formatRows: { table: "Doubles", columns: "i32", stride: "i32", powers: "Doubles", text: "Bytes", room: "i32", spans: "Ints" },
} as const;
