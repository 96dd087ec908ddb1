/** A sweep over 20 loads, against 20 runs of their own. */
import { join } from "node:path";
import { inRepository, lodestone, printRatios } from "./runs.ts";

const LOADS = Array.from({ length: 20 }, (_, k) => 100 * (k + 1));

export async function sweep(folder: string): Promise<void> {
  const model = JSON.parse(Deno.readTextFileSync(inRepository("examples/bracket/input.json")));
  const path = join(folder, "loads.json");
  model.boundary_conditions.load.targets.force = [0, "-load"];
  Deno.writeTextFileSync(path, JSON.stringify({ ...model, parameters: { load: 1 } }));
  const rows: Parameters<typeof printRatios>[1][number][] = [];
  for (const size of [2.5, 0.6]) {
    const args = [
      path,
      inRepository("examples/bracket/bracket.svg"),
      "--size",
      size,
      "--backend",
      "cpu",
      "--out",
      folder,
    ];
    let separate = 0;
    let unknowns = 0;
    for (const load of LOADS) {
      const { seconds, stdout } = await lodestone(...args, "--set", `load=${load}`, "--json");
      separate += seconds;
      unknowns = JSON.parse(stdout).solver.unknowns;
    }
    const { seconds } = await lodestone("sweep", ...args, "--vary", `load=${LOADS}`);
    rows.push([
      `Sweep of the bracket, ${unknowns.toLocaleString("en")} unknowns`,
      seconds,
      "20 separate runs",
      separate,
      0.33,
    ]);
  }
  printRatios("A sweep over 20 loads, in seconds", rows);
}
