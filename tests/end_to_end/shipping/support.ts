/** A bar whose stretch is known, and ways to run a shipped command on it. */
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join, relative } from "node:path";
import { assertNear } from "../../support/assertions.ts";
import { ROOT, writeAll } from "../../support/environment.ts";
import { model, rectangle } from "../../support/models.ts";
import { finished } from "../../support/run.ts";

export const WINDOWS = Deno.build.os === "windows";
export const INPUTS = ["input.json", "outer.csv"];
export const RESULTS = ["elements.csv", "heatmap.svg", "nodes.csv", "summary.json"];

/** It stretches by `force` / 40,000. */
export function bar(force = 4000) {
  return model(
    { part_thickness: 2, material_elasticity: 200e3, poisson_ratio: 0, characteristic_length_max: 5 },
    { wall: [{ x_target_max: 0 }, { ux: 0, uy: 0 }], pull: [{ x_target_min: 100 }, { force: [force, 0] }] },
  );
}

/** Writes the bar's `INPUTS` into `folder`, which it makes and gives back. */
export function withBar(folder) {
  Deno.mkdirSync(folder, { recursive: true });
  writeAll(folder, { "input.json": bar(), ...rectangle(100, 10) });
  return folder;
}

/** `folder` holds the bar's answer. Gives the summary. */
export function assertStretch(folder, expected = 0.1) {
  const summary = JSON.parse(Deno.readTextFileSync(join(folder, "summary.json")));
  assertNear(summary.extrema.ux.max, expected, 1e-6);
  return summary;
}

export function namesIn(folder) {
  return [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
}

export function start([command, ...args], options = {}) {
  return new Deno.Command(command, { args, stdin: "null", stdout: "piped", stderr: "piped", ...options })
    .spawn();
}

export async function succeed(words, options = {}) {
  const run = await finished(start(words, options));
  assert.equal(run.code, 0, run.stderr);
  return run;
}

export function task(words, options = {}) {
  return succeed([Deno.execPath(), "task", ...words], { cwd: ROOT, ...options });
}

/** Solves the bar in `folder` with `command`, and gives the summary of the right answer. */
export async function solveBar(command, folder, flags = ["--mesher", "builtin"], env = {}) {
  await succeed([...command, ...INPUTS, ...flags], { cwd: withBar(folder), env });
  return assertStretch(folder);
}

/** What a fresh clone would have of the program. */
export function copyCheckout(to) {
  const filter = (path) => !/^(\.git|dist|results|tests|docs|examples)$/.test(relative(ROOT, path));
  cpSync(ROOT, to, { recursive: true, filter });
  return to;
}

/** A running child whose standard error can be waited on. */
export class Running {
  #reader;
  #unread = "";
  stderr = "";

  constructor(words, options = {}) {
    this.child = start(words, { stdout: "null", ...options });
    this.#reader = this.child.stderr.pipeThrough(new TextDecoderStream()).getReader();
  }

  async #read() {
    const { done, value = "" } = await this.#reader.read();
    this.#unread += value;
    this.stderr += value;
    return !done;
  }

  /** Waits for `pattern`, and gives what was said since the last wait. */
  async until(pattern) {
    while (!pattern.test(this.#unread)) assert(await this.#read(), `No ${pattern} in: ${this.stderr}`);
    const said = this.#unread;
    this.#unread = "";
    return said;
  }

  /** Waits for the end, after sending `signal` if there is one. */
  async end(signal?) {
    if (signal) this.child.kill(signal);
    while (await this.#read());
    return { ...await this.child.status, stderr: this.stderr };
  }

  /** A failed test leaves no process behind. */
  async [Symbol.asyncDispose]() {
    try {
      this.child.kill("SIGTERM");
    } catch {
      // It has ended.
    }
    await this.end();
  }
}

/** The lines of the installation page's `sh` blocks that start with `beginning`, each as a list of words. */
export function documented(beginning) {
  const page = Deno.readTextFileSync(join(ROOT, "docs/install.md")).replace(/\\\r?\n/g, "");
  const lines = [...page.matchAll(/```sh\r?\n(.*?)```/gs)].flatMap(([, block]) => block.split("\n"))
    .filter((line) => line.startsWith(beginning));
  assert(lines.length > 0, `docs/install.md shows no "${beginning}"`);
  return lines.map((line) => line.trim().split(/\s+/));
}
