/** Large meshes, quickly: a coarse mesh from the mesher, cut into four again and again. */
import { Workspace } from "../host/workspace.ts";
import { cellCount, type Mesh } from "../mesh/mesh.ts";
import type { NestedMesh } from "../mesh/refine.ts";
import { refineUniformly } from "../mesh/subdivision.ts";
import type { MeshOptions } from "./boundary.ts";

/** Under this many cells, the mesher is quick enough alone. */
const SUBDIVIDE_FROM_CELLS = 16_000;
/** The coarse mesh keeps at least this many. */
const COARSE_CELLS = 3_000;
/** This many times the cells that the size asks for are edges shorter by 9%. */
const MOST_EXCESS = 1.2;

/** `cells` is how many triangles of size `options.max` would fill the part. Without a workspace, one thread cuts them. */
export async function meshBySubdivision(
  mesher: (options: MeshOptions) => Mesh | Promise<Mesh>,
  options: MeshOptions,
  cells: number,
  workspace?: Workspace,
): Promise<NestedMesh> {
  for (
    let times = cells < SUBDIVIDE_FROM_CELLS ? 0 : Math.floor(Math.log2(cells / COARSE_CELLS) / 2);;
    times--
  ) {
    const coarse = await mesher({
      ...options,
      min: options.min * 2 ** times,
      max: options.max * 2 ** times,
      localSizes: options.localSizes?.coarsened(2 ** times),
    });
    // Small features force small cells on a coarse mesh, and those would be cut far finer than was asked.
    if (times === 0 || cellCount(coarse) * 4 ** times <= MOST_EXCESS * cells) {
      return times === 0
        ? { mesh: coarse, levels: [] }
        : refineUniformly(workspace ?? new Workspace(1), coarse, times);
    }
  }
}
