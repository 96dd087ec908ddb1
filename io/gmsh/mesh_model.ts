/** Has Gmsh mesh a model of its own kinds, a .geo script or a STEP file, or fill a closed surface. */
import { extname } from "node:path";
import { cellsToFill } from "../../solver/checks/limits.ts";
import { InputError } from "../../solver/errors.ts";
import { DeferredLog } from "../../solver/log.ts";
import { measureOf, type Mesh } from "../../solver/mesh/mesh.ts";
import { gainByStraightening } from "../../solver/mesh/straightening.ts";
import { joinAdvice } from "../../solver/wording.ts";
import { readMsh } from "../mesh/read_msh.ts";
import { describeOverlaps, joinOver, joinWarning, OverlapError } from "../solid/overlap.ts";
import {
  bondedGeo,
  GROUPS_CHANGED,
  MAY_OVERLAP,
  type Overlaps,
  overlapsIn,
  stepModel,
  volumeRatioIn,
} from "./assembly.ts";
import { unitedSizes, withLocalSizes } from "./background.ts";
import { CROSSING_FACES, isMeshingFailure } from "./failure.ts";
import {
  CELLS_PER_DIAGONAL,
  CELLS_PER_TURN,
  CURVATURE_REFINEMENT,
  type GmshOptions,
  isSolvedCurved,
  MOST_VOLUME_ERROR,
  volumeWarning,
  wallOptions,
} from "./options.ts";
import { backgroundFieldOf, hasOwnSizes, includeGeo } from "./parameters.ts";
import type { GmshContext, GmshJob } from "./launch.ts";
import { runGmsh } from "./run.ts";
import { sizeFromCurvature, surveySurface } from "./survey.ts";
import { SIGN } from "./transcript.ts";
import { planForWalls, type WallPlan } from "./wall_plan.ts";

const SURFACE_EXTENSIONS = [".stl", ".obj", ".3mf"];
/** An STL or an OBJ is Gmsh's only if it is not flat. */
export const GMSH_EXTENSIONS: readonly string[] = [".geo", ".step", ".stp", ...SURFACE_EXTENSIONS];

/** A .geo or a STEP file, ready to be meshed. */
interface Model {
  readonly path: string;
  readonly isGeo: boolean;
  readonly job: GmshJob;
  readonly walls?: WallPlan;
}

/** One run of Gmsh: what the script printed, and the mesh or why there is none. */
type Outcome =
  & { readonly signs: ReadonlySet<string>; readonly log: DeferredLog }
  & (
    | { readonly mesh: Mesh; readonly volumeError: number }
    | { readonly error: Error }
  );

/** In each dimension, a size that goes this often into the part's diagonal may pass the solver's limits. */
const TRIAL_FROM = { 2: 1000, 3: 100 };
/** A solid whose whole box takes fewer cells is meshed soon enough, however long or flat it is. */
const TRIAL_FROM_CELLS = 850_000;
const TRIAL = `${SIGN} measures the part on a trial mesh`;
/** Curved faces that are too coarse for a thin wall are meshed again, this many times finer. */
const FINER = [2, 4];

/** Gmsh multiplies its limits by MeshSizeFactor, and a given limit also moves the other one out of its way. */
function sizeLimits({ min, max }: GmshOptions): string {
  const [low, high] = ["Mesh.MeshSizeMin", "Mesh.MeshSizeMax"];
  return [
    min === undefined ? "" : `${low} = ${min} / Mesh.MeshSizeFactor; ${high} = Max(${low}, ${high});`,
    max === undefined ? "" : `${high} = ${max} / Mesh.MeshSizeFactor; ${low} = Min(${low}, ${high});`,
  ].join("\n");
}

function defaultSizes({ max }: GmshOptions): string {
  return `Mesh.MeshSizeMax = ${max ?? `General.BoundingBoxSize / ${CELLS_PER_DIAGONAL}`};
    Mesh.MeshSizeMin = Mesh.MeshSizeMax / ${CURVATURE_REFINEMENT};`;
}

/** A .geo with thin walls and no sizes is meshed as a STEP file is, unless it has its own rule for curvature. */
function geoDefaults({ diagonal }: WallPlan, { order }: GmshOptions): string {
  return `If (Mesh.MeshSizeFromCurvature == 0 && Mesh.MeshSizeMin == 0)
      ${sizeFromCurvature(CELLS_PER_TURN[order])}
      Mesh.MeshSizeMin = ${diagonal / CELLS_PER_DIAGONAL / CURVATURE_REFINEMENT} / Mesh.ScalingFactor;
    EndIf`;
}

/** An expression for the number of cells of `size` that fill the model's box, one deep at least. */
function cellsInBox(size: number): string {
  const sides = ["X", "Y", "Z"].map((axis) => `Max(1, (General.Max${axis} - General.Min${axis}) / ${size})`);
  return [cellsToFill(3, 1, 1), ...sides].join(" * ");
}

/** Where `max` is so small that meshing might never end, this has Gmsh make a coarse trial mesh, and say so. */
function trialIfFine(max: number): string {
  return `lodestoneSolids() = Volume{:};
    If (General.BoundingBoxSize / ${max} > (#lodestoneSolids() ? ${TRIAL_FROM[3]} : ${TRIAL_FROM[2]}) &&
      (!#lodestoneSolids() || ${cellsInBox(max)} > ${TRIAL_FROM_CELLS}))
      Printf("${TRIAL}");
      Mesh.MeshSizeMin = 0; Mesh.MeshSizeMax = General.BoundingBoxSize / ${CELLS_PER_DIAGONAL};
    EndIf`;
}

function finerCurves(fineness: number): string {
  return `Mesh.MeshSizeFromCurvature = ${fineness} * Max(Mesh.MeshSizeFromCurvature, ${CELLS_PER_TURN[2]});
    Mesh.LcIntegrationPrecision = 1e-3; Mesh.MeshSizeMin = Mesh.MeshSizeMin / ${fineness};`;
}

function meshingJob({ path, isGeo, job, walls }: Model, options: GmshOptions, fineness: number): GmshJob {
  const { min, max, order, admit } = options;
  const localSizes = unitedSizes(options.localSizes, walls?.sizes);
  const commands = [
    job.script,
    isGeo ? "" : `Mesh.MeshSizeFromCurvature = ${CELLS_PER_TURN[order]};\n${defaultSizes(options)}`,
    isGeo && walls ? geoDefaults(walls, options) : "",
    walls?.script ?? "",
    sizeLimits(options),
    max !== undefined && admit ? trialIfFine(max) : "",
    fineness > 1 ? finerCurves(fineness) : "",
  ];
  const plain = { ...job, script: commands.join("\n") };
  const sized = localSizes
    ? withLocalSizes(plain, localSizes, isGeo ? backgroundFieldOf(path) : undefined)
    : plain;
  // A file that meshes itself has done so at its own sizes. Meshing the curves again discards that mesh.
  const remesh = isGeo && (min ?? max ?? localSizes) !== undefined ? "Mesh 1;" : "";
  const script = `${sized.script}\n${remesh}\nMesh.ElementOrder = ${order}; Mesh.SecondOrderIncomplete = 0;`;
  return { ...sized, script, dimension: 3, source: path };
}

/** Its warnings are held back, since its mesh may not be the last. */
async function attempt(
  model: Model,
  options: GmshOptions,
  fineness: number,
  context: GmshContext,
): Promise<Outcome> {
  const log = new DeferredLog(context.log);
  const signs = new Set<string>();
  try {
    const { output } = await runGmsh(meshingJob(model, options, fineness), { ...context, log }, signs);
    const nameEntities = !model.isGeo || options.namesEntities;
    const { mesh } = readMsh(`${model.path}, as Gmsh meshed it`, output, log, {
      groupedCellsOnly: true,
      nameEntities,
    });
    const isSolved = !options.isTrial && !signs.has(TRIAL) &&
      isSolvedCurved(options, model.walls !== undefined);
    const volumeError = isSolved ? Math.abs(gainByStraightening(mesh)) : 0;
    return { signs, log, mesh: nameEntities ? { ...mesh, hasCadFaces: true } : mesh, volumeError };
  } catch (error) {
    if (isMeshingFailure(error)) return { signs, log, error };
    throw error;
  }
}

/** Whether the triangles of curved faces crossed, or so many cells must be straightened that the volume changes. */
function isTooCoarse(outcome: Outcome): boolean {
  return "mesh" in outcome
    ? outcome.volumeError > MOST_VOLUME_ERROR
    : CROSSING_FACES.test(outcome.error.message);
}

/** Tries finer curved faces, if `first` needs them. It stands if none of those gives a mesh. */
async function mended(
  first: Outcome,
  model: Model,
  options: GmshOptions,
  context: GmshContext,
): Promise<Outcome> {
  let best = first;
  for (const fineness of FINER) {
    if (!isTooCoarse(best)) break;
    const next = await attempt(model, options, fineness, context);
    if ("error" in next) continue;
    next.log.notice(
      `${model.path}: its curved faces are meshed ${fineness} times finer, for the sake of its thin walls or gaps.`,
    );
    best = next;
  }
  return best;
}

/** A run at the sizes that were asked for. A trial mesh before it can only refuse them, and never fails. */
async function admitted(model: Model, options: GmshOptions, context: GmshContext): Promise<Outcome> {
  const first = await attempt(model, options, 1, context);
  if (!first.signs.has(TRIAL)) return first;
  const trial = await mended(first, model, options, context);
  if ("mesh" in trial) {
    const { dimension } = trial.mesh;
    options.admit!(dimension, cellsToFill(dimension, measureOf(trial.mesh), options.max!));
  }
  return attempt(model, { ...options, admit: undefined }, 1, context);
}

function overlapWarning(path: string, { list, diagonal }: Overlaps): string {
  const join = joinOver(list, diagonal);
  return `${path}: ${
    describeOverlaps(list)
  }. What two bodies share counts once, as a body of its own that is bonded to ` +
    `both.${join ? ` So thin a body gets poor elements. ${joinAdvice(join)}` : ""}`;
}

async function openModel(path: string, options: GmshOptions, context: GmshContext): Promise<Model> {
  const { join } = options;
  const isGeo = extname(path).toLowerCase() === ".geo";
  const geo = isGeo && includeGeo(path, options.parameters);
  const job = !geo ? stepModel(path, join) : join ? bondedGeo(geo, join) : geo;
  const followsWalls = options.walls && options.max === undefined && !(isGeo && hasOwnSizes(path));
  const surface = followsWalls && await surveySurface(path, job, context);
  const walls = surface ? planForWalls(path, surface, wallOptions(options), context.log) : undefined;
  if (walls) options.walls?.onFound?.();
  return { path, isGeo, job, walls };
}

/** The mesh is 3D if the model has a volume. At order 2, mid-side nodes lie on the geometry. */
export async function meshModelWithGmsh(
  path: string,
  options: GmshOptions,
  context: GmshContext,
): Promise<Mesh> {
  if (SURFACE_EXTENSIONS.includes(extname(path).toLowerCase())) {
    return (await import("./mesh_surface.ts")).meshSurfaceWithGmsh(path, options, context);
  }
  const model = await openModel(path, options, context);
  const first = await admitted(model, options, context);
  if (first.signs.has(GROUPS_CHANGED)) {
    throw new InputError(
      `${path}: "geometry.join" would cut what a physical group names. Leave it out, and bond the bodies in the file, ` +
        "before its groups: Geometry.ToleranceBoolean = …; Coherence;",
    );
  }
  const overlaps = first.signs.has(MAY_OVERLAP) ? await overlapsIn(path, options.join, context) : undefined;
  if ("error" in first && overlaps?.list.length) {
    throw new OverlapError(path, overlaps.list, overlaps.diagonal, ", which Gmsh cannot mesh");
  }
  // The sizes of a .geo are its author's, but not those of a mesh that is only to find regions on.
  const last = model.isGeo && !options.isTrial
    ? first
    : await mended(first, model, { ...options, admit: undefined }, context);
  last.log.release();
  if ("error" in last) throw last.error;
  if (last.volumeError > MOST_VOLUME_ERROR) context.log.warn(volumeWarning(path, last.volumeError));
  const ofBonding = overlaps?.list.length
    ? overlapWarning(path, overlaps)
    : options.join && joinWarning(path, volumeRatioIn(last.signs));
  if (ofBonding) context.log.warn(ofBonding);
  return last.mesh;
}
