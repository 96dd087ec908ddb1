/** The geometries that the library takes, and the meshes that it gives. */
import { outlineFromPolygons } from "../../io/drawing/part/polygons.ts";
import { readDrawing } from "../../io/drawing/read_drawing.ts";
import { meshFromArrays } from "../../solver/mesh/from_arrays.ts";
import type { Mesh } from "../../solver/mesh/mesh.ts";
import type { Geometry } from "../../study/geometry.ts";

/** The text of a drawing, polygons, or a mesh of linear triangles or tetrahedra. */
export type GeometryInput =
  | { readonly svg: string }
  | { readonly dxf: string }
  | {
    readonly outer: readonly (readonly [number, number])[];
    readonly holes?: readonly (readonly (readonly [number, number])[])[];
  }
  | { readonly dimension: 2 | 3; readonly points: ArrayLike<number>; readonly cells: ArrayLike<number> };

/** The mesh that a result is on. */
export interface SolvedMesh {
  /** 2 for triangles, 3 for tetrahedra. */
  readonly dimension: 2 | 3;
  /** `dimension` coordinates for each node. */
  readonly points: Float64Array;
  /** `nodesPerCell` nodes for each cell: its vertices, then any mid-side nodes in Gmsh's order. */
  readonly cells: Int32Array;
  /** 3 or 6 for triangles, 4 or 10 for tetrahedra. */
  readonly nodesPerCell: number;
}

export function geometryOf(input: GeometryInput): Geometry {
  if ("points" in input) return { kind: "mesh", title: "mesh", read: (log) => meshFromArrays(input, log) };
  if ("outer" in input) {
    return {
      kind: "drawing",
      title: "polygons",
      isSvg: false,
      outline: (options) => outlineFromPolygons(input.outer, input.holes, options),
    };
  }
  const isSvg = "svg" in input;
  const name = isSvg ? "drawing.svg" : "drawing.dxf";
  const files = [{ name, bytes: new TextEncoder().encode(isSvg ? input.svg : input.dxf) }];
  return {
    kind: "drawing",
    title: name,
    isSvg,
    files,
    outline: (options) => readDrawing(files, options),
  };
}

export function solvedMesh({ dimension, points, cells }: Mesh): SolvedMesh {
  return { dimension, points, cells: cells.nodes, nodesPerCell: cells.width };
}
