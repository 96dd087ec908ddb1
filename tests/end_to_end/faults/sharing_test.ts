/** Several runs that write into one folder. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { writeFiles } from "../../../io/results/folder.ts";
import { inTempDir, writeAll } from "../../support/environment.ts";
import { bar, namesIn, succeed } from "../shipping/support.ts";
import { assertOneRun, heldAt, LODESTONE, SOLVE, withEarlierResults } from "./support.ts";

Deno.test("a run may overtake one that is writing, and the last to finish has every file", () =>
  withEarlierResults(async (cwd, out) => {
    await using slow = await heldAt("disk", SOLVE, { cwd });
    writeAll(cwd, { "input.json": bar(8000) });
    await succeed([...LODESTONE, ...SOLVE, "--size", "2"], { cwd });
    await slow.child.stdin.close();
    const { code, stderr } = await slow.end();
    assert.equal(code, 0, stderr);
    assertOneRun(out, 0.1);
  }));

Deno.test("files are put in place only once the run that holds the folder lets go", () =>
  inTempDir(async (folder) => {
    let lock;
    let staged;
    const written = new Promise((resolve) => staged = resolve);
    const writing = writeFiles(
      folder,
      new Map([["a", () => {
        lock = Deno.openSync(join(folder, ".lodestone-lock"), { write: true, create: true });
        lock.lockSync(true);
        staged();
        return "new";
      }]]),
    );
    await written;
    // Timers fire in order, so the writer has tried the lock by the end of this one.
    await new Promise((resolve) => setTimeout(resolve, 50));
    assert(!namesIn(folder).includes("a"));
    lock.close();
    await writing;
    assert.deepEqual(namesIn(folder), ["a"]);
  }));

Deno.test("runs that write over and over at once all succeed, and never leave a mixture", () =>
  inTempDir(async (folder) => {
    const module = (name) => JSON.stringify(new URL(`../../../io/results/${name}.ts`, import.meta.url));
    const script = `
      import { writeFiles } from ${module("folder")};
      import { exclusively } from ${module("staging")};
      const names = [..."abcdefgh"];
      for (let round = 0; round < 40; round++) {
        await writeFiles(".", new Map(names.map((name) => [name, () => Deno.pid + " " + round])));
        await exclusively(".", () => console.log(new Set(names.map((name) => Deno.readTextFileSync(name))).size));
      }`;
    const options = { cwd: folder, env: { NO_COLOR: "1" } };
    const runs = await Promise.all([1, 2, 3].map(() => succeed([Deno.execPath(), "eval", script], options)));
    for (const { stdout } of runs) assert.equal(stdout, "1\n".repeat(40));
    assert.equal(namesIn(folder).join(""), "abcdefgh");
  }));
