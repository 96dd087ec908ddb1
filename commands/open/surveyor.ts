/** Shows what a model comes to on its part while it is being written, and so is mostly incomplete. */
import { withDrawing } from "../../io/drawing/read_drawing.ts";
import { surveySheet } from "../../io/drawing/sheet/candidates.ts";
import { parseJson } from "../../io/model/json.ts";
import { Model, unitsOf } from "../../io/model/model.ts";
import { type Bindings, holdsText } from "../../io/model/parameters.ts";
import { regionOf } from "../../io/model/regions.ts";
import type { RegionKeys } from "../../io/model/schema.ts";
import type { ModelSource } from "../../io/model/source.ts";

import type { Values } from "../../io/model/values.ts";
import { jsonText } from "../../io/server/json_edit.ts";
import type { DataName, JsonObject } from "../../io/server/protocol.ts";
import type { Fault, ParameterView, RegionView, SetupView } from "../../io/view/data.ts";
import { glyphsOf } from "../../io/view/glyphs.ts";
import { pack } from "../../io/view/packing.ts";
import { partViewOf } from "../../io/view/part_view.ts";
import { sphereOf } from "../../io/view/surface.ts";
import type { GeoValues } from "../../io/gmsh/parameters.ts";
import { InputError } from "../../solver/errors.ts";

import { forwarding, type Log, SILENT } from "../../solver/log.ts";

import { isGiven } from "../../solver/physics/keys.ts";
import { fieldsOf, type Problem } from "../../solver/physics/problem.ts";
import { STANDARD_GRAVITY, unitSize } from "../../solver/physics/units.ts";
import { fileUnitOf, type Geometry, SVG_HINT } from "../../study/geometry.ts";
import { Memo } from "../../study/memo.ts";
import { defaultSize } from "../../study/drawing_mesher.ts";
import type { Meshed } from "../../study/mesh_request.ts";
import { Mesher } from "../../study/mesher.ts";
import { ModelStudy } from "../../study/model_study.ts";
import type { StudyOptions } from "../../study/study.ts";
import { takePart } from "../init/drawing_choice.ts";
import { readPart } from "../init/drawing_survey.ts";
import { faultOf } from "./faults.ts";
import { BODY_TARGETS, influencesOf, type Targets } from "./influences.ts";
import { lenientSource } from "./lenient.ts";
import type { Outcome, Report } from "./messages.ts";
import { type Extent, type Placement, placementOf } from "./placement.ts";
import { choiceJson, sheetViewOf } from "./sheet.ts";

interface Bound {
  readonly bindings: Bindings;
  readonly geoValues: GeoValues;
  readonly dependencies: readonly string[];
}

/** An entry of the model that has a region. */
interface Entry {
  readonly table: typeof TABLES[number];
  readonly name: string;
  readonly region?: RegionKeys | null;
  readonly targets?: Targets;
}

const TABLES = ["boundary_conditions", "materials", "sizes"] as const;
/** The arrows of a load on all of the part only need to show its direction. */
const MOST_BODY_SITES = 5;
const MOST_REGIONS = 200;

/** Collects what one survey has to say. */
class Findings {
  readonly warnings = new Set<string>();
  readonly notices = new Set<string>();
  readonly log: Log;
  /** The fault of the last attempt that has failed. */
  latest?: Fault;

  constructor(readonly faults: Fault[], private readonly modelPath: string, log: Log) {
    this.log = {
      ...forwarding(log),
      warn: (text) => this.warnings.add(text),
      notice: (text) => this.notices.add(text),
    };
  }

  /** Nothing, if the work meets with a fault. */
  async attempt<T>(work: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      const fault = this.latest = faultOf(error, this.modelPath);
      if (
        !this.faults.some(({ path, message }) => message === fault.message && `${path}` === `${fault.path}`)
      ) {
        this.faults.push(fault);
      }
      return undefined;
    }
  }
}

function entriesIn({ file }: ModelSource): Entry[] {
  return TABLES.flatMap((table) =>
    Object.entries(file[table] ?? {}).flatMap(([name, entry]) => entry ? [{ ...entry, table, name }] : [])
  );
}

function extentFor({ table, name, targets = {} }: Entry, problem?: Problem): Extent {
  if (table === "materials" || BODY_TARGETS.some((key) => isGiven(targets[key]))) return "cells";
  const conditions = problem && table === "boundary_conditions"
    ? fieldsOf(problem).flatMap((field) => field.conditions)
    : [];
  const uses = conditions.find((condition) => condition.name === name)?.uses;
  return !uses || uses.includes("nodes") ? "nodes" : "facets";
}

function parameterViews(bindings: Bindings): ParameterView[] {
  return bindings.parameters.map((parameter) => ({
    name: parameter.variable,
    value: parameter.value,
    unit: parameter.units,
    help: parameter.help ?? parameter.name,
    isFixed: holdsText(parameter) || Boolean(parameter.readOnly),
  }));
}

export class Surveyor {
  readonly #mesher: Mesher;
  readonly #bound = new Memo<Bound>();
  readonly #sheet = new Memo<void>();
  /** The part that the page has, what was said while it was meshed, and the regions that have been found on it. */
  #shown?: { meshed: Meshed; notices: readonly string[]; placements: Map<string, Memo<Placement>> };

  constructor(
    private readonly modelPath: string,
    private readonly geometry: Geometry,
    private readonly options: StudyOptions,
    private readonly report: (report: Report) => void,
  ) {
    this.#mesher = new Mesher(
      geometry,
      geometry.kind === "drawing" ? { ...options, mesher: "builtin" } : options,
    );
  }

  /** Steel in millimetres, with nothing on it yet. A thickness is not guessed: the page asks for it. */
  async starter(log: Log): Promise<Outcome> {
    const { geometry } = this;
    const textOf = (choice: JsonObject, metadata: JsonObject): string =>
      jsonText({
        ...choice,
        metadata: {
          material: "steel S235",
          ...metadata,
          element_order: 2,
          units: { length: "mm", force: "N" },
        },
        boundary_conditions: {},
      });
    if (geometry.kind !== "drawing") {
      if (!fileUnitOf(geometry) && !/\.3mf$/i.test(geometry.title)) {
        log.notice(
          `${geometry.title} states no unit, so it is taken in mm. For inches, set the scale to 25.4.`,
        );
      }
      return { starter: textOf({}, {}) };
    }
    const { scale, taken } = await withDrawing(
      geometry.files!,
      log,
      (drawing, log) => readPart(drawing, undefined, geometry.isSvg, log),
    );
    if (taken instanceof InputError) throw new InputError(`${geometry.title}: ${taken.message}`);
    const { outline, choice } = taken;
    return {
      starter: textOf({ geometry: choice && choiceJson(choice) }, {
        geometry_scale: scale === 1 ? undefined : scale,

        characteristic_length_max: defaultSize(outline),
      }),
    };
  }

  async choose(text: string, part: number, log: Log): Promise<Outcome> {
    const { geometry } = this;
    if (geometry.kind !== "drawing") throw new InputError("Only a drawing has parts to choose among.");
    const { source } = lenientSource(parseJson(this.modelPath, text));
    const scale = this.#scaleOf(source, (await this.#bind(source, SILENT)).bindings.values);
    const taken = await withDrawing(geometry.files!, log, (drawing, log) => {
      const sheet = surveySheet(drawing, { scale });
      if (part < sheet.candidates.length) return takePart(drawing, scale, sheet, part, log);
      return new InputError(`The drawing has no part ${part + 1}.`);
    });
    if (taken instanceof InputError) throw taken;
    return {
      chosen: { geometry: taken.choice && choiceJson(taken.choice), size: defaultSize(taken.outline) },
    };
  }

  /** Reports the sheet and the part if they are new, and the set-up. */
  async survey(text: string, progress: Log): Promise<Outcome> {
    const { source, faults } = lenientSource(parseJson(this.modelPath, text));
    const isWhole = faults.length === 0;
    const findings = new Findings(faults, this.modelPath, progress);
    const { log } = findings;
    const bound = await findings.attempt(() => this.#bind(source, log));
    const regions: RegionView[] = [];
    let problem: Problem | undefined;
    if (bound) {
      const { values } = bound.bindings;
      const model = new Model(source, values);
      const isDrawing = this.geometry.kind === "drawing";
      // What the schema has refused would now be missed.
      const checks = isWhole ? findings : new Findings([], this.modelPath, SILENT);
      if (isDrawing) problem = await checks.attempt(() => model.planeProblem(checks.log));
      if (isDrawing) await checks.attempt(() => model.meshing("drawing"));
      const scale = await findings.attempt(() => this.#scaleOf(source, values));
      this.report({ kind: "scale", scale });
      if (scale) await findings.attempt(() => this.#showSheet(scale));
      const meshed = await this.#showPart(source, bound, problem, findings);
      if (meshed && !isDrawing) {
        problem = await checks.attempt(() => model.problemOn(meshed.mesh, meshed.order, checks.log));
      }
      for (const entry of meshed ? entriesIn(source).slice(0, MOST_REGIONS) : []) {
        const region = await this.#regionView(entry, source, values, extentFor(entry, problem), findings);
        if (region) regions.push(region);
      }
    }
    const units = unitsOf(source);
    const metres = unitSize("length", units.length);
    const setup: SetupView = {
      regions,
      faults,
      warnings: [...findings.warnings],
      notices: [...new Set([...this.#shown?.notices ?? [], ...findings.notices])],
      units,
      gravity: metres && Number((STANDARD_GRAVITY / metres).toPrecision(3)),
      parameters: bound ? parameterViews(bound.bindings) : [],
      loading: problem &&
        fieldsOf(problem).flatMap(({ conditions }) => conditions).filter(({ isLoading }) => isLoading).map((
          { name },
        ) => name),
    };
    this.#send("setup", setup);
    return { dependencies: bound?.dependencies };
  }

  #send(name: DataName, data: unknown): void {
    this.report({ kind: "data", name, bytes: data ? pack(data) : undefined });
  }

  /** A .geo takes a run of Gmsh for this. */
  #bind(source: ModelSource, log: Log): Promise<Bound> {
    const { parameters, metadata, materials } = source.file;
    const files = [metadata, ...Object.values(materials ?? {})].map((keys) => Object(keys).material_file);
    return this.#bound.get([parameters, files.filter(isGiven)], log, async (log) => {
      using study = await ModelStudy.open(source, this.geometry, { ...this.options, log });
      return { ...await study.bind(new Map(), log), dependencies: study.dependencies([]) };
    });
  }

  #scaleOf({ file }: ModelSource, values: Values): number {
    return values.positive(file.metadata?.geometry_scale ?? 1, ["metadata", "geometry_scale"]);
  }

  async #showSheet(scale: number): Promise<void> {
    const { geometry } = this;
    if (geometry.kind !== "drawing") return;
    await this.#sheet.get(scale, SILENT, async () => {
      const sheet = await withDrawing(geometry.files!, SILENT, (drawing) => surveySheet(drawing, { scale }));
      this.#send("sheet", sheetViewOf(sheet));
    });
  }

  /**
   * A solid gets the mesh that it will be solved on, but for any local sizes, since the faces of one without a CAD model
   * depend on it. A drawing's edges do not, so a coarse mesh will do.
   */
  #mesh(
    source: ModelSource,
    { bindings, geoValues }: Bound,
    problem: Problem | undefined,
    log: Log,
  ): Promise<Meshed> {
    const { kind } = this.geometry;
    const stated = new Model(source, bindings.values, kind === "drawing" ? { size: Number.MAX_VALUE } : {})
      .meshing(kind);
    const coarse = kind === "drawing" ? { max: undefined, maxKey: undefined, order: 2 as const } : {};
    const meshing = { ...stated, ...coarse, namesEntities: true, adaptive: false };
    return this.#mesher.mesh({ meshing, problem, geoValues }, log);
  }

  async #showPart(
    source: ModelSource,
    bound: Bound,
    problem: Problem | undefined,
    findings: Findings,
  ): Promise<Meshed | undefined> {
    const notices: string[] = [];
    const log = { ...findings.log, notice: (text: string) => notices.push(text) };
    const meshed = await findings.attempt(() => this.#mesh(source, bound, problem, log));
    if (meshed && meshed.mesh === this.#shown?.meshed.mesh) return meshed;
    // A mistyped element size need not take the part away.
    if (!meshed && findings.latest?.path?.[0] === "metadata" && this.#shown) return this.#shown.meshed;
    this.#shown = meshed && { meshed, notices, placements: new Map() };
    log.progress("Finding the faces");
    this.#send("part", meshed && partViewOf(meshed.mesh));
    return meshed;
  }

  async #regionView(
    { table, name, region: keys, targets }: Entry,
    { file }: ModelSource,
    values: Values,
    extent: Extent,
    findings: Findings,
  ): Promise<RegionView | undefined> {
    const { geometry } = this;
    const { meshed: { mesh }, placements } = this.#shown!;
    const { dimension } = mesh;
    const sphere = sphereOf(mesh);
    const path = [table, name, "region"];
    const coordinateHint = geometry.kind === "drawing" && geometry.isSvg ? SVG_HINT : undefined;
    const memo = placements.get(`${path}`) ?? new Memo<Placement>();
    placements.set(`${path}`, memo);
    const placement = await findings.attempt(() =>
      memo.get(
        [keys, extent, file.parameters],
        findings.log,
        (log) =>
          placementOf(
            { mesh, log, coordinateHint },
            sphere,
            regionOf(keys, values, dimension, path),
            path,
            extent,
          ),
      )
    );
    if (!placement) return undefined;
    const { sites: all, ...shapes } = placement;
    const sites = extent === "cells" ? all.slice(0, MOST_BODY_SITES) : all;
    const glyphs = targets &&
      await findings.attempt(() =>
        influencesOf(targets, sites, { values, dimension, path: [table, name, "targets"] })
          .flatMap((influence) => glyphsOf(influence, sites, sphere))
      );
    const dots = glyphsOf({ kind: "value" }, sites.slice(0, 1), sphere);
    return { ...shapes, table, name, glyphs: glyphs?.length ? glyphs : dots };
  }
}
