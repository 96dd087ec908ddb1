/** From a drawing's bytes to a checked Outline. Each format's parser is loaded only when it is needed. */
import { InputError } from "../../solver/errors.ts";
import type { Outline } from "../../solver/geometry/outline.ts";
import { type Log, SILENT } from "../../solver/log.ts";
import { listNames } from "../../solver/wording.ts";
import { MEBIBYTE } from "../input_file.ts";
import type { OutlineOptions } from "./part/build_outline.ts";
import type { Drawing } from "./part/stroke.ts";
import { MAX_DRAWING_BYTES } from "./reader/limits.ts";

export type DrawingOptions = OutlineOptions;

export interface DrawingFile {
  /** The path as typed. Its extension, in any case, picks the reader. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

const TABLE_EXTENSIONS = [".csv", ".tsv", ".txt"];
export const DRAWING_EXTENSIONS: readonly string[] = [".svg", ".dxf", ...TABLE_EXTENSIONS];

/** Files that are often given a drawing's extension by mistake, by how they begin. */
const IMPOSTORS: readonly (readonly [RegExp, string])[] = [
  [/^1f8b/, "compressed with gzip. Unpack it, or save it uncompressed"],
  [/^(504b0304|d0cf11e0)/, "a workbook or an archive. Export it as CSV, SVG or DXF"],
  [/^25504446/, "a PDF. Export the drawing as SVG or DXF"],
  [/^41433130/, "a DWG. Save the drawing as DXF"],
  [/^(89504e47|ffd8ff)/, "a picture made of pixels. Trace it into paths, and save those as SVG"],
];

function extensionOf({ name }: DrawingFile): string {
  return /\.[^./\\]*$/.exec(name)?.[0].toLowerCase() ?? "";
}

function checkFile(file: DrawingFile): void {
  const { name, bytes } = file;
  if (!DRAWING_EXTENSIONS.includes(extensionOf(file))) {
    throw new InputError(`${name}: a drawing's name must end in one of ${listNames(DRAWING_EXTENSIONS)}.`);
  }
  if (bytes.length > MAX_DRAWING_BYTES) {
    throw new InputError(
      `${name}: the file is over the limit of ${MAX_DRAWING_BYTES / MEBIBYTE} MiB. Export the part alone.`,
    );
  }
  const start = Array.from(bytes.subarray(0, 4), (byte) => byte.toString(16).padStart(2, "0")).join("");
  const impostor = IMPOSTORS.find(([signature]) => signature.test(start));
  if (impostor) throw new InputError(`${name}: this file is ${impostor[1]}.`);
}

/** Runs `read`, and puts the file's name before its notices, and before a refusal that is not of the model. */
function aboutFile<Result>({ name }: DrawingFile, log: Log, read: (log: Log) => Result): Result {
  try {
    return read({
      notice: (message) => log.notice(`${name}: ${message}`),
      warn: (message) => log.warn(`${name}: ${message}`),
      detail: (message) => log.detail(`${name}: ${message}`),
      progress: (message) => log.progress(message),
    });
  } catch (error) {
    throw error instanceof InputError && !error.path ? new InputError(`${name}: ${error.message}`) : error;
  }
}

async function readTables(files: readonly DrawingFile[], log: Log): Promise<Drawing> {
  const [{ readTable }, { drawingOfPolygons }] = await Promise.all([
    import("./csv.ts"),
    import("./part/polygons.ts"),
  ]);
  const [outer, ...holes] = files.map((file) => ({
    ...aboutFile(file, log, (log) => readTable(file.bytes, log)),
    name: file.name.replace(/^.*[/\\]/, "").slice(0, -extensionOf(file).length),
    label: file.name,
  }));
  return { ...drawingOfPolygons(outer, holes), millimetres: outer.millimetres };
}

/** Runs `use` on the strokes of one SVG or DXF file, or of CSV files of vertices with the outer one first. */
export async function withDrawing<Result>(
  files: readonly DrawingFile[],
  log: Log,
  use: (drawing: Drawing, log: Log) => Result,
): Promise<Result> {
  if (files.length === 0) throw new InputError("no drawing was given. Name an SVG, a DXF or CSV files.");
  files.forEach(checkFile);
  if (files.every((file) => TABLE_EXTENSIONS.includes(extensionOf(file)))) {
    return use(await readTables(files, log), log);
  }
  if (files.length > 1) {
    throw new InputError(
      `${
        listNames(files.map(({ name }) => name))
      }: only CSV files can be combined. Give one SVG or DXF that ` +
        "holds the whole part.",
    );
  }
  const [file] = files;
  const read = extensionOf(file) === ".svg"
    ? (await import("./svg/read_svg.ts")).readSvg
    : (await import("./dxf/read_dxf.ts")).readDxf;
  return aboutFile(file, log, (log) => use(read(file.bytes, log), log));
}

/** The part that the files show, or the one that `options` choose. */
export async function readDrawing(
  files: readonly DrawingFile[],
  options: DrawingOptions = {},
): Promise<Outline> {
  const { buildOutline } = await import("./part/build_outline.ts");
  return withDrawing(
    files,
    options.log ?? SILENT,
    (drawing, log) => buildOutline(drawing, { ...options, log }),
  );
}
