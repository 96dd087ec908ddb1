/** Runs the command line as a user would: in this process, which is quick, or in one of its own. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { runCommandLine } from "../../commands/cli.ts";
import { Terminal } from "../../io/terminal.ts";
import { inTempDir, ROOT, writeAll } from "./environment.ts";

class RecordingTerminal extends Terminal {
  stdout = "";
  stderr = "";
  print = (text) => void (this.stdout += `${text}\n`);
  notice = (text) => void (this.stderr += `notice: ${text}\n`);
  warn = (text) => void (this.stderr += `warning: ${text}\n`);
  error = (text) => void (this.stderr += `error: ${text}\n`);
  detail = (text) => void (this.stderr += this.verbose ? `${text}\n` : "");
  progress = () => {};
}

/** Paths must be absolute, since tests share one working folder. */
export async function lodestone(...args) {
  const terminal = new RecordingTerminal();
  const code = await runCommandLine(args.map(String), terminal);
  return { code, stdout: terminal.stdout, stderr: terminal.stderr };
}

export function spawnLodestone(args, options = {}) {
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", join(ROOT, "main.ts"), ...args],
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
    ...options,
  }).spawn();
}

export async function finished(child) {
  const { code, signal, stdout, stderr } = await child.output();
  const decoder = new TextDecoder();
  return { code, signal, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

/** A CSV of numbers, as an array for each column. */
export function columnsOf(text) {
  const [header, ...rows] = text.trimEnd().split("\n").map((line) => line.split(","));
  return Object.fromEntries(
    header.map((name, c) => [name, rows.map((row) => row[c] === "" ? NaN : Number(row[c]))]),
  );
}

/**
 * Runs a model on a geometry, which is a path or an object of files by name. Gives the exit code, both
 * streams, and the text of each result file.
 */
export function attempt(model, geometry, ...flags) {
  return inTempDir(async (folder) => {
    const paths = [
      ...writeAll(folder, { "input.json": model }),
      ...typeof geometry === "string" ? [geometry] : writeAll(folder, geometry),
    ];
    const out = join(folder, "out");
    Deno.mkdirSync(out);
    const run = await lodestone(...paths, "--out", out, ...flags);
    const files = Object.fromEntries(
      [...Deno.readDirSync(out)].map(({ name }) => [name, Deno.readTextFileSync(join(out, name))]),
    );
    return { ...run, files };
  });
}

/** Like `attempt`, for a run that must succeed. Drawings take the built-in mesher unless a flag says otherwise. */
export async function solved(model, geometry, ...flags) {
  const isDrawing = /\.(svg|dxf|csv)$/i.test(
    typeof geometry === "string" ? geometry : Object.keys(geometry)[0],
  );
  const run = await attempt(model, geometry, ...isDrawing ? ["--mesher", "builtin"] : [], ...flags);
  assert.equal(run.code, 0, run.stderr);
  return {
    ...run,
    summary: JSON.parse(run.files["summary.json"]),
    get nodes() {
      return Object.defineProperty(this, "nodes", { value: columnsOf(run.files["nodes.csv"]) }).nodes;
    },
    get elements() {
      return Object.defineProperty(this, "elements", { value: columnsOf(run.files["elements.csv"]) })
        .elements;
    },
  };
}

/** The run ends with exit 2, no stack trace and no result, and its message matches every pattern. */
export function assertExit2({ code, stderr, files = {} }, ...patterns) {
  assert.equal(code, 2, stderr);
  assert.doesNotMatch(stderr, /\n\s+at /);
  assert.deepEqual(Object.keys(files), []);
  for (const pattern of patterns) assert.match(stderr, pattern);
}
