/** The two brackets of the examples, as the whole command, against another checkout of the project. */
import { join } from "node:path";
import { inRepository, median, printRatios, timed } from "./runs.ts";

const ROUNDS = 15;
/** Against commit 8295b04. */
const TARGET = 0.65;

const EXAMPLES = {
  "The plane bracket": ["bracket/input.json", "bracket/bracket.svg"],
  "The angle bracket": ["angle_bracket/input.json", "angle_bracket/bracket.geo"],
};

async function secondsIn(checkout: string, files: readonly string[], folder: string): Promise<number> {
  const inputs = files.map((file) => join(checkout, "examples", file));
  const run = await timed(Deno.execPath(), [
    "run",
    "-A",
    join(checkout, "main.ts"),
    ...inputs,
    "--out",
    folder,
  ]);
  return run?.seconds ?? NaN;
}

/** The two take turns, so that a busy spell of the machine slows both. */
export async function examples(folder: string, other?: string): Promise<void> {
  const rows: Parameters<typeof printRatios>[1][number][] = [];
  for (const [name, files] of Object.entries(EXAMPLES)) {
    const ours: number[] = [];
    const theirs: number[] = [];
    while (ours.length < ROUNDS) {
      ours.push(await secondsIn(inRepository(""), files, folder));
      theirs.push(other ? await secondsIn(other, files, folder) : NaN);
    }
    rows.push([name, median(ours), other ?? "--against names no checkout", median(theirs), TARGET]);
  }
  printRatios("The examples, whole command, in seconds", rows);
}
