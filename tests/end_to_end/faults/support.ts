import assert from "node:assert/strict";
import { join } from "node:path";
import { assertNear } from "../../support/assertions.ts";
import { inTempDir, ROOT } from "../../support/environment.ts";
import { columnsOf } from "../../support/run.ts";
import { assertStretch, INPUTS, namesIn, RESULTS, Running, withBar } from "../shipping/support.ts";

export const LODESTONE = [Deno.execPath(), "run", "-A", join(ROOT, "main.ts")];
export const SOLVE = [...INPUTS, "--out", "out", "--mesher", "builtin"];

/** Runs `body` in a folder with the bar, whose `out` holds results of an earlier run. */
export function withEarlierResults(body) {
  return inTempDir((cwd) => {
    const out = join(withBar(cwd), "out");
    Deno.mkdirSync(out);
    for (const name of RESULTS) Deno.writeTextFileSync(join(out, name), "earlier");
    return body(cwd, out);
  });
}

export function assertUntouched(out, names = namesIn(out)) {
  assert.deepEqual(names, RESULTS);
  for (const name of RESULTS) assert.equal(Deno.readTextFileSync(join(out, name)), "earlier");
}

/** `out` holds the results of one run of the bar, and nothing else. */
export function assertOneRun(out, stretch = 0.1) {
  assert.deepEqual(namesIn(out), RESULTS);
  const { mesh } = assertStretch(out, stretch);
  const [nodes, elements] = ["nodes.csv", "elements.csv"]
    .map((name) => columnsOf(Deno.readTextFileSync(join(out, name))));
  assert.deepEqual([nodes.ux.length, elements.sxx.length], [mesh.nodes, mesh.elements]);
  assertNear(Math.max(...nodes.ux), stretch, 1e-6);
  assertNear(elements.sxx[0], 2000 * stretch, 1e-5);
  assert.match(Deno.readTextFileSync(join(out, "heatmap.svg")), /<\/svg>\s*$/);
}

/** A run that has come to `moment`, as held.ts explains. */
export async function heldAt(moment, words, options) {
  const script = join(ROOT, "tests/end_to_end/faults/held.ts");
  const run = new Running([Deno.execPath(), "run", "-A", script, moment, ...words], {
    stdin: "piped",
    ...options,
  });
  await run.until(/held/);
  return run;
}
