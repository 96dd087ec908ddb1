import assert from "node:assert/strict";
import { join } from "node:path";
import { writeAll } from "../../support/environment.ts";
import { rectangle } from "../../support/models.ts";
import { bar, Running, WINDOWS } from "../shipping/support.ts";
import { assertOneRun, LODESTONE, SOLVE, withEarlierResults } from "./support.ts";

Deno.test("--watch follows saves of both inputs, and outlasts broken ones", () =>
  withEarlierResults(async (cwd, out) => {
    await using run = new Running([...LODESTONE, ...SOLVE, "--watch"], { cwd });
    const next = () => run.until(/watching input\.json, outer\.csv.*\n/);
    const saveByRenaming = (name, contents) =>
      Deno.renameSync(writeAll(cwd, { draft: contents })[0], join(cwd, name));
    await next();
    assertOneRun(out, 0.1);

    // One write over the old text, so that no empty file can be seen in between.
    const text = new TextEncoder().encode(JSON.stringify(bar(8000), null, 2));
    using file = Deno.openSync(join(cwd, "input.json"), { write: true });
    file.writeSync(text);
    await next();
    assertOneRun(out, 0.2);

    saveByRenaming("input.json", '{ "metadata": ');
    assert.match(await next(), /^error: input\.json/);
    assertOneRun(out, 0.2);

    saveByRenaming("input.json", bar(2000));
    assert.doesNotMatch(await next(), /error/);
    assertOneRun(out, 0.05);

    Deno.removeSync(join(cwd, "outer.csv"));
    assert.match(await next(), /^error: outer\.csv: no such file/);

    saveByRenaming("outer.csv", rectangle(100, 20)["outer.csv"]);
    await next();
    assertOneRun(out, 0.025);

    if (!WINDOWS) assert.equal((await run.end("SIGINT")).code, 130);
  }));
