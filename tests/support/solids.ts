/** Solids for tests, from a few lines of Gmsh's OpenCASCADE. */
import assert from "node:assert/strict";

export function solid(text) {
  return { "part.geo": `SetFactory("OpenCASCADE");\n${text}\n` };
}

function exported(geo, path, ...flags) {
  Deno.writeTextFileSync(`${path}.geo`, geo);
  const { success } = new Deno.Command(Deno.env.get("GMSH") ?? "gmsh", {
    args: [`${path}.geo`, ...flags, "-o", path],
  }).outputSync();
  assert(success);
  return path;
}

/** Writes the solid of a .geo's text to `path`, and gives that. */
export const asStep = (geo, path) => exported(geo, path, "-0");
export const asStl = (geo, path) => exported(geo, path, "-2");
