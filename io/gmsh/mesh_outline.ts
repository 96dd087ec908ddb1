/** Has Gmsh fill a divided outline with triangles. The script holds numbers only. */
import { InputError, RunError } from "../../solver/errors.ts";
import { extentOf } from "../../solver/geometry/bounds.ts";
import { type Outline, VOID } from "../../solver/geometry/outline.ts";
import { SILENT } from "../../solver/log.ts";
import { boundsOf, type Mesh } from "../../solver/mesh/mesh.ts";
import { divideBoundary, type MeshOptions } from "../../solver/mesher/boundary.ts";
import { adoptTriangles } from "../../solver/mesher/constrained.ts";
import { finishMesh } from "../../solver/mesher/finish.ts";
import { boundarySizes, GRADE } from "../../solver/mesher/frontal.ts";
import type { Boundary } from "../../solver/mesher/triangulation.ts";
import { readMsh } from "../mesh/read_msh.ts";
import { withLocalSizes } from "./background.ts";
import type { EarlyGmsh } from "./early.ts";
import { scanGeo } from "./geo_syntax.ts";
import type { GmshContext } from "./launch.ts";
import { runGmsh } from "./run.ts";

/** Segments whose lengths differ by less than this factor share a size field. */
const CLASS_RATIO = 1.5;

/** The part's boundary as loops of segments, the outer one first. */
function loopsOf({ outline, points, segments }: Boundary): number[][] {
  const leaving = new Map<number, number>();
  segments.forEach(({ edge, from }, segment) => {
    if (outline.edges[edge].right === VOID) leaving.set(from, segment);
  });
  const leftmost = [...leaving.keys()].reduce((a, b) => points[2 * b] < points[2 * a] ? b : a);
  return [leftmost, ...leaving.keys()].map((start) => {
    const loop: number[] = [];
    for (let node = start; leaving.has(node); node = segments[loop[loop.length - 1]].to) {
      loop.push(leaving.get(node)!);
      leaving.delete(node);
    }
    return loop;
  }).filter((loop) => loop.length > 0);
}

/**
 * Size fields that grow away from short segments, one for each class of length. Left to itself, Gmsh would
 * interpolate sizes between boundaries, and fill all the space between two small holes with small cells.
 */
function sizeFields(sizes: readonly number[], max: number): string[] {
  const classes = Map.groupBy(
    sizes.keys(),
    (node) => Math.round(Math.log(max / sizes[node]) / Math.log(CLASS_RATIO)),
  );
  classes.delete(0);
  const fields = Array.from(classes, ([level, nodes], i) => {
    const size = max / CLASS_RATIO ** level;
    const [distance, threshold] = [`Field[${2 * i + 2}]`, `Field[${2 * i + 3}]`];
    return `${distance} = Distance; ${distance}.PointsList = {${nodes.map((node) => node + 1)}};
      ${threshold} = Threshold; ${threshold}.InField = ${2 * i + 2};
      ${threshold}.DistMin = 0; ${threshold}.SizeMin = ${size};
      ${threshold}.DistMax = ${(max - size) / GRADE}; ${threshold}.SizeMax = ${max};`;
  });
  const least = `Field[1] = Min; Field[1].FieldsList = {${
    fields.map((_, i) => 2 * i + 3)
  }}; Background Field = 1;`;
  return [
    "Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeFromPoints = 0;",
    ...fields,
    fields.length > 0 ? least : "",
  ];
}

function scriptOf(boundary: Boundary, points: Float64Array, max: number): string {
  const { outline, segments } = boundary;
  const loops = loopsOf(boundary);
  const inner = segments.flatMap(({ edge }, segment) =>
    outline.edges[edge].right === VOID ? [] : [segment + 1]
  );
  return [
    "Geometry.AutoCoherence = 0;",
    ...Array.from(
      { length: points.length / 2 },
      (_, i) => `Point(${i + 1}) = {${points[2 * i]}, ${points[2 * i + 1]}, 0};`,
    ),
    ...segments.map(({ from, to }, i) => `Line(${i + 1}) = {${from + 1}, ${to + 1}};`),
    ...loops.map((loop, i) => `Curve Loop(${i + 1}) = {${loop.map((segment) => segment + 1)}};`),
    `Plane Surface(1) = {1:${loops.length}};`,
    inner.length > 0 ? `Curve{${inner}} In Surface{1};` : "",
    `Transfinite Curve{1:${segments.length}} = 2;`,
    ...sizeFields(boundarySizes(points, segments), max),
    // Frontal-Delaunay. The default jitter of 1e-9 is too much for the smallest details of real drawings.
    `Mesh.Algorithm = 6; Mesh.RandomFactor = 1e-11; Mesh.MeshSizeMax = ${max};`,
  ].join("\n");
}

function readTriangles(output: Uint8Array): Mesh {
  try {
    const { mesh } = readMsh("Gmsh's mesh", output, SILENT);
    if (mesh.dimension === 2 && mesh.order === 1) return mesh;
    throw new InputError("Gmsh's mesh: its cells are not linear triangles.");
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    throw new RunError(`Gmsh returned a mesh that cannot be used; try --mesher builtin. ${cause.message}`, {
      cause,
    });
  }
}

export async function meshOutlineWithGmsh(
  outline: Outline,
  options: MeshOptions,
  context: GmshContext,
  early?: EarlyGmsh,
): Promise<Mesh> {
  const boundary = divideBoundary(outline, options);
  // Gmsh's tolerances suit a part of about unit size at the origin.
  const bounds = boundsOf({ points: boundary.points, dimension: 2 });
  const [origin] = bounds;
  const scale = extentOf(bounds);
  const scaled = boundary.points.map((x, i) => (x - origin[i % 2]) / scale);
  const plain = {
    script: scriptOf(boundary, scaled, Math.min(options.max / scale, 2)),
    dimension: 2,
  } as const;
  const field = options.localSizes?.inUnits(origin, scale);
  const job = field
    ? withLocalSizes(
      plain,
      { field, bounds: boundsOf({ points: scaled, dimension: 2 }) },
      scanGeo(plain.script, new Set()).backgroundField,
    )
    : plain;
  const mesh = readTriangles((await (early?.run(job, context) ?? runGmsh(job, context))).output);

  // Boundary nodes come back to the last bit, and take their own numbers and coordinates again.
  const given = Map.groupBy(Array.from({ length: scaled.length / 2 }, (_, i) => i), (i) => scaled[2 * i]);
  const points = Array.from(boundary.points);
  const numbers = new Int32Array(mesh.points.length / 2);
  for (let node = 0; node < numbers.length; node++) {
    const x = mesh.points[2 * node];
    const y = mesh.points[2 * node + 1];
    numbers[node] = given.get(x)?.find((i) => scaled[2 * i + 1] === y) ??
      points.push(origin[0] + scale * x, origin[1] + scale * y) / 2 - 1;
  }
  // Triangles that do not fold and have exactly this boundary cover the part once, so its area is right too.
  const corners = mesh.cells.nodes.map((node) => numbers[node]);
  return finishMesh(adoptTriangles({ ...boundary, points: Float64Array.from(points) }, corners));
}
