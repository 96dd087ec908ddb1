/** The options that several commands share. */
import type { GeoParameter } from "../io/gmsh/parameters.ts";
import { quietenGpuDriver } from "../io/machine.ts";
import { readJson } from "../io/model/json.ts";
import {
  asStored,
  choiceLabelled,
  holdsText,
  offerOfLabels,
  type Parameter,
  parameterNamed,
  requireParameter,
  type Value,
} from "../io/model/parameters.ts";
import { modelSource } from "../io/model/source.ts";
import { readOnelab } from "../io/onelab/database.ts";
import { type Format, FORMAT_FILES } from "../io/results/formats.ts";
import type { Terminal } from "../io/terminal.ts";
import { BACKEND_CHOICES, DEFAULT_TOLERANCE, SOLVER_CHOICES } from "../solver/backend/choice.ts";
import { InputError } from "../solver/errors.ts";
import type { ExternalSolver } from "../solver/linear/external.ts";
import { MESHER_CHOICES, openGeometry } from "../study/geometry.ts";
import { ModelStudy } from "../study/model_study.ts";
import type { StudyOptions } from "../study/study.ts";
import { type Arguments, type Assignment, FLAG, type OptionTable, PAIR, VALUE } from "./arguments.ts";

export interface Command {
  readonly options: OptionTable;
  /** Gives the exit code, unless it is 0. */
  run(args: Arguments, terminal: Terminal): Promise<number | void>;
}

export const MODEL_FILE = /\.jsonc?$/i;

export const SOLVER_OPTIONS: OptionTable = {
  backend: VALUE,
  solver: VALUE,
  launcher: VALUE,
  "work-dir": VALUE,
  mesher: VALUE,
  size: VALUE,
  tolerance: VALUE,
  threads: VALUE,
  "no-subdivide": FLAG,
  quiet: FLAG,
  verbose: FLAG,
};

export const STUDY_OPTIONS: OptionTable = {
  ...SOLVER_OPTIONS,
  order: VALUE,
  set: VALUE,
  setnumber: PAIR,
  setstring: PAIR,
  onelab: VALUE,
  out: VALUE,
  skip: { ...FLAG, short: "s" },
};

/** Its code is loaded when it is first used. */
function petscOf(args: Arguments, terminal: Terminal, threads?: number): ExternalSolver {
  const petsc = import("../io/petsc/petsc.ts").then(({ Petsc }) =>
    new Petsc({
      launcher: args.text("launcher"),
      workFolder: args.text("work-dir"),
      threads,
      relay: (line) => terminal.relay(line),
    })
  );
  return {
    check: async () => (await petsc).check(),
    withSession: async (system, context, work) => (await petsc).withSession(system, context, work),
  };
}

/** For a command that is no static analysis of a model. */
export function refusePetsc(args: Arguments, command: string): void {
  if (args.text("backend") !== "petsc") return;
  throw new InputError(
    `--backend petsc solves static models only, and does not serve "${command}". Leave that option out.`,
  );
}

/** `orderOption` is the name that the command gives to the elements' order. */
export function solverOptions(args: Arguments, terminal: Terminal, orderOption = "order"): StudyOptions {
  const backend = args.choice("backend", BACKEND_CHOICES) ?? "auto";
  const order = args.choice(orderOption, ["1", "2"]);
  const threads = args.number(
    "threads",
    (count) => Number.isInteger(count) && count >= 1 && count <= 64,
    "a whole number from 1 to 64",
  );
  const idle = ["launcher", "work-dir"].find((name) => backend !== "petsc" && args.has(name));
  if (idle) throw new InputError(`--${idle}: it is an option of --backend petsc. Add that, or leave it out.`);
  if (backend === "auto" || backend === "gpu") quietenGpuDriver();
  return {
    backend,
    solver: args.choice("solver", SOLVER_CHOICES) ?? "auto",
    mesher: args.choice("mesher", MESHER_CHOICES) ?? "auto",
    subdivide: !args.has("no-subdivide"),
    order: order && Number(order) as 1 | 2,
    size: args.number("size", (size) => size > 0, "a length greater than 0"),
    tolerance: args.number(
      "tolerance",
      (value) => value >= 1e-15 && value < 1,
      "a number from 1e-15 up to 1, such as 1e-8",
    ) ?? DEFAULT_TOLERANCE,
    threads,
    petsc: backend === "petsc" ? petscOf(args, terminal, threads) : undefined,
    hasLauncher: args.has("launcher"),
    log: terminal,
  };
}

/** The azimuth and elevation of `--view`. */
export function viewOf(args: Arguments): [number, number] | undefined {
  const isView = (angles: number[]): boolean => angles.length === 2 && Math.abs(angles[1]) <= 90;
  const angles = args.numbers("view", /[:,]/, isView, "AZIMUTH:ELEVATION in degrees, such as -60:30");
  return angles && [angles[0], angles[1]];
}

/** The study of the model file and the geometry that the arguments name, in either order. */
export function openStudy(args: Arguments, terminal: Terminal, meanwhile?: () => void): Promise<ModelStudy> {
  const { positionals } = args;
  const options = { ...solverOptions(args, terminal), meanwhile };
  if (positionals.length < 2) {
    const hint = MODEL_FILE.test(positionals[0] ?? ".json")
      ? ""
      : ` "lodestone init ${positionals[0]}" writes a model file to start from.`;
    throw new InputError(
      `a model file and a geometry are needed, as in "lodestone input.json geom.svg".${hint} See "lodestone --help".`,
    );
  }
  const index = Math.max(0, positionals.findIndex((path) => MODEL_FILE.test(path)));
  return ModelStudy.open(
    modelSource(readJson(positionals[index])),
    openGeometry(positionals.toSpliced(index, 1)),
    options,
    constantsOf(args),
  );
}

function isNumber(text: string): boolean {
  return text.trim() !== "" && Number.isFinite(Number(text));
}

/** What `-setnumber` and `-setstring` define for a .geo before it runs. The last of a name holds. */
export function constantsOf(args: Arguments): GeoParameter[] {
  const constants = args.assignments(["setnumber", "setstring"], "")
    .filter(({ option, value }) => option === "setstring" || isNumber(value))
    .map(({ option, name, value }) => ({
      variable: name,
      value: option === "setstring" ? value : Number(value),
      readOnly: false,
    }));
  return [...new Map(constants.map((constant) => [constant.variable, constant])).values()];
}

/** `-setnumber` takes a number, and `-setstring` text. Either takes the label of a choice. */
function constantValue(parameter: Parameter, { option, name, value }: Assignment): Value {
  const refused = (fault: string): InputError => new InputError(`-${option} ${name}: ${fault}`);
  if (holdsText(parameter)) {
    if (option === "setstring") return value;
    throw refused("this parameter holds text. Use -setstring.");
  }
  if (option === "setnumber" && isNumber(value)) return Number(value);
  const choice = choiceLabelled(parameter, value);
  if (choice !== undefined) return choice;
  const offer = offerOfLabels(parameter, value);
  if (offer) throw refused(`it has no choice ${JSON.stringify(value)}.${offer}`);
  throw refused(
    option === "setstring"
      ? "this parameter holds a number. Use -setnumber."
      : `${JSON.stringify(value)} is not a number such as 2.5. --set takes expressions.`,
  );
}

/**
 * The values of `--onelab` and then of the options that set one, and the parameters with any ranges that the database
 * gives. The study keeps what the database says, to write it again.
 */
export function settingsOf(
  args: Arguments,
  study: ModelStudy,
  { warnsOfUnknown = false } = {},
): { settings: Map<string, Value>; parameters: readonly Parameter[] } {
  const { log } = study.options;
  const database = args.text("onelab");
  const { settings, parameters } = database
    ? readOnelab(database, study.parameters, log)
    : { settings: new Map<string, Value>(), parameters: study.parameters };
  study.parameters = parameters;
  for (const assignment of args.assignments(["set", "setnumber", "setstring"], "load=500")) {
    const { option, name, value } = assignment;
    const path = [option === "set" ? "--set" : `-${option}`];
    if (warnsOfUnknown && option !== "set" && !parameterNamed(parameters, name, path)) {
      log.warn(`-${option} ${name} has no effect: neither the model nor its geometry has such a parameter.`);
      continue;
    }
    const parameter = requireParameter(parameters, name, path);
    settings.set(parameter.variable, option === "set" ? value : constantValue(parameter, assignment));
  }
  return { settings, parameters: parameters.map(asStored) };
}

export function formatsOf(args: Arguments, usual: readonly Format[]): readonly Format[] {
  if (!args.has("format")) return usual;
  return args.all("format").join().split(",")
    .map((format) => args.choice("format", Object.keys(FORMAT_FILES) as Format[], format.trim())!);
}
