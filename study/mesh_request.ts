/** What a mesher is asked for, and what it gives. */
import type { LocalSizes } from "../io/gmsh/background.ts";
import type { GeoValues } from "../io/gmsh/parameters.ts";
import type { Meshing } from "../io/model/problem_source.ts";
import type { Run } from "../io/results/run.ts";
import type { Workspace } from "../solver/host/workspace.ts";
import type { NestedMesh } from "../solver/mesh/refine.ts";
import type { RegionSize } from "../solver/mesher/region_sizes.ts";
import type { Problem } from "../solver/physics/problem.ts";
import type { MesherContext } from "./geometry.ts";
import type { RoomOptions } from "./room.ts";

export interface MesherOptions extends MesherContext, RoomOptions {
  /** Its threads are started while a drawing is being meshed, or a mesh is read. */
  readonly workspace?: Workspace;
}

export interface MeshRequest {
  readonly meshing: Meshing;
  /** A drawing's mesh follows its regions. */
  readonly problem?: Problem;
  readonly geoValues?: GeoValues;
  readonly sizes?: readonly RegionSize[];
  /** Further sizes for Gmsh, which an analysis has asked for. */
  readonly refinement?: LocalSizes;
}

export interface Meshed extends NestedMesh, Pick<Run, "mesher"> {
  /** The order to solve at. A mesh that keeps its curves may have another. */
  readonly order: 1 | 2;
}
