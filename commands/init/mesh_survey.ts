/** The survey of a geometry that is a mesh, or that Gmsh meshes. */
import type { Meshing } from "../../io/model/problem_source.ts";
import { starterModel, type StarterPart } from "../../io/model/starter.ts";
import { boundsOfFacets, facesByPiece, holdingPoints } from "../../io/model/starter_pieces.ts";
import type { View } from "../../io/plot/face_preview.ts";
import { drawMeshPreview } from "../../io/plot/preview.ts";
import { describeCells } from "../../io/results/report.ts";
import { OverlapError } from "../../io/solid/overlap.ts";
import type { Bounds } from "../../solver/geometry/bounds.ts";
import { facesOf } from "../../solver/mesh/faces/faces.ts";
import { boundsOf, cellCount, type Mesh, type Simplices } from "../../solver/mesh/mesh.ts";
import { piecesOf } from "../../solver/mesh/pieces.ts";
import { ENTITY_NAME } from "../../solver/mesh/selection/names.ts";
import { boundaryOf } from "../../solver/mesh/topology.ts";
import { type Geometry, isGeo } from "../../study/geometry.ts";
import type { MesherOptions } from "../../study/mesh_request.ts";
import { Mesher } from "../../study/mesher.ts";
import { namesOfMesh } from "./mesh_names.ts";
import { surveySolid } from "./solid_survey.ts";
import type { Survey } from "./survey.ts";
import { trialLoad } from "./trial_load.ts";

/** A plane mesh with more cells than this would take over a few seconds to solve on trial. */
const MOST_TRIAL_CELLS = 20_000;

/** How far in from each end of a piece a box must reach to take in a whole one of its facets. */
function endReach(mesh: Mesh, facets: readonly number[], [low, high]: Bounds): [number, number] {
  const { nodes, width } = boundaryOf(mesh);
  const spans = facets.map((i) =>
    Array.from(nodes.subarray(i * width, (i + 1) * width), (node) => mesh.points[mesh.dimension * node])
  );
  return [
    spans.reduce((least, xs) => Math.min(least, Math.max(...xs) - low[0]), Infinity),
    spans.reduce((least, xs) => Math.min(least, high[0] - Math.min(...xs)), Infinity),
  ];
}

/** The largest piece of a plane mesh is loaded, and the others are held. */
function starterPartOf(mesh: Mesh): StarterPart {
  if (piecesOf(mesh).count === 1) {
    const bounds = boundsOf(mesh);
    return { bounds, reach: endReach(mesh, [...boundaryOf(mesh).sides.keys()], bounds) };
  }
  const faces = facesOf(mesh);
  const [largest, ...others] = facesByPiece(mesh, faces);
  const facets = largest.flatMap(({ facets }) => facets);
  const bounds = boundsOfFacets(mesh, facets);
  return { bounds, reach: endReach(mesh, facets, bounds), held: holdingPoints(mesh, faces, others) };
}

/** Without names such as "edge-3", which come last. They would crowd a plane .geo's own groups out of its preview. */
function withGroupsOnly(mesh: Mesh): Mesh {
  const stripped = (simplices: Simplices): Simplices => ({
    ...simplices,
    names: simplices.names.map((names) => ENTITY_NAME.test(names.at(-1) ?? "") ? names.slice(0, -1) : names),
  });
  return { ...mesh, cells: stripped(mesh.cells), marks: mesh.marks.map(stripped) };
}

/** Gmsh is asked for the very mesh that the starter will get, so that the faces are the same. */
function meshingOf({ kind }: Geometry, size?: number): Meshing {
  if (kind === "mesh") return { vector: false };
  const maxKey = size ? ["metadata", "characteristic_length_max"] : undefined;
  return { vector: true, order: 2, keepsCurves: true, namesEntities: true, max: size, maxKey };
}

/** Bodies that overlap slightly, and cannot be meshed for that, are bonded. That may bring a deeper overlap to light. */
async function firstMesh(
  geometry: Geometry,
  options: MesherOptions,
  meshing: Meshing,
): Promise<{ mesh: Mesh; join?: number }> {
  const mesher = new Mesher(geometry, options);
  for (let overlap: OverlapError | undefined;;) {
    const join = overlap?.join;
    try {
      const { mesh } = await mesher.mesh({ meshing: join ? { ...meshing, choice: { join } } : meshing });
      if (overlap) {
        options.log.warn(`${overlap.finding}. The starter bonds them, with "geometry": { "join": ${join} }.`);
      }
      return { mesh, join };
    } catch (error) {
      if (!(error instanceof OverlapError) || (error.join ?? 0) <= (join ?? 0)) throw error;
      overlap = error;
    }
  }
}

export async function surveyMesh(geometry: Geometry, options: MesherOptions, view?: View): Promise<Survey> {
  const meshing = meshingOf(geometry, options.size);
  const { mesh: read, join } = await firstMesh(geometry, options, meshing);
  if (read.dimension === 3) {
    return surveySolid(geometry, read, { log: options.log, size: meshing.max, join, view });
  }
  const mesh = isGeo(geometry) ? withGroupsOnly(read) : read;
  const bounds = boundsOf(mesh);
  const part = starterPartOf(mesh);
  const pieces = piecesOf(mesh).count;
  const load = cellCount(mesh) <= MOST_TRIAL_CELLS
    ? await trialLoad(part, { kind: "mesh", title: geometry.title, read: () => mesh }, options)
    : undefined;
  return {
    bounds,
    facts: [[
      "Mesh",
      `${describeCells(mesh)}${pieces > 1 ? `, in ${pieces} pieces that are not joined` : ""}`,
    ]],
    account: pieces > 1
      ? "It is steel in mm, with the largest piece clamped at the left and loaded at the right, and the others held: edit it to suit."
      : undefined,
    names: namesOfMesh(mesh),
    preview: drawMeshPreview(mesh, geometry.title),
    model: starterModel({ ...part, size: meshing.max, load }),
  };
}
