/** One start of Gmsh: its folder, its process, and what comes of it. */
import { join, resolve } from "node:path";
import { InputError, RunError } from "../../solver/errors.ts";
import type { Log } from "../../solver/log.ts";
import { removeTemporary } from "../busy.ts";
import { statusAt } from "../input_file.ts";
import { decodeText } from "../text.ts";
import { GmshTimeout } from "./failure.ts";
import { GmshProcess } from "./process.ts";
import { Transcript } from "./transcript.ts";

export interface GmshContext {
  readonly command: string;
  readonly log: Log;
  readonly signal?: AbortSignal;
  /** Work that can be done while Gmsh is busy. It is called for every run. */
  meanwhile?(): void;
}

export interface GmshJob {
  /** The .geo to run. Text from outside reaches it only through `strings`. */
  readonly script: string;
  /** String variables of the script. They travel as arguments, which Gmsh never reads as code. */
  readonly strings?: Readonly<Record<string, string>>;
  /** Files to put beside the script. */
  readonly files?: Readonly<Record<string, Uint8Array>>;
  /** The highest dimension to mesh. Without it, the script is only run, and may print to `OUTPUT`. */
  readonly dimension?: 2 | 3;
  /** The user's file, which is at fault if Gmsh reports an error. */
  readonly source?: string;
}

export interface GmshResult {
  /** The mesh in the binary format 4.1, or what the script printed. */
  readonly output: Uint8Array;
  /** Every file that Gmsh read. */
  readonly filesRead: readonly string[];
}

export const OUTPUT = "output.msh";
const SCRIPT = "lodestone.geo";
const DEFAULT_TIMEOUT_SECONDS = 1800;

/** These come last, so that they hold whatever a user's .geo has set. */
const OUTPUT_OPTIONS = `
Mesh.Format = 1; Mesh.MshFileVersion = 4.1; Mesh.Binary = 1;
Mesh.SaveAll = 1; Mesh.SaveParametric = 0; Mesh.NbPartitions = 0;
`;

function timeoutSeconds(): number {
  const given = Deno.env.get("LODESTONE_GMSH_TIMEOUT");
  const seconds = given ? Number(given) : DEFAULT_TIMEOUT_SECONDS;
  if (seconds > 0) return seconds;
  throw new InputError(
    `LODESTONE_GMSH_TIMEOUT is ${JSON.stringify(given)}. Set it to a number of seconds above 0.`,
  );
}

async function readLines(
  stream: ReadableStream<Uint8Array>,
  transcript: Transcript,
  signal: AbortSignal,
): Promise<void> {
  let rest = new Uint8Array();
  const lines = new WritableStream<Uint8Array>({
    write(chunk): void {
      const bytes = new Uint8Array([...rest, ...chunk]);
      const end = bytes.lastIndexOf(10) + 1;
      for (const line of decodeText(bytes.subarray(0, end)).split("\n")) transcript.add(line);
      rest = bytes.slice(end).subarray(-4096);
    },
  });
  await stream.pipeTo(lines, { signal }).catch((error) => {
    if (!signal.aborted) throw error;
  });
  transcript.add(decodeText(rest));
}

/** Waits for Gmsh to end, and ends it when the time is up or the caller gives up. */
async function supervise(
  gmsh: GmshProcess,
  transcript: Transcript,
  seconds: number,
  signal?: AbortSignal,
): Promise<Deno.CommandStatus> {
  const stopper = new AbortController();
  const stop = (): void => stopper.abort();
  stopper.signal.addEventListener("abort", () => gmsh.kill());
  signal?.addEventListener("abort", stop);
  const timer = setTimeout(stop, Math.min(1000 * seconds, 2 ** 31 - 1));
  try {
    const reading = [gmsh.child.stdout, gmsh.child.stderr].map((stream) =>
      readLines(stream, transcript, stopper.signal)
    );
    const [status] = await Promise.all([gmsh.status, ...reading]);
    signal?.throwIfAborted();
    if (stopper.signal.aborted) {
      throw new GmshTimeout(
        `${transcript.gmsh} was stopped after ${seconds} s without a result.${transcript.lastWords()} Use a larger mesh ` +
          "size, or set LODESTONE_GMSH_TIMEOUT to more seconds.",
      );
    }
    // Ctrl-C reaches Gmsh too, and its death must not be reported before our own signal is heard.
    if (status.signal === "SIGINT" || status.signal === "SIGTERM") {
      await new Promise((done) => setTimeout(done, 200));
    }
    return status;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
  }
}

function makeFolder(): string {
  try {
    return resolve(Deno.makeTempDirSync({ prefix: "lodestone-gmsh-" }));
  } catch (cause) {
    throw new RunError(`Gmsh needs a temporary folder: ${(cause as Error).message}. Check TMPDIR.`, {
      cause,
    });
  }
}

export class Launch {
  readonly #context: GmshContext;
  readonly #seconds = timeoutSeconds();
  #folder?: string;
  #gmsh?: GmshProcess;

  constructor(context: GmshContext) {
    this.#context = context;
  }

  /** With its input "piped", a script that reads from there waits for `resume`. */
  start(job: GmshJob, stdin: "null" | "piped" = "null"): void {
    const { command } = this.#context;
    const folder = this.#folder = makeFolder();
    const strings = Object.entries(job.strings ?? {}).flatMap((entry) => ["-setstring", ...entry]);
    const action = job.dimension ? [`-${job.dimension}`, "-o", OUTPUT] : ["-parse_and_exit"];
    try {
      Deno.writeTextFileSync(join(folder, SCRIPT), job.script + (job.dimension ? OUTPUT_OPTIONS : ""));
      for (const [name, bytes] of Object.entries(job.files ?? {})) {
        Deno.writeFileSync(join(folder, name), bytes);
      }
      this.#gmsh = new GmshProcess(command, {
        args: [SCRIPT, "-nopopup", ...strings, ...action],
        cwd: folder,
        // Gmsh looks for the user's option files in GMSH_HOME before it looks anywhere else.
        env: { GMSH_HOME: folder },
        stdin,
        stdout: "piped",
        stderr: "piped",
      });
    } catch (cause) {
      throw new RunError(`Gmsh (${command}) could not be started: ${(cause as Error).message}`, { cause });
    }
  }

  /** Puts further files beside the script, each whole and in their order, and ends Gmsh's input. */
  async resume(files: Readonly<Record<string, Uint8Array>>): Promise<void> {
    for (const [name, bytes] of Object.entries(files)) {
      const path = join(this.#folder!, name);
      Deno.writeFileSync(`${path}.part`, bytes);
      Deno.renameSync(`${path}.part`, path);
    }
    await this.#gmsh!.child.stdin.close();
  }

  /** Waits for Gmsh to end. Errors are laid at the door of `source`, where there is one. */
  async result(context: GmshContext, signs: Set<string>, source?: string): Promise<GmshResult> {
    const transcript = new Transcript(context.log, signs);
    context.meanwhile?.();
    transcript.judge(await supervise(this.#gmsh!, transcript, this.#seconds, context.signal), source);
    const output = join(this.#folder!, OUTPUT);
    if (statusAt(output)) return { output: await Deno.readFile(output), filesRead: transcript.filesRead };
    if (!source) throw new RunError(`Gmsh (${context.command}) ended without a mesh. Try --mesher builtin.`);
    throw new InputError(`${source}: Gmsh ended without a result. Remove any Exit or Abort from the file.`);
  }

  end(): void {
    this.#gmsh?.kill();
    if (this.#folder && !removeTemporary(this.#folder)) {
      this.#context.log.detail(`${this.#folder} is in use, and could not be removed.`);
    }
    this.#gmsh?.closePipes();
  }
}
