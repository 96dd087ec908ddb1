/** Runs of every command and physics, and the names that can be seen in their results. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { inTempDir, ROOT, writeAll } from "../../support/environment.ts";
import { model, STEEL } from "../../support/models.ts";

export const stored = (name) => join(ROOT, "tests/fixtures/released", name);

const [LEFT, RIGHT] = [{ x_target_max: 1 }, { x_target_min: 4 }];
const PHYSICS = {
  elasticity: [
    { ...STEEL, yield_strength: 250 },
    (solid) => ({
      wall: [LEFT, { ux: 0, uy: 0, ...solid && { uz: 0 } }],
      load: [RIGHT, { pressure: 1 }],
    }),
  ],
  "thermal stress": [
    { ...STEEL, thermal_expansion: 1e-5, thermal_conductivity: 50 },
    (solid) => ({
      wall: [LEFT, { ux: 0, uy: 0, ...solid && { uz: 0 }, temperature: 20 }],
      load: [RIGHT, { heat: 100 }],
    }),
  ],
  thermal: [
    { physics: "thermal", thermal_conductivity: 50 },
    () => ({ wall: [LEFT, { temperature: 20 }], load: [RIGHT, { heat: 100 }] }),
  ],
  electrostatic: [
    { physics: "electrostatic", relative_permittivity: 2 },
    () => ({ wall: [LEFT, { potential: 0 }], load: [RIGHT, { potential: 1 }] }),
  ],
};

function solveRun(physics, idealization) {
  const [metadata, conditions] = PHYSICS[physics];
  const solid = idealization === "solid";
  const at = (x) => solid ? [x, 1, 1] : [x, 1];
  return {
    model: model(
      { ...metadata, characteristic_length_max: 2, ...!solid && { idealization } },
      conditions(solid),
      { parameters: { p: 1 }, probes: { spot: at(2), line: { from: at(1), to: at(3), points: 3 } } },
    ),
    words: [stored(solid ? "block.mesh" : "outer.csv"), "--order", 2, "--format", "csv,vtu,msh,onelab"],
  };
}

const plane = solveRun("elasticity", "plane_stress");
const MATERIAL = ["-m", stored("steel.material")];

export const RUNS = {
  ...Object.fromEntries(
    Object.keys(PHYSICS).flatMap((physics) =>
      ["plane_stress", "plane_strain", "axisymmetric", "solid"]
        .map((idealization) => [`${physics}, ${idealization}`, solveRun(physics, idealization)])
    ),
  ),
  init: { command: "init", words: [stored("outer.csv")] },
  sweep: { command: "sweep", model: plane.model, words: [stored("outer.csv"), "--vary", "p=1,2"] },
  simulate: {
    command: "simulate",
    words: [stored("outer.csv"), ...MATERIAL, "-b", stored("loads.bc"), "--size", 2],
  },
  "homogenize, plane": { command: "homogenize", words: [stored("outer.csv"), ...MATERIAL, "--size", 2] },
  "homogenize, solid": { command: "homogenize", words: [stored("block.mesh")] },
};

/** The path to each value in an object, with its type. Arrays are not entered. */
export function pathsIn(value, path = "") {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return [`${path}: array`];
  if (value === undefined) return [];
  if (typeof value !== "object" || value === null) return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => pathsIn(inner, path ? `${path}.${key}` : key));
}

/** The path to each key that a JSON Schema allows, and each word that it offers as a value. */
export function keysOfSchema(root) {
  function keysOf(schema, path) {
    if (typeof schema !== "object") return [];
    if (schema.$ref) {
      return keysOf(schema.$ref.split("/").slice(1).reduce((part, key) => part[key], root), path);
    }
    return [
      ...(schema.enum ?? []).map((word) => `${path}=${word}`),
      ...[...schema.anyOf ?? [], ...schema.oneOf ?? [], ...schema.allOf ?? []].flatMap((part) =>
        keysOf(part, path)
      ),
      ...keysOf(schema.additionalProperties, `${path}/*`),
      ...Object.entries(schema.properties ?? {})
        .flatMap(([key, part]) => [`${path}/${key}`, ...keysOf(part, `${path}/${key}`)]),
    ];
  }
  return [...new Set(keysOf(root, ""))];
}

/** The columns, keys or fields of a result file. */
function namesIn(file, text) {
  const matches = (pattern) => [...new Set(Array.from(text.matchAll(pattern), ([, name]) => name))];
  if (file.endsWith(".csv")) return text.slice(0, text.indexOf("\n")).split(",");
  if (file.endsWith(".vtu")) return matches(/ Name="(\w+)"/g);
  if (file.endsWith(".msh")) return matches(/Data\n1\n"(.*)"/g);
  if (file === "onelab.json") return JSON.parse(text).onelab.parameters.map(({ name }) => name);
  return file === "summary.json" ? pathsIn(JSON.parse(text)) : [];
}

/** For each file that a run writes, the names in it. `lodestone` runs a command line. */
export function observe(lodestone, name) {
  const { command, model, words } = RUNS[name];
  return inTempDir(async (folder) => {
    const out = join(folder, "out");
    Deno.mkdirSync(out);
    const { code, stderr } = await lodestone(
      ...command ? [command] : [],
      ...model ? writeAll(folder, { "input.json": model }) : [],
      ...words,
      ...command === "simulate" ? ["-o", join(out, "out.msh")] : ["--out", out],
      "--mesher",
      "builtin",
    );
    assert.equal(code, 0, stderr);
    const files = Array.from(Deno.readDirSync(out), ({ name }) => name).sort();
    return Object.fromEntries(
      files.map((file) => [file, namesIn(file, Deno.readTextFileSync(join(out, file)))]),
    );
  });
}
