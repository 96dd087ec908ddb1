/** Files that release 0.1.0 wrote or read still open whole. All are of one bar, 10 by 4, of two materials. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { assertNear } from "../../support/assertions.ts";
import { inTempDir } from "../../support/environment.ts";
import { lodestone } from "../../support/run.ts";
import { stored } from "./survey.ts";

const BAR = [stored("bar.json"), stored("bar.svg"), "--mesher", "builtin"];
const JOURNAL = Array.from(Deno.readDirSync(stored(".")), ({ name }) => name).find((name) =>
  name.endsWith(".jsonl")
);

/** Σ F L / E A, over 6 of steel and 4 of brass. */
const stretch = (load, thickness) => load / (4 * thickness) * (6 / 200e3 + 4 / 100e3);

function jsonOf(...words) {
  return inTempDir(async (folder) => {
    const { code, stdout, stderr } = await lodestone(...words, "--out", folder, "-s", "--json");
    assert.deepEqual([code, stderr], [0, ""]);
    return JSON.parse(stdout);
  });
}

Deno.test("a released model file keeps its parameters, materials, conditions and probes", async () => {
  const summary = await jsonOf(...BAR);
  assert.deepEqual([summary.format, summary.mesh.order], [1, 2]);
  assertNear(summary.probes.tip.ux, stretch(100, 2), 1e-6);
  assertNear(summary.probes.axis.sxx.max, 100 / 8, 1e-6);
  assertNear(summary.safety_factor, 50 / (100 / 8), 1e-6);
});

Deno.test("a released .msh keeps its cells, order and names", async () => {
  const summary = await jsonOf(stored("bar.json"), stored("bar.msh"));
  const count = (section) =>
    Number(new RegExp(`\\$${section}\\n(\\d+)`).exec(Deno.readTextFileSync(stored("bar.msh")))[1]);
  assert.deepEqual([summary.mesh.nodes, summary.mesh.order], [count("Nodes"), 2]);
  assertNear(summary.mesh.measure, 40, 1e-12);
  assertNear(summary.probes.tip.ux, stretch(100, 2), 1e-6);
});

Deno.test("a released ONELAB database keeps its values and its loop", async () => {
  const database = ["--onelab", stored("bar.onelab.json")];
  assertNear((await jsonOf(...BAR, ...database)).probes.tip.ux, stretch(300, 5), 1e-6);
  const rows = await jsonOf("sweep", ...BAR, ...database);
  assert.deepEqual(rows.map(({ parameters }) => parameters.load), [100, 200, 300]);
  assertNear(rows[1].results["probes.tip.ux"], stretch(200, 5), 1e-6);
});

Deno.test("a released journal resumes its sweep, with every stored number", () =>
  inTempDir(async (folder) => {
    Deno.copyFileSync(stored(JOURNAL), join(folder, `.${JOURNAL}`));
    const { code, stdout, stderr } = await lodestone("sweep", ...BAR, "--out", folder, "-s", "--json");
    assert.equal(code, 0, stderr);
    assert.match(stderr, /resuming: 2 of 3 points/);
    const rows = JSON.parse(stdout);
    const done = Deno.readTextFileSync(stored(JOURNAL)).trim().split("\n").map((line) => JSON.parse(line));
    assert.deepEqual(rows.slice(0, 2).map(({ results }) => results), done.map(({ results }) => results));
    assertNear(rows[2].results["probes.tip.ux"], stretch(300, 2), 1e-6);
  }));
