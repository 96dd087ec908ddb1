/** A model and its geometry, ready to be solved under any parameter values. What does not change is kept. */
import { dirname, resolve } from "node:path";
import { filesOfGeo, type GeoParameter, type GeoValues } from "../io/gmsh/parameters.ts";
import { machineMemory } from "../io/machine.ts";
import { blamed, reading } from "../io/model/json.ts";
import { Model, type ModelSource, type Overrides } from "../io/model/model.ts";
import {
  Bindings,
  listParameters,
  type Parameter,
  type Settings,
  type Value,
} from "../io/model/parameters.ts";
import type { Run } from "../io/results/run.ts";
import { doubtsAboutUnits, unitsOf } from "../io/results/units.ts";
import { mostUnknowns } from "../solver/analysis/limits.ts";
import type { Problem } from "../solver/analysis/problem.ts";
import type { SolverContext } from "../solver/linear/solver.ts";
import { InputError } from "../solver/errors.ts";
import type { SystemCache } from "../solver/fem/system_cache.ts";
import { Workspace } from "../solver/host/workspace.ts";
import { keepingWarnings, type Log } from "../solver/log.ts";
import { cellCount, type Mesh } from "../solver/mesh/mesh.ts";
import { Stopwatch } from "../solver/stopwatch.ts";
import {
  defaultOrder,
  type Geometry,
  geoParametersOf,
  isGeo,
  type MesherContext,
  SVG_HINT,
  withZonePerCell,
} from "./geometry.ts";
import { Memo } from "./memo.ts";
import { ModelMesher } from "./model_mesher.ts";

export interface StudyOptions
  extends Overrides, MesherContext, Pick<SolverContext, "backend" | "tolerance" | "findAdapter"> {
  readonly threads?: number;
  /** Work to start while Gmsh has the other core. */
  readonly whileMeshing?: () => void;
}

export interface RunOptions {
  readonly log?: Log;
  readonly stopwatch?: Stopwatch;
  /** Sees the problem before it is solved, and may refuse it. */
  readonly inspect?: (problem: Problem) => void;
}

/** Adaptive meshes lack the cheap levels of subdivided ones, and fit only this share of the most unknowns. */
const ADAPTIVE_SHARE = 0.7;

/** The solver is loaded while the part is being meshed. */
const loadSolver = () =>
  Promise.all([import("../solver/analysis/analyse.ts"), import("../solver/fem/system_cache.ts")]);

export class Study implements Disposable {
  readonly workspace: Workspace;
  readonly #mesher: ModelMesher;
  readonly #computed: Memo<GeoParameter[]>[] = [];
  #systems?: SystemCache;

  private constructor(
    readonly source: ModelSource,
    readonly geometry: Geometry,
    readonly options: StudyOptions,
    readonly parameters: readonly Parameter[],
  ) {
    this.workspace = new Workspace(options.threads);
    const meanwhile = (unknowns: number): void => {
      this.workspace.expect(unknowns);
      loadSolver();
      options.whileMeshing?.();
    };
    this.#mesher = new ModelMesher(geometry, { ...options, meanwhile });
  }

  static async open(source: ModelSource, geometry: Geometry, options: StudyOptions): Promise<Study> {
    const fromGeo = await geoParametersOf(geometry, options);
    return new Study(
      source,
      geometry,
      options,
      reading(source.document, () => listParameters(source, fromGeo)),
    );
  }

  /** The files that the model file and a .geo refer to. A text among `values` may name one. */
  dependencies(values: Iterable<Value>): string[] {
    const { source: { file, document }, geometry } = this;
    const materials = [file.metadata, ...Object.values(file.materials ?? {})].flatMap((keys) =>
      keys?.material_file ?? []
    );
    const texts = [...this.parameters.map(({ value }) => value), ...values].filter((value) =>
      typeof value === "string"
    );
    return [
      ...materials.map((path) => resolve(dirname(document.name), path)),
      ...isGeo(geometry) ? filesOfGeo(geometry.path, texts) : [],
    ];
  }

  /** The .geo computes parameters from those that are set, which may in turn be set from those: repeat until they rest. */
  async #bind(settings: Settings, log: Log): Promise<{ bindings: Bindings; geoValues: GeoValues }> {
    const { parameters, source: { document } } = this;
    let bindings = new Bindings(parameters, settings), told: GeoValues = new Map();
    for (let round = 0; round <= parameters.length + 1; round++) {
      const geoValues = reading(document, () => bindings.geoValues());
      if ([...geoValues].every(([parameter, value]) => told.get(parameter) === value)) {
        return { bindings, geoValues };
      }
      const memo = this.#computed[round] ??= new Memo();
      const current = await memo.get(
        [...geoValues],
        log,
        (log) => geoParametersOf(this.geometry, { ...this.options, log }, geoValues),
      );
      [bindings, told] = [new Bindings(parameters, settings, current), geoValues];
    }
    throw blamed(
      document,
      new InputError(
        "parameters: they and those that the .geo computes are defined in terms of each other. Break the circle.",
      ),
    );
  }

  #problem(model: Model, mesh: Mesh, log: Log): Problem {
    const { geometry } = this;
    const asked = reading(
      this.source.document,
      () => model.problem(mesh.dimension, cellCount(mesh), log, defaultOrder(geometry, mesh)),
    );
    const kind = { dimension: mesh.dimension, order: asked.order, elastic: asked.physics === "elasticity" };
    return {
      ...asked,
      maxUnknowns: Math.min(asked.maxUnknowns, ADAPTIVE_SHARE * mostUnknowns(kind, machineMemory())),
      coordinateHint: geometry.kind === "drawing" && geometry.isSvg ? SVG_HINT : undefined,
    };
  }

  async run(
    settings: Settings,
    { log: given = this.options.log, stopwatch = new Stopwatch(), inspect }: RunOptions = {},
  ): Promise<Run> {
    const { source, geometry, options, workspace } = this,
      warnings: string[] = [],
      log = keepingWarnings(given, warnings);
    options.signal?.throwIfAborted();
    const { bindings, geoValues } = await stopwatch.wait("mesh", () => this.#bind(settings, log));
    for (const warning of reading(source.document, () => bindings.outOfRange())) log.warn(warning);
    const model = new Model(source, bindings.values, options);
    const { mesher, ancestry, mesh } = await stopwatch.wait(
      "mesh",
      () => this.#mesher.mesh(model, geoValues, log),
    );

    const problem = this.#problem(model, mesh, log);
    for (const { variable, geo } of this.parameters) {
      if (geo || bindings.used.has(variable) || !isGeo(geometry) && !settings.has(variable)) continue;
      log.warn(
        `The parameter ${variable} has no effect: no expression uses it, and the geometry defines none of that name.`,
      );
    }
    const units = unitsOf(model.units, problem.physics);
    for (const warning of doubtsAboutUnits(units, problem.materials)) log.warn(warning);
    inspect?.(problem);
    const [{ analyse }, { SystemCache }] = await loadSolver(), systems = this.#systems ??= new SystemCache();
    const nested = { mesh: model.hasModuliFields ? withZonePerCell(mesh) : mesh, ancestry };
    const result = await analyse(problem, nested, { ...options, workspace, log, stopwatch, systems })
      .catch((error) => Promise.reject(blamed(source.document, error)));
    return {
      title: geometry.title,
      problem,
      result,
      mesher,
      subdivisions: ancestry.length,
      units,
      bindings,
      warnings,
      stopwatch,
    };
  }

  /** Gives the solver's memory back to the workspace, where no further run will need it. */
  release(): void {
    this.#systems?.[Symbol.dispose]();
  }

  [Symbol.dispose](): void {
    this.release();
    this.workspace[Symbol.dispose]();
  }
}
