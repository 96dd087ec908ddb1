/** Four thin-walled parts of quadratic tetrahedra, against MUMPS. */
import { join } from "node:path";
import { findGmsh } from "../io/gmsh/run.ts";
import { fixed, inRepository, petsc, printTable, solved, timed } from "./runs.ts";

const PARTS = ["sheet_bracket", "enclosure", "tube", "panel"];
const REPEATS = 3;

async function compare(gmsh: string, folder: string, part: string): Promise<(string | number)[]> {
  const model = inRepository(`bench/thin/${part}.json`);
  const mesh = join(folder, `${part}.msh`);
  await timed(gmsh, ["-3", "-order", "2", "-bin", inRepository(`bench/thin/${part}.geo`), "-o", mesh]);
  const ours = await solved(REPEATS, model, mesh, "--backend", "cpu", "--skip", "--out", folder);
  const { material_elasticity, poisson_ratio } = JSON.parse(Deno.readTextFileSync(model)).metadata;
  const runs = await petsc(
    "solid.py",
    folder,
    material_elasticity,
    poisson_ratio,
    ...Array(REPEATS).fill("mumps"),
  );
  const theirs = runs.at(REPEATS >> 1)?.seconds;
  const gigabytes = fixed(ours.peakBytes / 1e9, 1);
  return [
    part,
    ours.unknowns,
    ours.method,
    ours.iterations,
    gigabytes,
    fixed(ours.solver),
    fixed(theirs),
    fixed(ours.solver / theirs!),
  ];
}

export async function thin(folder: string): Promise<void> {
  const gmsh = findGmsh();
  if (!gmsh) return console.log("\nThe thin parts need Gmsh, which was not found.");
  const rows = [];
  for (const part of PARTS) rows.push(await compare(gmsh, folder, part));
  printTable("Thin parts: set-up and solve, in seconds", [
    ["Part", "Unknowns", "Method", "Iterations", "Peak GB", "Lodestone", "MUMPS", "Ratio"],
    ...rows,
  ]);
}
