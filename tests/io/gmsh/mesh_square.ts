/** A program that meshes a square with the Gmsh that its environment names, and prints the outcome. */
import { meshOutlineWithGmsh } from "../../../io/gmsh/mesh_outline.ts";
import { findGmsh } from "../../../io/gmsh/run.ts";
import { SILENT } from "../../../solver/log.ts";
import { cellCount } from "../../../solver/mesh/mesh.ts";
import { outlineOf, rectangle } from "../../support/outlines.ts";

try {
  const command = findGmsh();
  const stopper = new AbortController();
  const detail = (line) => {
    if (!line.includes("hanging")) return;
    console.log(line);
    if (Deno.args.includes("abort")) stopper.abort();
  };
  const context = { command, log: { ...SILENT, detail }, signal: stopper.signal };
  const mesh = command &&
    await meshOutlineWithGmsh(outlineOf(rectangle(0, 0, 1, 1)), { min: 0, max: 0.2 }, context);
  console.log(mesh ? `${cellCount(mesh)} cells` : "no Gmsh");
  if (Deno.args.includes("compute")) { for (;;); }
} catch (error) {
  console.log(`${error.name}: ${error.message}`);
}
