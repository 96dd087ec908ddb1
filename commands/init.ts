/** `lodestone init`: shows what a geometry holds, and starts a model file for it. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { GeoParameter } from "../io/gmsh/parameters.ts";
import { starterModel } from "../io/model/starter.ts";
import { drawMeshPreview, drawPreview } from "../io/plot/preview.ts";
import { checkFolder, writeFiles } from "../io/results/folder.ts";
import { layOut, type Line } from "../io/results/layout.ts";
import { describeCells, describeSize } from "../io/results/report.ts";
import { describeBounds } from "../solver/mesh/selection/scene.ts";
import { InputError } from "../solver/errors.ts";
import type { Bounds } from "../solver/geometry/bounds.ts";
import { curveBounds, holeCount, outlineArea, outlineBounds } from "../solver/geometry/measure.ts";
import type { Outline } from "../solver/geometry/outline.ts";
import { boundsOf, type Mesh, type Simplices } from "../solver/mesh/mesh.ts";
import { marksNamed } from "../solver/mesh/selection/names.ts";
import { boundaryOf } from "../solver/mesh/topology.ts";
import { counted, formatNumber } from "../solver/wording.ts";
import {
  type Geometry,
  geoParametersOf,
  type MesherContext,
  openGeometry,
  SVG_HINT,
} from "../study/geometry.ts";
import { defaultSize, Mesher } from "../study/mesher.ts";
import { VALUE } from "./arguments.ts";
import { type Command, solverOptions } from "./options.ts";

const MOST_NAMES = 60;

interface Survey {
  readonly bounds: Bounds;
  readonly facts: readonly Line[];
  /** Each name, what bears it, and where that is. */
  readonly names: readonly Line[];
  readonly preview: string;
  readonly model: string;
}

/** A group's number selects it too, but its name says more. */
function tellingNames(names: readonly string[]): readonly string[] {
  const words = names.filter((name) => /\D/.test(name));
  return words.length > 0 ? words : names;
}

function boundsOfNamed({ dimension: d, points }: Mesh, simplices: Simplices, name: string): Bounds {
  const nodes = marksNamed(simplices, [name]).flatMap((members) => [...members]);
  const coordinates = Float64Array.from(
    { length: d * nodes.length },
    (_, i) => points[d * nodes[Math.floor(i / d)] + i % d],
  );
  return boundsOf({ points: coordinates, dimension: d });
}

function namesOfMesh(mesh: Mesh): Line[] {
  return [...mesh.marks, mesh.cells].flatMap((simplices, dimension) => {
    const kind = ["point", "curve", "surface", "volume"][dimension];
    const names = new Set(simplices.names.flatMap(tellingNames));
    return [...names].map((
      name,
    ): Line => [name, `${kind}, ${describeBounds(boundsOfNamed(mesh, simplices, name))}`]);
  }).reverse();
}

/** How far in from each end of the part a box must reach to take in a whole facet. */
function endReach(mesh: Mesh, [low, high]: Bounds): [number, number] {
  const { nodes, width, sides } = boundaryOf(mesh);
  const spans = Array.from(
    sides,
    (_, i) =>
      Array.from(nodes.subarray(i * width, (i + 1) * width), (node) => mesh.points[mesh.dimension * node]),
  );
  return [
    spans.reduce((least, xs) => Math.min(least, Math.max(...xs) - low[0]), Infinity),
    spans.reduce((least, xs) => Math.min(least, high[0] - Math.min(...xs)), Infinity),
  ];
}

/** 0 if a good part of that end of a drawing is one upright line. Any other end is cut wherever a box ends. */
function flatReach(outline: Outline, end: 0 | 1): number {
  const bounds = outlineBounds(outline);
  const [width, height] = bounds[1].map((x, axis) => x - bounds[0][axis]);
  const isFlat = outline.edges.some(({ curve: { kind, from, to } }) =>
    kind === "line" && from[0] === bounds[end][0] && to[0] === from[0] &&
    Math.abs(to[1] - from[1]) > height / 5
  );
  return isFlat ? 0 : width / 100;
}

async function survey(geometry: Geometry, context: MesherContext): Promise<Survey> {
  if (geometry.kind !== "drawing") {
    const { mesh } = await new Mesher(geometry, context).mesh({ meshing: { vector: false } });
    const bounds = boundsOf(mesh);
    const model = starterModel({ bounds, reach: endReach(mesh, bounds) });
    return {
      bounds,
      facts: [["Mesh", describeCells(mesh)]],
      names: namesOfMesh(mesh),
      preview: drawMeshPreview(mesh, geometry.title),
      model,
    };
  }
  const outline = await geometry.outline({ log: context.log });
  const bounds = outlineBounds(outline);
  const { millimetres = 1 } = outline;
  if (Math.abs(millimetres - 1) > 1e-3) {
    const scale = formatNumber(millimetres, 6);
    context.log.notice(
      `${geometry.title}: by the file's own account, each of its units is ${scale} mm. To work in mm, add ` +
        `"geometry_scale": ${scale} to metadata, and give the element size and the regions in mm.`,
    );
  }
  const curves = Map.groupBy(
    outline.edges.flatMap(({ curve, names }) => names.map((name) => ({ name, curve }))),
    ({ name }) => name,
  );
  return {
    bounds,
    facts: [[
      "Area",
      `${formatNumber(outlineArea(outline), 6)}, with ${counted(holeCount(outline), "hole")}`,
    ]],
    names: [...curves].map((
      [name, edges],
    ) => [name, describeBounds(curveBounds(edges.map(({ curve }) => curve)))]),
    preview: drawPreview(outline, geometry.title),
    model: starterModel({
      bounds,
      size: defaultSize(outline),
      reach: [flatReach(outline, 0), flatReach(outline, 1)],
    }),
  };
}

function describeParameter(
  { variable, name, value, min, max, step, choices, units, help, readOnly }: GeoParameter,
): Line {
  const show = (x: number | string | undefined): string =>
    typeof x === "number" ? formatNumber(x, 7) : JSON.stringify(x) ?? "any";
  const parts = [
    [show(value), units].filter(Boolean).join(" "),
    (min !== undefined || max !== undefined) &&
    `from ${show(min)} to ${show(max)}${step ? ` by ${show(step)}` : ""}`,
    choices?.length && `one of ${choices.map(show).join(" ")}`,
    readOnly && "read-only",
    variable && name && JSON.stringify(name),
  ];
  return [variable || name!, `${parts.filter(Boolean).join(", ")}${help ? `: ${help}` : ""}`];
}

function section(title: string, lines: readonly Line[]): Line[] {
  const rest: Line[] = lines.length > MOST_NAMES ? [["", `and ${lines.length - MOST_NAMES} more`]] : [];
  return [
    ["", ""],
    [title, lines.length > 0 ? "" : "none"],
    ...lines.slice(0, MOST_NAMES).map(([name, text]): Line => [`  ${name}`, text]),
    ...rest,
  ];
}

/** A path as it would be typed in a shell. */
function typed(path: string): string {
  return /^[\w./\\:+-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

export const command: Command = {
  options: { out: VALUE, mesher: VALUE },
  async run(args, terminal): Promise<void> {
    if (args.positionals.length === 0) {
      throw new InputError('init needs a geometry, as in "lodestone init part.svg".');
    }
    const folder = args.text("out") ?? ".";
    const context = solverOptions(args, terminal);
    const geometry = openGeometry(args.positionals);
    checkFolder(folder);
    const parameters = await geoParametersOf(geometry, context);
    const { bounds, facts, names, preview, model } = await survey(geometry, context);
    const files = new Map([["preview.svg", () => preview], ["input.json", () => model]]);
    const modelPath = join(folder, "input.json");
    for (const name of files.keys().filter((name) => existsSync(join(folder, name)))) {
      terminal.notice(
        `${
          join(folder, name)
        } is already there, and was left as it is. Remove it, or use --out, to get a new one.`,
      );
      files.delete(name);
    }
    await writeFiles(folder, files);
    if (args.has("quiet")) return;
    const hint: Line[] = geometry.kind === "drawing" && geometry.isSvg ? [["", SVG_HINT]] : [];
    const starter: Line[] = files.has("input.json")
      ? [["", "It is steel in mm, clamped at the left and loaded at the right: edit it to suit."]]
      : [];
    terminal.print(layOut([
      ["Part", `${describeSize(bounds)}: ${describeBounds(bounds)}`],
      ...hint,
      ...facts,
      ...section("Names", names),
      ...parameters.length > 0 ? section("Parameters", parameters.map(describeParameter)) : [],
      ["", ""],
      ["Written", [...files.keys()].map((name) => join(folder, name)).join(", ") || "nothing"],
      ...starter,
      ["Next", `lodestone ${[modelPath, ...args.positionals].map(typed).join(" ")}`],
    ]));
  },
};
