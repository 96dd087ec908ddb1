/** Meshes a geometry, and keeps the mesh for as long as what is asked of it does not change. */
import { type LocalSizes, unitedSizes } from "../io/gmsh/background.ts";
import { EarlyGmsh } from "../io/gmsh/early.ts";
import { meshModelWithGmsh } from "../io/gmsh/mesh_model.ts";
import type { GmshOptions } from "../io/gmsh/options.ts";
import { excessOf } from "../solver/checks/limits.ts";
import { type Sheet, sheetOf } from "../solver/checks/thin_walls.ts";
import { InputError } from "../solver/errors.ts";
import { type Log, SILENT } from "../solver/log.ts";
import { boundsOf, cellCount, type Mesh } from "../solver/mesh/mesh.ts";
import { mendCurvedCells, withOrder } from "../solver/mesh/order.ts";
import { counted, formatNumber } from "../solver/wording.ts";
import type { DrawingMesher } from "./drawing_mesher.ts";
import { type DrawingGeometry, type Geometry, gmshForDrawings, requireGmsh } from "./geometry.ts";
import { Memo } from "./memo.ts";
import type { Meshed, MesherOptions, MeshRequest } from "./mesh_request.ts";
import { refuseTooFine, roomOf } from "./room.ts";

/** Elements this many times larger than a wall needs can make it a tenth too stiff. */
const COARSE_FOR_WALL = 1.6;

/** Cautious guesses from the size of a mesh's file, by which the workers get ready while it is read. */
const FILE_BYTES_PER_UNKNOWN = 150;
const MEMORY_PER_FILE_BYTE = 10;
const MOST_GUESSED_BYTES = 2 ** 27;

/** While a Gmsh waits, Ctrl-C has to wait too, until the drawing is read. So that is only done for short ones. */
const QUICK_DRAWING_BYTES = 2 ** 17;

function isQuickToRead({ files = [] }: DrawingGeometry): boolean {
  return files.reduce((sum, { bytes }) => sum + bytes.length, 0) <= QUICK_DRAWING_BYTES;
}

function inFileUnits({ field, bounds: [low, high] }: LocalSizes, scale = 1): LocalSizes {
  return {
    field: field.inUnits([0, 0, 0], scale),
    bounds: [low.map((x) => x / scale), high.map((x) => x / scale)],
  };
}

export class Mesher {
  readonly #mesh = new Memo<Meshed>();
  /** The mesh on which the regions of `sizes` are found. */
  readonly #firstMesh = new Memo<Mesh>();
  #drawings?: DrawingMesher;

  constructor(readonly geometry: Geometry, readonly options: MesherOptions) {}

  async mesh(request: MeshRequest, log: Log = this.options.log): Promise<Meshed> {
    const { geometry } = this;
    if (geometry.kind === "drawing") return this.#ofDrawing(geometry, request, log);
    const { meshing, geoValues = new Map(), sizes = [] } = request;
    if (geometry.kind === "mesh" && sizes.length > 0) {
      log.notice(
        `"sizes" has no effect on ${geometry.title}, which is already a mesh. "target_error" refines one.`,
      );
    }
    if (geometry.kind === "mesh" && meshing.choice?.join) {
      log.notice(`"geometry.join" has no effect on ${geometry.title}, which is already a mesh.`);
    }
    const ofRegions = geometry.kind === "gmsh" && sizes.length > 0
      ? await this.#sizesForGmsh(geometry.path, request, log)
      : undefined;
    const localSizes = unitedSizes(
      ofRegions,
      request.refinement && inFileUnits(request.refinement, meshing.scale),
    );
    return this.#mesh.get([meshing, [...geoValues], localSizes?.field.balls], log, async (log) => {
      let hasWalls = false;
      const walls = { bend: meshing.vector, onFound: () => hasWalls = true };
      const read = geometry.kind === "mesh"
        ? await this.#readyMesh(geometry, log)
        : await this.#withGmsh(geometry.path, request, log, { localSizes, walls });
      const { scale = 1, vector, keepsCurves } = meshing;
      const mesh = scale === 1 ? read : { ...read, points: read.points.map((x) => x * scale) };
      const sheet = geometry.kind === "gmsh" && vector ? sheetOf(mesh) : undefined;
      const usualOrder = geometry.kind === "mesh" ? read.splitFromOrder ?? read.order : 1;
      const order = meshing.order ??
        (vector && usualOrder === 1 ? this.#orderForBending(mesh, hasWalls || !!sheet, log) : usualOrder);
      if (vector && order === 1 && mesh.splitFromOrder) this.#reportLocking(mesh, log);
      if (sheet && !hasWalls && order === 2) this.#warnIfCoarse(sheet, log);
      const mended = mesh.order === 2 ? mendCurvedCells(mesh) : 0;
      if (mended > 0 && order === 2) {
        log.notice(
          `${geometry.title}: straightened ${counted(mended, "curved element")} that would have inverted.`,
        );
      }
      const excess = excessOf(
        { dimension: mesh.dimension, order, vector },
        cellCount(mesh),
        roomOf(this.options),
      );
      if (excess) {
        throw new InputError(
          `${geometry.title}: its mesh of ${
            counted(cellCount(mesh), "element")
          } ${excess.text} Mesh it more coarsely.${excess.wayOut}`,
        );
      }
      const mesher = geometry.kind === "mesh" ? "file" : "gmsh";
      return {
        mesh: keepsCurves && mesh.order === 2 ? mesh : withOrder(mesh, order),
        levels: [],
        order,
        mesher,
      };
    });
  }

  /** Linear tetrahedra lock in a thin wall, and where hexahedra would not. Those get quadratic ones, if they fit. */
  #orderForBending(mesh: Mesh, isThin: boolean, log: Log): 1 | 2 {
    const wasSplit = mesh.dimension === 3 && mesh.splitFromOrder;
    if (!wasSplit && (!isThin || mesh.order === 1)) return 1;
    if (excessOf({ dimension: 3, order: 2, vector: true }, cellCount(mesh), roomOf(this.options))) return 1;
    const { title } = this.geometry;
    const reason = isThin ? `${title} is thin` : `${title} would lock in bending as linear tetrahedra`;
    log.notice(`${reason}, so its elements are quadratic. "element_order" overrides that.`);
    return 2;
  }

  #reportLocking({ dimension }: Mesh, log: Log): void {
    const message =
      `${this.geometry.title}: linear ${dimension === 3 ? "tetrahedra" : "triangles"} are stiffer ` +
      'in bending than the elements that they were split from, and can be far too stiff. Set "element_order" to 2.';
    if (dimension === 3) log.warn(message);
    else log.notice(message);
  }

  #warnIfCoarse({ thickness, size, neededSize }: Sheet, log: Log): void {
    if (size <= COARSE_FOR_WALL * neededSize) return;
    log.warn(
      `${this.geometry.title}: elements of size ${formatNumber(size, 2)} are coarse for walls about ` +
        `${formatNumber(thickness, 2)} thick, which may come out far too stiff in bending. Use a size of ` +
        `${formatNumber(neededSize, 2)}, or give none.`,
    );
  }

  #readyMesh({ title, size = 0, read }: Extract<Geometry, { kind: "mesh" }>, log: Log): Mesh | Promise<Mesh> {
    log.progress("Reading the mesh");
    if (this.options.size) log.notice(`--size has no effect on ${title}, which is already a mesh.`);
    this.options.workspace?.expect(
      size / FILE_BYTES_PER_UNKNOWN,
      Math.min(MEMORY_PER_FILE_BYTE * size, MOST_GUESSED_BYTES),
    );
    return read(log);
  }

  /** In the file's own units. The first mesh is quadratic, so that the regions lie on the true surfaces. */
  async #sizesForGmsh(path: string, request: MeshRequest, log: Log): Promise<LocalSizes> {
    const { meshing, geoValues = new Map(), sizes = [] } = request;
    const { scale = 1, order = 1, vector } = meshing;
    const quiet = { ...SILENT, progress: (text: string) => log.progress(text) };
    const first = await this.#firstMesh.get([meshing, [...geoValues]], quiet, async (log) => {
      const mesh = await this.#withGmsh(
        path,
        { ...request, meshing: { ...meshing, keepsCurves: true } },
        log,
        { walls: { bend: false }, isTrial: true },
      );
      mendCurvedCells(mesh);
      return mesh;
    });
    const mesh = { ...first, points: first.points.map((x) => x * scale) };
    const { localSizesOn } = await import("./local_sizes.ts");
    const { field } = localSizesOn(
      { mesh, log },
      sizes,
      { dimension: mesh.dimension, order, vector },
      cellCount(mesh),
      roomOf(this.options),
    );
    return inFileUnits({ field, bounds: boundsOf(mesh) }, scale);
  }

  #withGmsh(
    path: string,
    { meshing, geoValues }: MeshRequest,
    log: Log,
    options: Pick<GmshOptions, "localSizes" | "walls" | "isTrial">,
  ): Promise<Mesh> {
    const { min, max, choice, scale = 1, order = 1, keepsCurves } = meshing;
    log.progress("Meshing with Gmsh");
    return meshModelWithGmsh(path, {
      min: min && min / scale,
      max: max && max / scale,
      order: keepsCurves ? 2 : order,
      solvedOrder: options.isTrial ? 2 : meshing.order,
      parameters: geoValues,
      namesEntities: meshing.namesEntities,
      namesGmshPatches: meshing.namesGmshPatches,
      join: choice?.join && choice.join / scale,
      ...options,
      admit: (dimension, cells) =>
        refuseTooFine(this.geometry.title, this.options, meshing, max!, dimension, cells),
    }, requireGmsh({ ...this.options, log }, path));
  }

  /** Its code is loaded when the first drawing is meshed, and Gmsh's libraries at the same time. */
  async #ofDrawing(geometry: DrawingGeometry, request: MeshRequest, log: Log): Promise<Meshed> {
    const gmsh = !this.#drawings && isQuickToRead(geometry) ? gmshForDrawings(this.options) : undefined;
    await using early = gmsh && new EarlyGmsh(gmsh);
    const { DrawingMesher } = await import("./drawing_mesher.ts");
    this.#drawings ??= new DrawingMesher(geometry, this.options);
    return await this.#drawings.mesh(request, log, early);
  }
}
