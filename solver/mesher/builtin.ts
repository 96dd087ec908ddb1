/** The mesher that needs no other program. */
import type { Outline } from "../geometry/outline.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { divideBoundary, type MeshOptions } from "./boundary.ts";
import { triangulateBoundary } from "./constrained.ts";
import { finishMesh } from "./finish.ts";
import { advanceFront } from "./frontal.ts";

/** Linear triangles with no angle under 25°, except in corners of the outline that are sharper. */
export function meshOutline(outline: Outline, options: MeshOptions): Mesh {
  const triangulation = triangulateBoundary(divideBoundary(outline, options));
  advanceFront(triangulation, options.max, options.localSizes);
  return finishMesh(triangulation);
}
