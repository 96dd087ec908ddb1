/** Picks the command, and turns whatever comes of it into an exit code. */
import { Terminal } from "../io/terminal.ts";
import { Arguments, FLAG } from "./arguments.ts";
import { describeFailure, exitCodeOf } from "./failure.ts";
import { HELP, VERSION } from "./help.ts";
import type { Command } from "./options.ts";

type Name = keyof typeof HELP;

/** Each is loaded only when it is asked for, which keeps start-up short. */
const COMMANDS: Readonly<Record<Name, () => Promise<{ command: Command }>>> = {
  solve: () => import("./solve.ts"),
  init: () => import("./init.ts"),
  open: () => import("./open.ts"),
  sweep: () => import("./sweep.ts"),
  simulate: () => import("./simulate.ts"),
  homogenize: () => import("./homogenize.ts"),
  fit: () => import("./fit.ts"),
  process: () => import("./process.ts"),
  bench: () => import("./bench.ts"),
  materials: () => import("./materials.ts"),
  schema: () => import("./schema.ts"),
};

async function dispatch(words: readonly string[], terminal: Terminal): Promise<number | void> {
  const named = Object.hasOwn(COMMANDS, words[0] ?? "");
  const name = named ? words[0] as Name : "solve";
  if (words.length === 0 || words.includes("-h") || words.includes("--help") || words[0] === "help") {
    terminal.print(HELP[name]);
    return words.length === 0 ? 2 : 0;
  }
  if (words.includes("-V") || words.includes("--version")) return terminal.print(`lodestone ${VERSION}`);
  if (!named && words.includes("-onelab")) return await (await import("./onelab.ts")).runForGmsh(words);
  const { command } = await COMMANDS[name]();
  const args = new Arguments(
    words.slice(Number(named)),
    { quiet: FLAG, verbose: FLAG, ...command.options },
    named ? `lodestone ${name}` : undefined,
  );
  [terminal.quiet, terminal.verbose] = [args.has("quiet"), args.has("verbose")];
  return command.run(args, terminal);
}

/** 0: done. 2: the input or the command line is at fault. 1: anything else. */
export async function runCommandLine(
  words: readonly string[],
  terminal: Terminal = new Terminal(),
): Promise<number> {
  try {
    return await dispatch(words, terminal) ?? 0;
  } catch (error) {
    terminal.error(describeFailure(error));
    return exitCodeOf(error);
  } finally {
    terminal.clear();
  }
}
