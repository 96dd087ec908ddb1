/** Disks, folders and streams that do not take what is written to them. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { canRun } from "../../support/environment.ts";
import { assertExit2, finished, lodestone } from "../../support/run.ts";
import { INPUTS, namesIn, RESULTS, start, task, WINDOWS } from "../shipping/support.ts";
import { assertOneRun, assertUntouched, LODESTONE, SOLVE, withEarlierResults } from "./support.ts";

/** Runs a shell script, in which "$@" solves the bar. */
function shell(script, cwd, before = []) {
  return finished(start([...before, "sh", "-c", script, "sh", ...LODESTONE, ...SOLVE], { cwd }));
}

function solveInto(cwd, out) {
  return lodestone(...INPUTS.map((name) => join(cwd, name)), "--mesher", "builtin", "--out", out);
}

Deno.test(
  { name: "a limit on the size of files", ignore: WINDOWS },
  () =>
    withEarlierResults(async (cwd, out) => {
      // The limit also holds for Deno's own caches. A bundle can start from empty ones, which stay below it.
      await task(["bundle", "--out", cwd]);
      const words = [
        Deno.execPath(),
        "run",
        "-A",
        "--no-code-cache",
        "lodestone.mjs",
        ...SOLVE,
        "--size",
        "0.25",
      ];
      const { code, stderr } = await finished(
        start(["sh", "-c", 'ulimit -f 2000; exec "$@"', "sh", ...words], {
          cwd,
          env: { DENO_DIR: join(cwd, "cache") },
        }),
      );
      assert.equal(code, 1, stderr);
      assert.match(stderr, /^error: out: the results could not be written: file too large\. Earlier.*\n$/);
      assertUntouched(out);
    }),
);

// In a namespace of its own, a mount needs no privileges and ends with its process.
const PRIVATE = ["unshare", "--map-root-user", "--mount"];

Deno.test(
  { name: "a full disk", ignore: !canRun(...PRIVATE, "true") },
  () =>
    withEarlierResults(async (cwd) => {
      const script = `cp -R out before && mount -t tmpfs -o size=64k tmpfs out && cp before/* out || exit 9
      "$@" --size 1; code=$?; cp -R out after; exit $code`;
      const { code, stderr } = await shell(script, cwd, PRIVATE);
      assert.equal(code, 1, stderr);
      assert.match(stderr, /^error: out: the results could not be written: the disk is full\. Earlier.*\n$/);
      assertUntouched(join(cwd, "after"));
    }),
);

// Root writes anywhere, until it gives that up.
const UNPRIVILEGED = Deno.uid() === 0 ? ["setpriv", "--bounding-set=-dac_override"] : [];

Deno.test({
  name: "an unwritable folder is refused before any work",
  ignore: WINDOWS || !canRun(...UNPRIVILEGED, "true"),
}, () =>
  withEarlierResults(async (cwd, out) => {
    const run = await shell('chmod 555 out; "$@"; code=$?; chmod 755 out; exit $code', cwd, UNPRIVILEGED);
    assertExit2(run, /out: results cannot be written there: permission denied.*--out/);
    assertUntouched(out);
  }));

Deno.test("a file in place of the folder", () =>
  withEarlierResults(async (cwd, out) => {
    for (const folder of [join(out, "nodes.csv"), join(out, "nodes.csv", "below")]) {
      assertExit2(await solveInto(cwd, folder), /results cannot be written there/);
    }
    assertUntouched(out);
  }));

Deno.test("a folder in place of one result puts the others back", () =>
  withEarlierResults(async (cwd, out) => {
    Deno.removeSync(join(out, "nodes.csv"));
    Deno.mkdirSync(join(out, "nodes.csv"));
    assertExit2(await solveInto(cwd, out), /nodes\.csv: a folder has the name of this result/);
    assert.deepEqual(namesIn(out), RESULTS);
    Deno.removeSync(join(out, "nodes.csv"));
    Deno.writeTextFileSync(join(out, "nodes.csv"), "earlier");
    assertUntouched(out);
  }));

Deno.test(
  { name: "a pipe in place of a result is not replaced", ignore: WINDOWS },
  () =>
    withEarlierResults(async (cwd, out) => {
      const run = await shell('rm out/nodes.csv; mkfifo out/nodes.csv; exec "$@"', cwd);
      assertExit2(run, /nodes\.csv: this is a device or a pipe/);
      assert(Deno.statSync(join(out, "nodes.csv")).isFifo);
      assert.deepEqual(namesIn(out), RESULTS);
    }),
);

Deno.test("streams that nobody reads cost no result", () =>
  withEarlierResults(async (cwd, out) => {
    const child = start([...LODESTONE, ...SOLVE, "--verbose"], { cwd });
    await Promise.all([child.stdout.cancel(), child.stderr.cancel()]);
    assert.equal((await child.status).code, 0);
    assertOneRun(out);
  }));

Deno.test(
  { name: "closed streams cost no result", ignore: WINDOWS },
  () =>
    withEarlierResults(async (cwd, out) => {
      assert.equal((await shell('exec "$@" --verbose >&- 2>&-', cwd)).code, 0);
      assertOneRun(out);
    }),
);

Deno.test(
  { name: "a report that meets a full disk is an error", ignore: Deno.build.os !== "linux" },
  () =>
    withEarlierResults(async (cwd, out) => {
      const { code, stderr } = await shell('exec "$@" > /dev/full', cwd);
      assert.equal(code, 1);
      assert.equal(stderr, "error: standard output could not be written: no space left on device.\n");
      assertOneRun(out);
    }),
);
