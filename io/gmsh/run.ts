/** Finds Gmsh, and runs it on a script in a folder of its own. */
import { join } from "node:path";
import { InputError } from "../../solver/errors.ts";
import { withCleanup } from "../interrupt.ts";
import { firstProgram, placesOf, unquoted } from "../programs.ts";
import { type GmshContext, type GmshJob, type GmshResult, Launch } from "./launch.ts";

/** The path of the program that GMSH names, or else of the first `gmsh` on the PATH. */
export function findGmsh(): string | undefined {
  const inBundle = "Contents/MacOS/gmsh";
  const named = unquoted(Deno.env.get("GMSH") ?? "");
  if (!named) {
    const installed = Deno.build.os === "darwin" ? [join("/Applications/Gmsh.app", inBundle)] : [];
    return firstProgram([...placesOf("gmsh"), ...installed]);
  }
  const found = firstProgram([
    ...placesOf(named),
    named,
    join(named, "gmsh"),
    join(named, inBundle),
  ]);
  if (found) return found;
  throw new InputError(
    `The environment variable GMSH is ${JSON.stringify(named)}, and there is no such program. ` +
      "Set it to the path of Gmsh, or unset it.",
  );
}

/** The lines that the script prints and that start with `SIGN` are added to `signs`, even if the run then fails. */
export function runGmsh(job: GmshJob, context: GmshContext, signs = new Set<string>()): Promise<GmshResult> {
  const launch = new Launch(context);
  return withCleanup(() => launch.end(), () => {
    context.signal?.throwIfAborted();
    launch.start(job);
    return launch.result(context, signs, job.source);
  });
}
