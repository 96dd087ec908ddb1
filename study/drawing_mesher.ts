/** Meshes a drawing so that the mesh follows a problem's regions. Its outline and its mesh are kept between runs. */
import type { EarlyGmsh } from "../io/gmsh/early.ts";
import { meshOutlineWithGmsh } from "../io/gmsh/mesh_outline.ts";
import { cellsToFill, type ElementKind, leastBytes, unknownsOfCells } from "../solver/checks/limits.ts";
import { InputError } from "../solver/errors.ts";
import { cutOutline } from "../solver/geometry/cut.ts";
import { outlineArea } from "../solver/geometry/measure.ts";
import type { Outline } from "../solver/geometry/outline.ts";
import { geometryNamesOf, type Region } from "../solver/geometry/region.ts";
import { type Log, SILENT } from "../solver/log.ts";
import type { Mesh } from "../solver/mesh/mesh.ts";
import { withOrder } from "../solver/mesh/order.ts";
import type { MeshOptions } from "../solver/mesher/boundary.ts";
import { meshOutline } from "../solver/mesher/builtin.ts";
import type { RegionSize } from "../solver/mesher/region_sizes.ts";
import type { SizeField } from "../solver/mesher/size_field.ts";
import { meshBySubdivision } from "../solver/mesher/subdivide.ts";
import { fieldsOf, type Problem } from "../solver/physics/problem.ts";
import { type DrawingGeometry, gmshForDrawings, SVG_HINT } from "./geometry.ts";
import { Memo } from "./memo.ts";
import type { Meshed, MesherOptions, MeshRequest } from "./mesh_request.ts";
import { refuseTooFine, roomOf } from "./room.ts";

/** Ctrl-C is not heard while a Gmsh waits, and more edges than these take over a second to divide. */
const QUICK_EDGES = 2000;

/** An element size that gives a drawing about 3,000 triangles, before its details add more. */
export function defaultSize(outline: Outline): number {
  return Number((Math.sqrt(outlineArea(outline)) / 36).toPrecision(2));
}

/** The regions of a problem: those of its materials and its conditions, and those whose boxes the mesh must follow. */
function regionsOf(problem?: Problem): { materials: Region[]; conditions: Region[]; boxes: Region[] } {
  const materials = problem?.materials.flatMap(({ region }) => region ?? []) ?? [];
  const conditions = problem ? fieldsOf(problem).flatMap((field) => field.conditions) : [];
  // A box without width is a line, which has nodes only if the mesh follows it.
  const followed = conditions.filter(({ uses, region: { low, high } }) =>
    uses?.includes("cells") || low[0] === high[0] || low[1] === high[1]
  );
  return {
    materials,
    conditions: [...new Set(conditions.map(({ region }) => region))],
    boxes: [...materials, ...new Set(followed.map(({ region }) => region))],
  };
}

export class DrawingMesher {
  readonly #outline = new Memo<Outline>();
  readonly #mesh = new Memo<Meshed>();
  /** The mesh on which the regions of `sizes` are found. */
  readonly #firstMesh = new Memo<Mesh>();

  constructor(readonly geometry: DrawingGeometry, readonly options: MesherOptions) {}

  async mesh({ meshing, problem, sizes = [] }: MeshRequest, log: Log, early?: EarlyGmsh): Promise<Meshed> {
    const { geometry } = this;
    const { min = 0, scale = 1, order = 1, vector, periodic } = meshing;
    const { materials, conditions, boxes } = regionsOf(problem);
    const options = {
      scale,
      choice: meshing.choice,
      mergeLength: min,
      inlays: materials.flatMap(geometryNamesOf),
      marks: [...conditions, ...[...sizes, ...problem?.flowProbes ?? []].map(({ region }) => region)].flatMap(
        geometryNamesOf,
      ),
      boxes: boxes.map(({ low, high }) => [low, high] as const),
    };
    const outline = await this.#outline.get(options, log, (log) => geometry.outline({ ...options, log }));
    if (outline.edges.length > QUICK_EDGES) await early?.[Symbol.asyncDispose]();
    const max = meshing.max ?? defaultSize(outline);
    const cells = cellsToFill(2, outlineArea(outline), max);
    refuseTooFine(geometry.title, this.options, meshing, max, 2, cells);
    const cut = cutOutline(outline, [...conditions, ...materials.filter(({ where }) => where)], max);
    const kind = { dimension: 2, order, vector } as const;
    const local = sizes.length === 0 ? undefined : await this.#localSizes(cut, sizes, kind, cells, log);
    return this.#mesh.get([cut, min, max, order, local?.field.balls], log, async (log) => {
      const { subdivide, workspace, backend } = this.options;
      const meanwhile = (): void => {
        workspace?.expect(cells * order ** 2, leastBytes(kind, unknownsOfCells(kind, cells), backend));
        this.options.meanwhile?.();
      };
      const gmsh = gmshForDrawings({ ...this.options, log, meanwhile });
      log.progress(gmsh ? "Meshing with Gmsh" : "Meshing");
      if (!gmsh) meanwhile();
      const nested = await meshBySubdivision(
        (coarse: MeshOptions) =>
          gmsh ? meshOutlineWithGmsh(cut, coarse, gmsh, early) : meshOutline(cut, coarse),
        { min, max, periodic, localSizes: local?.field },
        subdivide ? cells + (local?.addedCells ?? 0) : 0,
        workspace,
      ).catch((error) => {
        throw error instanceof InputError && periodic
          ? new InputError(`${geometry.title}: ${error.message}`)
          : error;
      });
      return { ...nested, mesh: withOrder(nested.mesh, order), order, mesher: gmsh ? "gmsh" : "builtin" };
    });
  }

  async #localSizes(
    outline: Outline,
    sizes: readonly RegionSize[],
    kind: ElementKind,
    cells: number,
    log: Log,
  ): Promise<{ field: SizeField; addedCells: number }> {
    const { localSizesOn } = await import("./local_sizes.ts");
    const mesh = await this.#firstMesh.get(
      [outline],
      SILENT,
      () => withOrder(meshOutline(outline, { min: 0, max: defaultSize(outline) }), 2),
    );
    const coordinateHint = this.geometry.isSvg ? SVG_HINT : undefined;
    return localSizesOn({ mesh, log, coordinateHint }, sizes, kind, cells, roomOf(this.options));
  }
}
