/** Has Gmsh lay a few curved triangles over a solid's faces, from which its walls are measured. */
import { dot } from "../../solver/dense.ts";
import { type Bounds, extentOf } from "../../solver/geometry/bounds.ts";
import { areaNormal, type SurfacePatch } from "../../solver/geometry/walls.ts";
import { SILENT } from "../../solver/log.ts";
import { boundsOf, EDGES } from "../../solver/mesh/mesh.ts";
import { readMshElements } from "../mesh/read_msh.ts";
import { isMeshingFailure } from "./failure.ts";
import { type GmshContext, type GmshJob, OUTPUT } from "./launch.ts";
import { runGmsh } from "./run.ts";

/**
 * Gmsh's own kernel takes the curvature of an ellipse or a spline by differences. Integrating that noise along a curve to
 * the default precision takes minutes.
 */
export function sizeFromCurvature(cellsPerTurn: number): string {
  return `Mesh.MeshSizeFromCurvature = ${cellsPerTurn}; Mesh.LcIntegrationPrecision = 1e-3;`;
}

export interface SolidSurface {
  readonly patches: readonly SurfacePatch[];
  readonly bounds: Bounds;
}

type Point = readonly number[];

interface CurvedTriangle {
  readonly nodes: readonly Point[];
  readonly curvature: number;
  /** How far its mid-side nodes are from the plane of its corners. */
  readonly sag: number;
}

const OUTER_GROUP = 1;
/** Flat patches stay within this share of the part's extent of a curved triangle, if so few suffice. */
const FLATNESS = 5e-5;
const MOST_PATCHES = 16_000;

/** The faces between bodies, and the bodies that the mesh will leave out, are no part of the surface. */
const SURVEY = `
  lodestone_solids() = Volume{:};
  If (#lodestone_solids() == 0)
    Printf("") > "${OUTPUT}";
    Exit;
  EndIf
  lodestone_groups() = Physical Volume{:};
  If (#lodestone_groups() > 0)
    lodestone_solids() = Unique(Physical Volume{lodestone_groups()});
  EndIf
  lodestone_outer() = Abs(CombinedBoundary{Volume{lodestone_solids()};});
  Delete Physicals;
  Physical Surface(${OUTER_GROUP}) = {lodestone_outer()};
  Mesh.MeshSizeMax = General.BoundingBoxSize / 12;
  Mesh.MeshSizeMin = General.BoundingBoxSize / 100;
  ${sizeFromCurvature(10)} Mesh.MeshSizeExtendFromBoundary = 0;
  Mesh.RecombineAll = 0; Mesh.HighOrderOptimize = 0;
  Mesh.ElementOrder = 2; Mesh.SecondOrderLinear = 0; Mesh.SecondOrderIncomplete = 0;`;

/** The point of a six-node triangle at the barycentric coordinates (1 − u − v, u, v). */
function pointOn(nodes: readonly Point[], u: number, v: number): Point {
  const w = 1 - u - v;
  const shapes = [w * (2 * w - 1), u * (2 * u - 1), v * (2 * v - 1), 4 * w * u, 4 * u * v, 4 * v * w];
  return [0, 1, 2].map((axis) => dot(shapes, nodes.map((node) => node[axis])));
}

function curvedTriangle(nodes: readonly Point[]): CurvedTriangle {
  const normal = areaNormal(nodes);
  const length = Math.hypot(...normal) || 1;
  let curvature = 0;
  let sag = 0;
  EDGES[2].forEach(([a, b], edge) => {
    const offset = nodes[3 + edge].map((x, axis) => x - (nodes[a][axis] + nodes[b][axis]) / 2);
    const chord = nodes[a].map((x, axis) => x - nodes[b][axis]);
    // The rim of a hole is curved within its face, which is not.
    const edgeSag = Math.abs(dot(offset, normal)) / length;
    if (edgeSag === 0) return;
    curvature = Math.max(curvature, 8 * edgeSag / (dot(chord, chord) + 4 * edgeSag ** 2));
    sag = Math.max(sag, edgeSag);
  });
  return { nodes, curvature, sag };
}

function divisionsOf({ sag }: CurvedTriangle, tolerance: number): number {
  return Math.max(1, Math.ceil(Math.sqrt(sag / tolerance)));
}

/** The least tolerance, from `finest` up, that keeps the patches few. */
function affordableTolerance(triangles: readonly CurvedTriangle[], finest: number): number {
  const most = Math.max(MOST_PATCHES, triangles.length);
  let tolerance = finest;
  while (triangles.reduce((sum, triangle) => sum + divisionsOf(triangle, tolerance) ** 2, 0) > most) {
    tolerance *= Math.SQRT2;
  }
  return tolerance;
}

function flatPatches(triangle: CurvedTriangle, tolerance: number): SurfacePatch[] {
  const { nodes, curvature } = triangle;
  const divisions = divisionsOf(triangle, tolerance);
  const at = (i: number, j: number): Point => pointOn(nodes, i / divisions, j / divisions);
  const patches: SurfacePatch[] = [];
  for (let i = 0; i < divisions; i++) {
    for (let j = 0; i + j < divisions; j++) {
      patches.push({ corners: [at(i, j), at(i + 1, j), at(i, j + 1)], curvature });
      if (i + j === divisions - 1) continue;
      patches.push({ corners: [at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)], curvature });
    }
  }
  return patches;
}

/** From triangles of six nodes each. */
export function solidSurface(nodes: readonly (readonly Point[])[], bounds: Bounds): SolidSurface {
  const triangles = nodes.map(curvedTriangle);
  const tolerance = affordableTolerance(triangles, FLATNESS * extentOf(bounds));
  return { patches: triangles.flatMap((triangle) => flatPatches(triangle, tolerance)), bounds };
}

function surfaceIn(name: string, bytes: Uint8Array): SolidSurface | undefined {
  const { points, lists } = readMshElements(name, bytes);
  const { width, nodes, zones, names } = lists[2].simplices();
  if (width !== 6) return undefined;
  const bounds = boundsOf({ points: Float64Array.from(points), dimension: 3 });
  const triangles = Array.from(zones).flatMap((zone, triangle) => {
    if (!names[zone].includes(String(OUTER_GROUP))) return [];
    const places = Array.from(
      nodes.subarray(width * triangle, width * (triangle + 1)),
      (node) => points.slice(3 * node, 3 * node + 3),
    );
    return [places];
  });
  return solidSurface(triangles, bounds);
}

/** `model` builds the geometry. A plane one gives nothing, as does a faulty one: meshing it will say why. */
export async function surveySurface(
  path: string,
  model: GmshJob,
  context: GmshContext,
): Promise<SolidSurface | undefined> {
  const job: GmshJob = { ...model, script: `${model.script}\n${SURVEY}`, dimension: 2, source: path };
  try {
    const { output } = await runGmsh(job, { ...context, log: SILENT });
    return output.length > 1 ? surfaceIn(path, output) : undefined;
  } catch (error) {
    if (isMeshingFailure(error)) return undefined;
    throw error;
  }
}
