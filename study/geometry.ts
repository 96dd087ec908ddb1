/** Any geometry that the command line takes. */
import { basename, extname } from "node:path";
import {
  DRAWING_EXTENSIONS,
  type DrawingFile,
  type DrawingOptions,
  readDrawing,
} from "../io/drawing/read_drawing.ts";
import { MAX_DRAWING_BYTES } from "../io/drawing/reader/limits.ts";
import { GMSH_EXTENSIONS } from "../io/gmsh/mesh_model.ts";
import {
  type GeoParameter,
  type GeoValues,
  readGeoParameters,
  readPresetParameters,
} from "../io/gmsh/parameters.ts";
import type { GmshContext } from "../io/gmsh/launch.ts";
import { findGmsh } from "../io/gmsh/run.ts";
import { readInputFile, statusAt } from "../io/input_file.ts";
import { filesOfDeck } from "../io/mesh/exchange/includes.ts";
import { MAX_EXCHANGE_BYTES } from "../io/mesh/exchange/limits.ts";
import { EXCHANGE_EXTENSIONS, readExchangeMesh } from "../io/mesh/exchange/read_exchange.ts";
import { isFlatStl, MAX_MESH_BYTES, MESH_EXTENSIONS, readMesh } from "../io/mesh/read_mesh.ts";
import { isFlatObj } from "../io/mesh/read_surface.ts";
import { InputError } from "../solver/errors.ts";
import type { Outline } from "../solver/geometry/outline.ts";
import type { Log } from "../solver/log.ts";
import type { Mesh } from "../solver/mesh/mesh.ts";
import { UNIT_SIZES, unitLabel } from "../solver/physics/units.ts";

export const MESHER_CHOICES = ["auto", "gmsh", "builtin"] as const;

export interface MesherContext extends Omit<GmshContext, "command"> {
  readonly mesher: typeof MESHER_CHOICES[number];
  /** Whether a large mesh may be made by subdividing a coarse one. */
  readonly subdivide: boolean;
}

export interface DrawingGeometry {
  readonly kind: "drawing";
  readonly title: string;
  readonly isSvg: boolean;
  /** What it is read from, if from files. */
  readonly files?: readonly DrawingFile[];
  outline(options: DrawingOptions): Outline | Promise<Outline>;
}

export type Geometry =
  | DrawingGeometry
  | { readonly kind: "gmsh"; readonly title: string; readonly path: string }
  | {
    readonly kind: "mesh";
    readonly title: string;
    /** Of its file, in bytes. */
    readonly size?: number;
    read(log: Log): Mesh | Promise<Mesh>;
    /** The other files that it reads. */
    includes?(): string[];
  };

export const SVG_HINT = "An SVG's y is negated: a drawing of height 100 spans y = -100 to 0.";

export function openGeometry(paths: readonly string[]): Geometry {
  const [path] = paths;
  const extension = extname(path).toLowerCase();
  const title = basename(path);
  if (DRAWING_EXTENSIONS.includes(extension)) {
    const files = paths.map((name) => ({ name, bytes: readInputFile(name, MAX_DRAWING_BYTES) }));
    return {
      kind: "drawing",
      title,
      isSvg: extension === ".svg",
      files,
      outline: (options) => readDrawing(files, options),
    };
  }
  const known = [
    ...new Set([...DRAWING_EXTENSIONS, ...GMSH_EXTENSIONS, ...MESH_EXTENSIONS, ...EXCHANGE_EXTENSIONS]),
  ];
  if (!known.includes(extension)) {
    throw new InputError(`${path}: a geometry's name must end in one of ${known.join(" ")}.`);
  }
  if (paths.length > 1) {
    throw new InputError(
      `${paths[1]}: only CSV files can be combined. Give one file that holds the whole part.`,
    );
  }
  if (EXCHANGE_EXTENSIONS.includes(extension)) {
    return {
      kind: "mesh",
      title,
      read: (log) => readExchangeMesh(path, readInputFile(path, MAX_EXCHANGE_BYTES), log),
      includes: () => filesOfDeck(path),
    };
  }
  // The bytes are not kept: for a large mesh they would add a twentieth to the peak memory.
  const bytes = (): Uint8Array => readInputFile(path, MAX_MESH_BYTES);
  const isFlat = extension === ".stl" && isFlatStl(path, bytes()) ||
    extension === ".obj" && isFlatObj(path, bytes());
  if (GMSH_EXTENSIONS.includes(extension) && !isFlat) return { kind: "gmsh", title, path };
  return {
    kind: "mesh",
    title,
    size: statusAt(path)?.size,
    read: (log) => readMesh(path, bytes(), log).mesh,
  };
}

/** `needed` says what cannot do without Gmsh. */
export function requireGmsh({ mesher, log, signal, meanwhile }: MesherContext, needed: string): GmshContext {
  if (mesher === "builtin") {
    throw new InputError(
      `${needed} needs Gmsh, and the built-in mesher takes only drawings. Leave out --mesher builtin.`,
    );
  }
  const command = findGmsh();
  if (command) return { command, log, signal, meanwhile };
  throw new InputError(
    `${needed} needs Gmsh, which was not found. Install it, and put it on the PATH or name it in the GMSH variable.`,
  );
}

/** Nothing, if drawings are left to the built-in mesher. */
export function gmshForDrawings(context: MesherContext): GmshContext | undefined {
  const isWanted = context.mesher === "gmsh" || context.mesher === "auto" && findGmsh() !== undefined;
  return isWanted ? requireGmsh(context, "--mesher gmsh") : undefined;
}

/** The unit of a CAD file's coordinates once they are scaled. Gmsh reads them in mm, whatever the file is written in. */
export function fileUnitOf(geometry: Geometry, scale = 1): string | undefined {
  const isCad = geometry.kind === "gmsh" && /\.(step|stp|iges|igs)$/i.test(geometry.path);
  return isCad ? unitLabel("length", UNIT_SIZES.length.mm / scale) : undefined;
}

export function isGeo(geometry: Geometry): geometry is Extract<Geometry, { kind: "gmsh" }> {
  return geometry.kind === "gmsh" && extname(geometry.path).toLowerCase() === ".geo";
}

export function geoParametersOf(
  geometry: Geometry,
  context: MesherContext,
  values?: GeoValues,
): Promise<GeoParameter[]> {
  if (!isGeo(geometry)) return Promise.resolve([]);
  return readGeoParameters(geometry.path, requireGmsh(context, geometry.path), values);
}

/** With those of the `presets` that a .geo takes without defining them. */
export function presetParametersOf(
  geometry: Geometry,
  context: MesherContext,
  presets: readonly GeoParameter[],
): Promise<GeoParameter[]> {
  if (!isGeo(geometry) || presets.length === 0) return geoParametersOf(geometry, context);
  return readPresetParameters(geometry.path, requireGmsh(context, geometry.path), presets);
}
