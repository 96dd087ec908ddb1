/**
 * Gmsh's own way to mesh an STL: it cuts the surface into numbered patches, and lays new triangles over each. That
 * often fails, and loses volume. It serves the models that name those patches, which nothing else can number alike.
 */
import { measureOf, type Mesh } from "../../solver/mesh/mesh.ts";
import { SizeField } from "../../solver/mesher/size_field.ts";
import { sizesForBends } from "../../solver/mesher/surface/bends.ts";
import { readInputFile } from "../input_file.ts";
import { MAX_MESH_BYTES } from "../mesh/read_mesh.ts";
import { readMsh } from "../mesh/read_msh.ts";
import { readStl } from "../mesh/read_stl.ts";
import { withLocalSizes } from "./background.ts";
import { type GmshOptions, MOST_VOLUME_ERROR, volumeWarning } from "./options.ts";
import type { GmshContext, GmshJob } from "./launch.ts";
import { runGmsh } from "./run.ts";
import { type Solid, type SurfaceSizes, TURN } from "./surface_plan.ts";

/** Gmsh tries for ever if it has fewer triangles than this to cut into patches. */
const FEWEST_TRIANGLES = 200;

/** The numbers depend on every detail of this, down to the order of the facets. */
function patchedModel(path: string): GmshJob {
  const { points, lists } = readStl(path, readInputFile(path, MAX_MESH_BYTES));
  const corners = lists[2].simplices().nodes;
  const facets = Array.from({ length: corners.length / 3 }, (_, facet) => {
    const vertices = Array.from(
      corners.subarray(3 * facet, 3 * facet + 3),
      (node) => `vertex ${points.slice(3 * node, 3 * node + 3).join(" ")}\n`,
    );
    return `facet normal 0 0 0\nouter loop\n${vertices.join("")}endloop\nendfacet\n`;
  });
  const script = `Merge "part.stl";
    ${facets.length < FEWEST_TRIANGLES ? "RefineMesh; RefineMesh;" : ""}
    ClassifySurfaces{40 * Pi / 180, 1, 1, 40 * Pi / 180};
    CreateGeometry;
    Surface Loop(1) = Surface{:};
    Volume(1) = {1};
    Mesh.SecondOrderLinear = 1; // Cells bent over the creases between facets would turn inside out.`;
  return {
    script,
    files: { "part.stl": new TextEncoder().encode(`solid part\n${facets.join("")}endsolid part\n`) },
  };
}

export async function meshByGmshPatches(
  { path, closed, faceted, bends }: Solid,
  { max, least, balls }: SurfaceSizes,
  { order }: GmshOptions,
  context: GmshContext,
): Promise<Mesh> {
  const model = patchedModel(path);
  const script = `${model.script}
    Mesh.MeshSizeMax = ${max}; Mesh.MeshSizeMin = ${Math.min(least, max)};
    Mesh.ElementOrder = ${order}; Mesh.SecondOrderIncomplete = 0;`;
  const plain = { ...model, script, dimension: 3, source: path } as const;
  const local = [...balls, ...sizesForBends(faceted, bends, TURN, [least, max])];
  const job = local.length > 0
    ? withLocalSizes(plain, { field: new SizeField(local), bounds: closed.bounds })
    : plain;
  const { output } = await runGmsh(job, context);
  const { mesh } = readMsh(`${path}, as Gmsh meshed it`, output, context.log, { nameEntities: true });
  const error = Math.abs(measureOf(mesh) / closed.volume - 1);
  if (error > MOST_VOLUME_ERROR) context.log.warn(volumeWarning(path, error));
  return mesh;
}
