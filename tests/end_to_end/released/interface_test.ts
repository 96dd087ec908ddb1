/**
 * Every name of release 0.1.0 is still there. interface.json is what survey.ts saw in that release: names may
 * be added to the program, and none is ever taken out of that file.
 */
import assert from "node:assert/strict";
import { join } from "node:path";
import * as library from "../../../mod.ts";
import { ROOT } from "../../support/environment.ts";
import { lodestone } from "../../support/run.ts";
import { keysOfSchema, observe, pathsIn, RUNS, stored } from "./survey.ts";

const released = JSON.parse(Deno.readTextFileSync(stored("interface.json")));

function assertKept(names, present, where) {
  assert.deepEqual(names.filter((name) => !present.includes(name)), [], `gone from ${where}`);
}

Deno.test("every released flag is taken, with or without a value as before", async () => {
  for (const [command, flags] of Object.entries(released.flags)) {
    for (const flag of flags) {
      // Options are checked in order, so a refusal of the last shows that the one before it passed.
      const { code, stderr } = await lodestone(
        ...command === "solve" ? [] : [command],
        ...flag.split(" "),
        "--zzz",
      );
      assert.deepEqual([code, /^error: --zzz\b/.test(stderr)], [2, true], `${command} ${flag}: ${stderr}`);
      if (!flag.endsWith(" VALUE")) continue;
      const bare = await lodestone(...command === "solve" ? [] : [command], flag.split(" ")[0], "--zzz");
      assert.match(bare.stderr, /a value must follow/, `${command} ${flag}`);
    }
  }
  for (const flag of ["-h", "--help", "-V", "--version"]) assert.equal((await lodestone(flag)).code, 0);
});

Deno.test("every released key of the model file is in the schema", async () => {
  assertKept(released.modelKeys, keysOfSchema(JSON.parse((await lodestone("schema")).stdout)), "the schema");
});

for (const [name, files] of Object.entries(released.runs)) {
  Deno.test(`the released files, columns and keys are written: ${name}`, async () => {
    const present = await observe(lodestone, name);
    assertKept(Object.keys(files), Object.keys(present), "the folder");
    for (const [file, names] of Object.entries(files)) {
      assertKept(names, present[file], file);
      // Scripts read these tables by position, so new columns come after the old.
      if (/^(nodes|elements|probe-.*)\.csv$/.test(file)) {
        assert.deepEqual(present[file].slice(0, names.length), names);
      }
    }
  });
}

Deno.test("the library has its released exports, and their results have their released keys", async () => {
  assertKept(released.values, Object.keys(library), "mod.ts");
  assertKept(released.exports, Deno.readTextFileSync(join(ROOT, "mod.ts")).match(/\w+/g), "mod.ts");
  const outer = [[1, 0], [11, 0], [11, 4], [1, 4]];
  assertKept(
    released.solve,
    pathsIn(await library.solve(RUNS["elasticity, plane_stress"].model, { outer })),
    "solve",
  );
  const solved = await library.solveCsr({ rowStarts: [0, 1], columns: [0], values: [2] }, [4]);
  assertKept(released.solveCsr, pathsIn(solved), "solveCsr");
});
