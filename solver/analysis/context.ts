/** What an analysis works with, beyond its problem and its mesh. */
import type { SolverContext } from "../linear/solver.ts";
import type { SystemCache } from "../fem/system_cache.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Ancestry } from "../mesh/refine.ts";

export interface AnalysisContext extends SolverContext {
  readonly systems: SystemCache;
}

/** A mesh, with the coarser ones that it was refined from. */
export interface NestedMesh {
  readonly mesh: Mesh;
  readonly ancestry: Ancestry;
}
