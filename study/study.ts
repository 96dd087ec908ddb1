/** The one route from a problem's source and a geometry to results. What does not change between runs is kept. */
import type { GeoValues } from "../io/gmsh/parameters.ts";
import { adviseHugePages } from "../io/huge_pages.ts";
import { machineMemory } from "../io/machine.ts";
import { blamed, type JsonDocument } from "../io/model/json.ts";
import type { Overrides } from "../io/model/model.ts";
import type { ProblemSource } from "../io/model/problem_source.ts";
import type { Run } from "../io/results/run.ts";
import { checkChoices } from "../solver/backend/choice.ts";
import type { Result } from "../solver/analysis/result.ts";
import {
  checkCaseCount,
  leastBytes,
  mostCaseUnknowns,
  mostUnknowns,
  unknownsOfCells,
} from "../solver/checks/limits.ts";
import { InputError, refusal, RunError } from "../solver/errors.ts";
import type { SystemCache } from "../solver/fem/system_cache.ts";
import { Workspace } from "../solver/host/workspace.ts";
import { type GpuOptions, SharedGpu } from "../solver/linear/shared_gpu.ts";
import type { SolverContext } from "../solver/linear/solver.ts";
import { DeferredLog, keepingWarnings, type Log } from "../solver/log.ts";
import { boundsOf, cellCount, type Mesh, withZonePerCell } from "../solver/mesh/mesh.ts";
import { type SizeBall, SizeField } from "../solver/mesher/size_field.ts";
import type { Problem } from "../solver/physics/problem.ts";
import type { Stopwatch } from "../solver/stopwatch.ts";
import { counted } from "../solver/wording.ts";
import { fileUnitOf, type Geometry, type MesherContext, SVG_HINT } from "./geometry.ts";
import type { Meshed, MeshRequest } from "./mesh_request.ts";
import { Mesher } from "./mesher.ts";
import { roomOf } from "./room.ts";

export interface StudyOptions
  extends
    Overrides,
    MesherContext,
    GpuOptions,
    Pick<SolverContext, "backend" | "solver" | "tolerance" | "petsc"> {
  readonly threads?: number;
  /** Whether PETSc's ranks may be on other machines. */
  readonly hasLauncher?: boolean;
}

/** A problem on its mesh, ready to be solved. */
export interface Prepared<Stated extends Problem = Problem> extends Meshed {
  readonly problem: Stated;
  readonly request: MeshRequest;
  /** What Gmsh had to say, which is held back while its mesh may yet be replaced. */
  readonly meshLog?: DeferredLog;
  readonly document?: JsonDocument;
  /** It keeps this run's warnings in `warnings`. */
  readonly log: Log;
  readonly warnings: readonly string[];
  readonly stopwatch: Stopwatch;
}

/** Adaptive meshes lack the cheap levels of subdivided ones, and fit only this share of the most unknowns. */
const ADAPTIVE_SHARE = 0.7;

/** A mesh that is made again may use this share of the budget. */
const REMESHED_SHARE = 0.7;

const loadSolver = () =>
  Promise.all([
    import("../solver/analysis/analyse.ts"),
    import("../solver/fem/system_cache.ts"),
    import("../solver/analysis/follow_regions.ts"),
  ]);

/** Runs `work`, and gives its refusals their place in `document`. */
async function blaming<T>(document: JsonDocument | undefined, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw document ? blamed(document, error) : error;
  }
}

/** The mesh with a zone for each cell, if the problem has files that need them. */
function fittedToCellFiles(mesh: Mesh, { cellFiles }: Problem): Mesh {
  const misfit = cellFiles.find(({ cells }) => cells !== cellCount(mesh));
  if (!misfit) return cellFiles.length > 0 ? withZonePerCell(mesh) : mesh;
  const [given, needed] = [misfit.cells, cellCount(mesh)].map((count) => counted(count, "element"));
  throw new InputError(
    `${misfit.name}: it has moduli for ${given}, and the mesh has ${needed}. Use the same mesh.`,
  );
}

/** What is not static, or not installed, is refused before anything is meshed. */
async function checkPetsc({ analysis = "static" }: ProblemSource, { petsc }: StudyOptions): Promise<void> {
  if (analysis !== "static") {
    throw refusal(
      ["metadata", "analysis"],
      `--backend petsc solves static models only, and this is a ${analysis} analysis. Leave that option out.`,
    );
  }
  await petsc!.check();
}

export class Study implements Disposable {
  readonly workspace: Workspace;
  readonly #mesher: Mesher;
  readonly #gpu: SharedGpu;
  #systems?: SystemCache;

  constructor(readonly geometry: Geometry, readonly options: StudyOptions) {
    checkChoices(options);
    this.workspace = new Workspace(options.threads);
    adviseHugePages(this.workspace.memory);
    const meanwhile = (): void => {
      loadSolver();
      options.meanwhile?.();
    };
    this.#mesher = new Mesher(geometry, { ...options, workspace: this.workspace, meanwhile });
    this.#gpu = new SharedGpu(options);
  }

  /** Meshes the geometry, and states the problem on it. */
  prepare<Stated extends Problem>(
    source: ProblemSource<Stated>,
    givenLog: Log,
    stopwatch: Stopwatch,
    geoValues?: GeoValues,
  ): Promise<Prepared<Stated>> {
    const { geometry } = this;
    const { document } = source;
    const warnings: string[] = [];
    const log = keepingWarnings(givenLog, warnings);
    return blaming(document, async () => {
      if (this.options.backend === "petsc") await checkPetsc(source, this.options);
      const meshing = source.meshing(geometry.kind);
      const early = geometry.kind === "drawing" ? source.planeProblem?.(log) : undefined;
      const request = { meshing, problem: early, geoValues, sizes: source.sizes?.() };
      const meshLog = geometry.kind === "gmsh" && meshing.adaptive ? new DeferredLog(log) : undefined;
      const meshed = await stopwatch.wait("mesh", () => this.#mesher.mesh(request, meshLog ?? log));
      const stated = early ?? source.problemOn(meshed.mesh, meshed.order, log);
      const kind = { dimension: meshed.mesh.dimension, order: meshed.order, vector: meshing.vector };
      const unknowns = unknownsOfCells(kind, cellCount(meshed.mesh));
      const cases = stated.loadCases?.length ?? 1;
      checkCaseCount(cases, unknowns, machineMemory());
      const room = Math.min(
        mostUnknowns(kind, roomOf(this.options)),
        mostCaseUnknowns(machineMemory()) / cases,
      );
      this.workspace.expect(unknowns, leastBytes(kind, unknowns, this.options.backend));
      const problem = {
        ...stated,
        maxUnknowns: Math.min(stated.maxUnknowns, ADAPTIVE_SHARE * room),
        fileUnit: fileUnitOf(geometry, meshing.scale),
        coordinateHint: geometry.kind === "drawing" && geometry.isSvg ? SVG_HINT : undefined,
      };
      const [, , { followRegions, withFaces }] = await loadSolver();
      const marked = stopwatch.time("mesh", () => withFaces(problem, meshed, meshLog ?? log));
      const fitted = { ...meshed, mesh: fittedToCellFiles(marked.mesh, problem) };
      const cut = stopwatch.time("mesh", () => followRegions(problem, fitted, meshLog ?? log));
      if (cut !== fitted && geometry.kind === "mesh") {
        log.notice(
          `${geometry.title}: cut its elements where regions end inside them, so the results have other nodes and elements.`,
        );
      }
      return { ...meshed, ...cut, problem, request, meshLog, document, log, warnings, stopwatch };
    });
  }

  contextOf({ log, stopwatch }: Prepared): SolverContext {
    return { ...this.options, workspace: this.workspace, gpu: this.#gpu, log, stopwatch };
  }

  /** If this run `isLast`, its results take the place of its solver in memory, and keep it. */
  async solve(prepared: Prepared, isLast = false): Promise<Run> {
    const { problem, document, mesher, levels, warnings, stopwatch } = prepared;
    const result = await blaming(document, () => this.#analyse(prepared, isLast));
    return {
      title: this.geometry.title,
      problem,
      result,
      mesher,
      subdivisions: levels.length,
      warnings,
      stopwatch,
    };
  }

  /** Meshes the geometry again where the analysis asks for that, and it can be done. */
  async #analyse(first: Prepared, isLast: boolean): Promise<Result> {
    const [{ analyse }, { SystemCache }] = await loadSolver();
    const context = { ...this.contextOf(first), systems: this.#systems ??= new SystemCache(), isLast };
    const outcome = await analyse(
      first.problem,
      first,
      context,
      Boolean(first.meshLog) && first.problem.cellFiles.length === 0,
    );
    const finer = "sizes" in outcome
      ? await first.stopwatch.wait("mesh", () => this.#remeshed(first, outcome.sizes))
      : undefined;
    (finer ?? first).meshLog?.release();
    if (!("sizes" in outcome)) return outcome;
    const result = await analyse(first.problem, finer ?? first, context, false) as Result;
    return { ...result, refinements: result.refinements! + Number(Boolean(finer)) };
  }

  /** Nothing, if Gmsh fails on these sizes, or they leave no room in the budget. */
  async #remeshed(prepared: Prepared, sizes: readonly SizeBall[]): Promise<Prepared | undefined> {
    const { problem, mesh, order, log } = prepared;
    const [, , { followRegions, withFaces }] = await loadSolver();
    const refinement = { field: new SizeField(sizes), bounds: boundsOf(mesh) };
    const request = { ...prepared.request, refinement };
    const meshLog = new DeferredLog(log);
    try {
      const meshed = await new Mesher(this.geometry, this.options).mesh(request, meshLog);
      const unknowns = unknownsOfCells(
        { dimension: mesh.dimension, order, vector: request.meshing.vector },
        cellCount(meshed.mesh),
      );
      if (unknowns > REMESHED_SHARE * problem.maxUnknowns) return undefined;
      const marked = withFaces(problem, meshed, meshLog);
      return { ...prepared, ...followRegions(problem, marked, meshLog), request, meshLog };
    } catch (error) {
      if (error instanceof InputError || error instanceof RunError) return undefined;
      throw error;
    }
  }

  /** Gives the solver's memory back to the workspace, where no further run will need it. */
  release(): void {
    this.#systems?.[Symbol.dispose]();
  }

  [Symbol.dispose](): void {
    this.release();
    this.#gpu[Symbol.dispose]();
    this.workspace[Symbol.dispose]();
  }
}
