/** The state behind the page. It watches the files, keeps the part up to date with them, and runs the solves. */
import { ModelFile } from "../../io/server/model_file.ts";
import {
  type Activity,
  type Answer,
  type Catalogue,
  type DataName,
  editOf,
  isSameJson,
  type Json,
  type Order,
  type SessionState,
  valueAt,
} from "../../io/server/protocol.ts";
import type { Served } from "../../io/server/server.ts";
import { InputError } from "../../solver/errors.ts";
import { type Geometry, isGeo } from "../../study/geometry.ts";
import { fingerprint, POLL_MILLISECONDS } from "../watch.ts";
import { catalogueOf } from "./catalogue.ts";
import { Lengths } from "./lengths.ts";
import type { Outcome, Report, Request } from "./messages.ts";
import { RemoteWorker } from "./remote.ts";

export interface Paths {
  readonly model: string;
  readonly geometry: readonly string[];
}

/** A model, on one version of the other files. */
interface Inputs {
  readonly model?: Json;
  readonly version: number;
}

/** A mesh that is under way is given up when one of these changes. */
const MESH_KEYS = [
  ["parameters"],
  ["geometry"],
  ...["characteristic_length_max", "characteristic_length_min", "geometry_scale"].map((
    key,
  ) => ["metadata", key]),
];
const MOST_NOTICES = 50;

export class Session implements Served {
  readonly catalogue: Catalogue;
  readonly #file: ModelFile;
  readonly #surveyor: RemoteWorker;
  readonly #solver: RemoteWorker;
  readonly #lengths = new Lengths();
  readonly #listeners = new Set<(change: Partial<SessionState>) => void>();
  readonly #data = new Map<DataName, Uint8Array<ArrayBuffer> | undefined>();
  /** Each watched file's fingerprint: at the last look, and when it was last acted on. */
  readonly #watched = new Map<string, { seen: string; taken: string }>();
  /** Counts the changes of the files besides the model. */
  #version = 0;
  #revision = 0;
  #surveyed?: Inputs;
  /** The last of those whose scale the surveyor has told. */
  #scaled?: Inputs;
  /** What the last solve was started on, and what the result is of. */
  #attempted?: Inputs;
  #solved?: Inputs;
  /** The surveyor's work, one piece after another. */
  #queue: Promise<unknown> = Promise.resolve();
  #state: SessionState = {
    revisions: { sheet: 0, part: 0, setup: 0, result: 0 },
    survey: { progress: "Reading the part", notices: [] },
    solve: { notices: [] },
    isStale: false,
    hasOldLengths: false,
  };

  /** `words` start a worker. */
  constructor(private readonly paths: Paths, geometry: Geometry, words: readonly string[]) {
    this.catalogue = catalogueOf(paths.model, geometry);
    this.#file = new ModelFile(paths.model, isGeo(geometry));
    this.#surveyor = new RemoteWorker(words);
    this.#solver = new RemoteWorker(words);
  }

  data(name: DataName): Uint8Array<ArrayBuffer> | undefined {
    return this.#data.get(name);
  }

  listen(listener: (change: Partial<SessionState>) => void): () => void {
    this.#listeners.add(listener);
    listener(this.#state);
    return () => this.#listeners.delete(listener);
  }

  async obey(order: Order): Promise<Answer> {
    let refusal: string | undefined;
    try {
      await this.#carryOut(order);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusal = error.message;
    }
    this.#refresh();
    return { refusal, model: this.#state.model };
  }

  /** Runs until the program ends. A file that is still changing is left until its save is complete. */
  async watch(): Promise<never> {
    this.#watchAlso([this.paths.model, ...this.paths.geometry]);
    this.#refresh();
    for (;;) {
      await new Promise((done) => setTimeout(done, POLL_MILLISECONDS));
      for (const [path, { seen, taken }] of this.#watched) {
        const [now] = fingerprint([path]);
        const isSaved = now === seen && now !== taken;
        this.#watched.set(path, { seen: now, taken: isSaved ? now : taken });
        if (isSaved && path !== this.paths.model) {
          this.#version++;
          this.#surveyor.stop();
        }
        if (isSaved) this.#refresh();
      }
    }
  }

  stop(): void {
    this.#surveyor.stop();
    this.#solver.stop();
  }

  #watchAlso(paths: readonly string[]): void {
    for (const path of paths.filter((path) => !this.#watched.has(path))) {
      const [now] = fingerprint([path]);
      this.#watched.set(path, { seen: now, taken: now });
    }
  }

  #change(change: Partial<SessionState>): void {
    this.#state = { ...this.#state, ...change };
    for (const listener of this.#listeners) listener(change);
  }

  /** The order of the keys counts, since of two materials the later wins. */
  #isCurrent(inputs: Inputs | undefined): boolean {
    return inputs?.version === this.#version &&
      JSON.stringify(inputs.model) === JSON.stringify(this.#state.model?.value);
  }

  /** Reads the model again, and has the part follow it. */
  #refresh(): void {
    const model = this.#file.state();
    const { solve, model: earlier } = this.#state;
    const isChanged = JSON.stringify({ ...model, serial: earlier?.serial }) !== JSON.stringify(earlier);
    if (model && isChanged) this.#change({ model: { ...model, serial: ++this.#revision } });
    if (solve.fault && !this.#isCurrent(this.#attempted)) this.#change({ solve: { notices: [] } });
    this.#change({ isStale: this.#solved !== undefined && !this.#isCurrent(this.#solved) });
    this.#dropOutdatedMesh();
    this.#queue = this.#queue.then(() => this.#survey());
  }

  /** A survey runs on until it has told its scale, or its lengths would be taken to be meant for the next one. */
  #dropOutdatedMesh(): void {
    const surveyed = this.#surveyed?.model;
    const present = this.#state.model?.value;
    if (!this.#surveyor.isBusy || !surveyed || !present || this.#scaled !== this.#surveyed) return;
    const isMeshedAlike = MESH_KEYS.every((path) =>
      isSameJson(valueAt(surveyed, path), valueAt(present, path))
    );
    if (!isMeshedAlike) this.#surveyor.stop();
  }

  #noteScale(scale?: number): void {
    this.#scaled = this.#surveyed;
    if (scale && this.#surveyed?.model) this.#lengths.note(this.#surveyed.model, scale);
    this.#dropOutdatedMesh();
  }

  #take(activity: "survey" | "solve", report: Report): void {
    const before = this.#state[activity];
    if (report.kind === "data") {
      this.#data.set(report.name, report.bytes);
      this.#change({
        revisions: { ...this.#state.revisions, [report.name]: report.bytes ? ++this.#revision : 0 },
      });
    } else if (report.kind === "scale") this.#noteScale(report.scale);
    else if (report.kind === "progress") this.#change({ [activity]: { ...before, progress: report.text } });
    else {this.#change({
        [activity]: { ...before, notices: [...before.notices, report.text].slice(-MOST_NOTICES) },
      });}
  }

  /** The notices of a starter, or of the choice of a part, stay until the next such. */
  async #askSurveyor(request: Request): Promise<Outcome | undefined> {
    const notices = request.kind === "survey" ? this.#state.survey.notices : [];
    this.#change({ survey: { notices, progress: "Reading the part" } });
    const outcome = await this.#surveyor.ask(request, (report) => this.#take("survey", report));
    const fault = request.kind === "choose" ? undefined : outcome?.fault;
    this.#change({ survey: { notices: this.#state.survey.notices, fault } });
    return outcome;
  }

  async #survey(): Promise<void> {
    if (this.#isCurrent(this.#surveyed)) return;
    const { model } = this.#state;
    this.#surveyed = { model: model?.value, version: this.#version };
    // While the file is no JSON, the part stays as it was.
    if (model?.fault && this.#state.revisions.part > 0) return;
    const text = model?.fault ? '{ "boundary_conditions": {} }' : model?.text;
    const outcome = await this.#askSurveyor(
      text === undefined ? { kind: "starter" } : { kind: "survey", text },
    );
    if (!outcome) this.#surveyed = undefined;
    this.#watchAlso(outcome?.dependencies ?? []);
    this.#change({ hasOldLengths: this.#lengths.behind.length > 0 });
    if (outcome?.starter === undefined) return;
    this.#file.draft ??= outcome.starter;
    this.#refresh();
  }

  async #carryOut(order: Order): Promise<void> {
    if (order.kind === "edit") this.#file.edit(order.edits);
    else if (order.kind === "choose") await this.#choose(order.part);
    else if (order.kind === "undo") this.#file.undo();
    else if (order.kind === "redo") this.#file.redo();
    else if (order.kind === "cancel") this.#cancel();
    else if (order.kind === "rescale") await this.#rescale();
    else if (order.kind === "keep lengths") this.#keepLengths();
    else if (!this.#solver.isBusy) {
      this.#file.save();
      this.#solve();
    }
  }

  async #choose(part: number): Promise<void> {
    const { text, value } = this.#state.model ?? {};
    if (text === undefined) return;
    const asked = this.#queue.then(() => this.#askSurveyor({ kind: "choose", text, part }));
    this.#queue = asked;
    const { chosen, fault } = await asked ?? {};
    if (fault) throw new InputError(fault.message);
    if (!chosen) return;
    this.#file.edit([
      editOf(value, ["geometry"], chosen.geometry),
      editOf(value, ["metadata", "characteristic_length_max"], chosen.size),
    ]);
  }

  /** The scale is known once the surveyor has seen the model as it now is. */
  async #rescale(): Promise<void> {
    await this.#queue;
    this.#file.edit(this.#lengths.behind);
    this.#change({ hasOldLengths: false });
  }

  #keepLengths(): void {
    this.#lengths.keep();
    this.#change({ hasOldLengths: false });
  }

  #cancel(): void {
    this.#solver.stop();
    if (this.#state.solve.progress) this.#change({ solve: { notices: [] } });
  }

  async #solve(): Promise<void> {
    const version = this.#version;
    this.#attempted = { model: this.#file.state()?.value, version };
    this.#change({ solve: { progress: "Starting", notices: [] } });
    const outcome = await this.#solver.ask({ kind: "solve" }, (report) => {
      if (report.kind === "data") {
        this.#solved = { model: JSON.parse(report.model!), version };
        this.#change({ isStale: !this.#isCurrent(this.#solved) });
      }
      this.#take("solve", report);
    });
    if (!outcome) return;
    this.#solver.stop();
    const ended: Activity = { notices: this.#state.solve.notices, fault: outcome.fault };
    this.#change({ solve: { ...ended, written: outcome.written } });
  }
}
