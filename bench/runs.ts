/** Times whole programs: ours, and the peers that are installed. */
import { fileURLToPath } from "node:url";
import { markdownTable } from "../io/markdown.ts";

export function inRepository(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

export const PLATE = [inRepository("bench/plate/input.json"), inRepository("bench/plate/geom.svg")];

export interface Timed {
  readonly seconds: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Nothing, if the program is missing, fails or is stopped by `options.signal`. */
export async function timed(
  command: string,
  args: readonly string[],
  options: Deno.CommandOptions = {},
): Promise<Timed | undefined> {
  const start = performance.now();
  const decoder = new TextDecoder();
  try {
    const { success, stdout, stderr } = await new Deno.Command(command, { args: [...args], ...options })
      .output();
    const run = {
      seconds: (performance.now() - start) / 1000,
      stdout: decoder.decode(stdout),
      stderr: decoder.decode(stderr),
    };
    if (!success && !options.signal?.aborted) {
      console.error(`${command} failed: ${run.stderr.trim().split("\n").slice(-2).join(" ")}`);
    }
    return success ? run : undefined;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

export async function lodestone(...args: readonly (string | number)[]): Promise<Timed> {
  const run = await timed(Deno.execPath(), [
    "run",
    "-A",
    inRepository("bench/measured.ts"),
    ...args.map(String),
  ]);
  if (!run) throw new Error(`lodestone ${args.join(" ")} failed`);
  return run;
}

export interface Solved {
  readonly method: string;
  readonly unknowns: number;
  readonly iterations: number;
  readonly device: string;
  /** In seconds: set-up and solve; the whole command. */
  readonly solver: number;
  readonly whole: number;
  readonly phases: Readonly<Record<string, number>>;
  readonly peakBytes: number;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The median of `repeats` runs, in each of the two times. */
export async function solved(repeats: number, ...args: readonly (string | number)[]): Promise<Solved> {
  const runs: Solved[] = [];
  while (runs.length < repeats) {
    const { seconds: whole, stdout, stderr } = await lodestone(...args, "--json");
    const { solver, seconds } = JSON.parse(stdout);
    runs.push({
      ...solver,
      whole,
      solver: seconds.setup + seconds.solve,
      phases: seconds,
      peakBytes: Number(stderr.trim().split("\n").at(-1)),
    });
  }
  const whole = median(runs.map((run) => run.whole));
  return { ...runs.find((run) => run.whole === whole)!, solver: median(runs.map((run) => run.solver)) };
}

export interface PeerRun {
  readonly solver: string;
  readonly seconds: number;
  readonly iterations: number;
  readonly difference: number;
}

/** The runs of a script of bench/peers on two processes, the fastest first. None where PETSc is not installed. */
export async function petsc(script: string, ...args: readonly (string | number)[]): Promise<PeerRun[]> {
  const env = { OMP_NUM_THREADS: "1", OMPI_ALLOW_RUN_AS_ROOT: "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1" };
  const run = await timed("mpirun", [
    "-n",
    "2",
    "/usr/bin/python3",
    inRepository(`bench/peers/${script}`),
    ...args.map(String),
  ], { env });
  const found: PeerRun[] =
    run?.stdout.split("\n").filter((line) => line.startsWith("{")).map((line) => JSON.parse(line)) ?? [];
  return found.sort((a, b) => a.seconds - b.seconds);
}

export function fixed(value: number | undefined, digits = 2): string {
  return value === undefined || Number.isNaN(value) ? "" : value.toFixed(digits);
}

export function printTable(title: string, rows: readonly (readonly (string | number)[])[]): void {
  console.log(`\n${title}\n\n${markdownTable(rows)}`);
}

/** A table of comparisons, each [what, our figure, what it is held against, that figure, the most for their ratio]. */
export function printRatios(
  title: string,
  rows: readonly (readonly [string, number | undefined, string, number | undefined, number])[],
): void {
  printTable(title, [
    ["Work", "Lodestone", "Against", "That", "Ratio", "Target"],
    ...rows.map((
      [work, ours, against, theirs, most],
    ) => [work, fixed(ours), against, fixed(theirs), fixed(ours! / theirs!), `${most}`]),
  ]);
}
