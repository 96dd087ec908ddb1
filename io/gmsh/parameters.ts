/** Lists the parameters of a .geo, and sets them. */
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { InputError } from "../../solver/errors.ts";
import { forwarding } from "../../solver/log.ts";
import { MEBIBYTE, readInputFile, statusAt } from "../input_file.ts";
import { decodeText, encodingOf } from "../text.ts";
import {
  assignedFirstIn,
  type Definition,
  type GeoOutline,
  IDENTIFIER,
  literalsIn,
  opensWithDefinitions,
  scanGeo,
} from "./geo_syntax.ts";
import { type GeoParameter, listing, parametersIn, writtenParameter } from "./listing.ts";
import { type GmshContext, type GmshJob, OUTPUT } from "./launch.ts";
import { runGmsh } from "./run.ts";

export type { GeoParameter };

export type GeoValues = ReadonlyMap<GeoParameter, number | string>;

const MAX_GEO_BYTES = 256 * MEBIBYTE;
/** Gmsh copies strings into buffers of 1,024 bytes. */
const LONGEST_STRING = 1000;
/** Files that a script merges, and that hold no script. */
const MERGED = /\.(ste?p|stl|brep|ige?s|msh|mesh|pos)$/i;

/** Errors, warnings and progress are read from what Gmsh prints, which the user's file may have turned off. */
const RESTORE_OUTPUT = "General.Terminal = 1; General.Verbosity = 5;";

/**
 * A .geo may select a ONELAB solver, even this one. Gmsh would run that and its loops, and write over the mesh. Without a
 * program for it, Gmsh gives up with an error, which the transcript passes over.
 */
const NO_SOLVERS = Array.from({ length: 10 }, (_, slot) => `Solver.Executable${slot} = "";`).join(" ");

function checkedValue(path: string, parameter: GeoParameter, given: number | string): number | string {
  const refuse = (why: string): never => {
    throw new InputError(
      `${path}: the parameter ${JSON.stringify(parameter.name ?? parameter.variable)} ${why}.`,
    );
  };
  if (parameter.readOnly) refuse("is read-only. Set the parameters that it is computed from");
  if (typeof parameter.value === "number") {
    const value = given === "" ? NaN : Number(given);
    return Number.isFinite(value) ? value : refuse(`takes a number, not ${JSON.stringify(String(given))}`);
  }
  const text = String(given);
  const fits = !text.includes("\0") && new TextEncoder().encode(text).length <= LONGEST_STRING;
  return fits ? text : refuse(`takes text of at most ${LONGEST_STRING} bytes, without NUL characters`);
}

/** The start of a script that gives parameters their values and then runs the user's file. */
export function includeGeo(path: string, values: GeoValues = new Map()): Pick<GmshJob, "script" | "strings"> {
  const bytes = readInputFile(path, MAX_GEO_BYTES);
  if (bytes[0] === 0xef || bytes[0] >= 0xfe || bytes[0] === 0 || bytes[1] === 0) {
    throw new InputError(
      `${path}: Gmsh cannot read UTF-16 or a byte-order mark. Save the file as plain UTF-8.`,
    );
  }
  const strings: Record<string, string> = {};
  const passed = (text: string): string => {
    const variable = `lodestone_text_${Object.keys(strings).length}`;
    strings[variable] = text;
    return `Str(${variable})`;
  };
  // ONELAB's value beats the default of both DefineConstant and DefineNumber; a variable only the former's.
  const settings = Array.from(values, ([parameter, given]) => {
    const value = checkedValue(path, parameter, given);
    const isString = typeof value === "string";
    const expression = isString ? passed(value) : String(value);
    if (parameter.name === undefined) return `${parameter.variable} = ${expression};`;
    // Gmsh 4.8 has no SetString, but the first definition of a name gives it its value.
    return isString
      ? `lodestone_string = DefineString[${expression}, Name ${passed(parameter.name)}];`
      : `SetNumber(${passed(parameter.name)}, ${expression});`;
  });
  return {
    script: [...settings, `Include ${passed(resolve(path))};`, RESTORE_OUTPUT, NO_SOLVERS].join("\n"),
    strings,
  };
}

/** What the text of some files, and of the files that they include by name, shows. */
interface GeoSurvey extends Omit<GeoOutline, "items"> {
  readonly definitions: readonly Definition[];
  /** A file that spells a parameter's name in a legacy code page. Gmsh does not know it by our UTF-8. */
  readonly legacyFile?: string;
}

function hasNameBeyondAscii(item: Definition | string): boolean {
  return typeof item !== "string" && /\P{ASCII}/u.test(item.attributes.get("Name")?.join("") ?? "");
}

function scanFiles(path: string, seen: Set<string>, stringVariables: Set<string>): GeoSurvey[] {
  if (seen.has(resolve(path))) return [];
  seen.add(resolve(path));
  const bytes = readInputFile(path, MAX_GEO_BYTES);
  const text = decodeText(bytes);
  if (
    !/Define|Include|Background|General|Mesh|Characteristic|Transfinite|Layers|Point/
      .test(text)
  ) return [];
  const { items, ...found } = scanGeo(text, stringVariables);
  const inOrder = items.flatMap((item): GeoSurvey[] => {
    if (typeof item !== "string") return [{ ...found, definitions: [item] }];
    // An Include under an If may name a file that is not there. If it matters, Gmsh will say so.
    const included = resolve(dirname(path), item);
    return hasContent(included) ? scanFiles(included, seen, stringVariables) : [];
  });
  const isLegacy = items.some(hasNameBeyondAscii) && encodingOf(bytes) !== "utf-8";
  return [...inOrder, { ...found, definitions: [], legacyFile: isLegacy ? path : undefined }];
}

/** `seen` gets the files that were read. */
function survey(paths: readonly string[], seen = new Set<string>()): GeoSurvey {
  const stringVariables = new Set<string>();
  const parts = paths.flatMap((path) => scanFiles(path, seen, stringVariables));
  return {
    definitions: parts.flatMap(({ definitions }) => definitions),
    computedIncludes: parts.some(({ computedIncludes }) => computedIncludes),
    computedVariables: parts.some(({ computedVariables }) => computedVariables),
    silences: parts.some(({ silences }) => silences),
    setsSizes: parts.some(({ setsSizes }) => setsSizes),
    legacyFile: parts.find(({ legacyFile }) => legacyFile)?.legacyFile,
    backgroundField: parts.findLast(({ backgroundField }) => backgroundField)?.backgroundField,
  };
}

/** The expression for the number of the field that a .geo makes its background. Gmsh has no way to ask. */
export function backgroundFieldOf(path: string): string | undefined {
  return survey([path]).backgroundField;
}

/** Whether a .geo chooses its own element sizes. A file that it includes by a computed name may. */
export function hasOwnSizes(path: string): boolean {
  const { setsSizes, computedIncludes } = survey([path]);
  return setsSizes || computedIncludes;
}

function hasContent(path: string): boolean {
  const status = statusAt(path);
  return status !== undefined && status.isFile && status.size > 0;
}

/**
 * A .geo and the files that it may read: those named by a string in it or in `texts`, and so on through its
 * Includes. A string with a format in it, such as "part%g.step", stands for all the files that fit.
 */
export function filesOfGeo(path: string, texts: readonly string[] = []): string[] {
  const found = new Set([resolve(path)]);
  for (const file of found) {
    if (MERGED.test(file) || Deno.statSync(file).size > MAX_GEO_BYTES) continue;
    const folder = dirname(file);
    for (const text of [...literalsIn(decodeText(readInputFile(file, MAX_GEO_BYTES))), ...texts]) {
      // The join is for a name that follows CurrentDir in a StrCat.
      for (const named of [resolve(folder, text), join(folder, text)]) {
        for (const fitting of filesLike(named)) found.add(fitting);
      }
    }
  }
  return [...found];
}

function filesLike(path: string): string[] {
  const parts = basename(path).split(/%[\d.]*[a-z]/);
  const folder = dirname(path);
  try {
    const names = parts.length === 1 || !parts.at(-1)!.includes(".")
      ? [basename(path)]
      : Array.from(Deno.readDirSync(folder), ({ name }) => name).sort()
        .filter((name) => name.startsWith(parts[0]) && name.endsWith(parts.at(-1)!));
    return names.map((name) => join(folder, name)).filter((file) => hasContent(file));
  } catch {
    // Most strings are not paths at all.
    return [];
  }
}

/** Whether Gmsh reads the same as `decodeText`. It knows no code page, and a lone CR does not end its comments. */
function isReadAlike(bytes: Uint8Array): boolean {
  return encodingOf(bytes) === "utf-8" && !/\r[^\r\n]/.test(new TextDecoder().decode(bytes));
}

/**
 * The parameters of a file that spells them all out at its start, which need no run of Gmsh. Nothing, for any other
 * file, or if one of the `overrides` is for something else.
 */
function writtenParameters(
  path: string,
  definitions: readonly Definition[],
  overrides: GeoValues = new Map(),
): GeoParameter[] | undefined {
  const parameters = definitions.flatMap((definition) => writtenParameter(definition) ?? []);
  const names = new Set(parameters.map(({ name }) => name));
  const variables = new Set(parameters.map(({ variable }) => variable));
  if (Math.min(names.size, variables.size) < definitions.length) return undefined;
  const bytes = readInputFile(path, MAX_GEO_BYTES);
  if (!isReadAlike(bytes) || !opensWithDefinitions(decodeText(bytes))) return undefined;
  const values = new Map(
    Array.from(overrides, ([parameter, given]) => [parameter.name, checkedValue(path, parameter, given)]),
  );
  const takes = ([name, value]: [string | undefined, number | string]): boolean =>
    parameters.some((each) => each.name === name && !each.readOnly && typeof each.value === typeof value);
  if (![...values].every(takes)) return undefined;
  return parameters.map((parameter) => ({
    ...parameter,
    value: values.get(parameter.name) ?? parameter.value,
  }));
}

/** The parameters that the file defines when it runs with `overrides`, in its order. */
export async function readGeoParameters(
  path: string,
  context: GmshContext,
  overrides?: GeoValues,
): Promise<GeoParameter[]> {
  const { script, strings } = includeGeo(path, overrides);
  // Meshing repeats any warning, and so keeps it for the result.
  const log = forwarding(context.log);
  const quiet: GmshContext = { ...context, log: { ...log, warn: log.detail } };
  const run = (commands: string[]): ReturnType<typeof runGmsh> =>
    runGmsh({
      script: [script, `Printf("") > "${OUTPUT}";`, ...commands, ""].join("\n"),
      strings,
      source: path,
    }, quiet);
  let found = survey([path]);
  if (found.computedIncludes) {
    const { filesRead } = await run([]);
    const isScript = (file: string): boolean => isAbsolute(file) && !MERGED.test(file) && hasContent(file);
    found = survey([path, ...filesRead.filter(isScript)]);
    // A silenced Gmsh does not name the files that it reads, so all that it may have read are searched.
    if (found.silences) found = survey([path, ...[...filesRead, ...filesOfGeo(path)].filter(isScript)]);
  }
  if (found.computedVariables) {
    context.log.notice(`${path}: parameters with computed names, as in a~{i}, cannot be listed or set.`);
  }
  if (found.legacyFile) {
    context.log.notice(
      `${found.legacyFile}: parameters whose names go beyond ASCII cannot be listed or set. Save the file as UTF-8.`,
    );
  }
  const definitions = found.definitions.filter(({ variable, attributes }) =>
    variable || attributes.has("Name")
  );
  if (definitions.length === 0) return [];
  const written = found.computedVariables ? undefined : writtenParameters(path, definitions, overrides);
  if (written) return written;

  const { output } = await run(definitions.map(listing));
  const parameters = parametersIn(decodeText(output), definitions);
  return [...Map.groupBy(parameters, ({ name, variable }) => name ?? variable).values()].map(([first]) =>
    first
  );
}

/** The `presets` that a .geo can take: those with a ONELAB name, its constants, and the variables that it leaves open. */
function heededBy(
  path: string,
  presets: readonly GeoParameter[],
): { early: GeoParameter[]; all: GeoParameter[] } {
  const files = new Set<string>();
  const { definitions, computedIncludes } = survey([path], files);
  const words = [...files].map((file) => assignedFirstIn(decodeText(readInputFile(file, MAX_GEO_BYTES))));
  const isOpen = ({ variable }: GeoParameter): boolean =>
    IDENTIFIER.test(variable) && !words.some((ofFile) => ofFile.get(variable)) &&
    (computedIncludes || words.some((ofFile) => ofFile.has(variable)));
  const isConstant = ({ variable }: GeoParameter): boolean =>
    definitions.some((definition) => definition.constant && definition.variable === variable);
  const all = presets.filter((preset) => preset.name !== undefined || isConstant(preset) || isOpen(preset));
  // A constant that has a value beforehand skips its definition, which would lose its name and its range.
  return { early: all.filter((preset) => preset.name !== undefined || !isConstant(preset)), all };
}

/** The parameters of a .geo that is given values before it runs, as by Gmsh's window or its -setnumber. */
export async function readPresetParameters(
  path: string,
  context: GmshContext,
  presets: readonly GeoParameter[],
): Promise<GeoParameter[]> {
  const { early, all } = heededBy(path, presets);
  const listed = await readGeoParameters(
    path,
    context,
    new Map(early.map((preset) => [preset, preset.value])),
  );
  const isListed = ({ name, variable }: GeoParameter): boolean =>
    listed.some((other) => name === undefined ? other.variable === variable : other.name === name);
  return [...listed, ...all.filter((preset) => !isListed(preset))];
}
