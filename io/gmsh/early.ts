/**
 * A Gmsh that is started before its script is known. Loading its libraries takes longer than it does to mesh most
 * drawings, and can go on while the drawing is read. It then waits for the end of its input.
 */
import { withCleanup } from "../interrupt.ts";
import { GmshTimeout } from "./failure.ts";
import { type GmshContext, type GmshJob, type GmshResult, Launch } from "./launch.ts";
import { runGmsh } from "./run.ts";
import { SIGN } from "./transcript.ts";

export type PlaneJob = Pick<GmshJob, "script" | "files">;

const JOB = "job.geo";
/** The empty input gives the model a default box. Unless that is measured again, the mesh is not that of a plain run. */
const WAITING = `Include "/dev/stdin";\nInclude "${JOB}";\nBoundingBox;\n`;
const HAS_JOB = `${SIGN} has handed over its script`;

export class EarlyGmsh implements AsyncDisposable {
  /** Until it has had its job. There is none on Windows, which has no /dev/stdin. */
  #launch?: Launch;
  readonly #over = Promise.withResolvers<void>();
  readonly #ended?: Promise<void>;

  constructor(context: GmshContext) {
    if (Deno.build.os === "windows") return;
    const launch = new Launch(context);
    this.#ended = withCleanup(() => launch.end(), () => {
      launch.start({ script: WAITING, dimension: 2 }, "piped");
      this.#launch = launch;
      return this.#over.promise;
    }).catch(() => {
      // A plain run meets the same fault, and reports it.
    });
  }

  /** Only the first job is early. It is run afresh if Gmsh did not wait, as behind a wrapper that passes no input on. */
  async run(job: PlaneJob, context: GmshContext): Promise<GmshResult> {
    const launch = this.#launch;
    this.#launch = undefined;
    const signs = new Set<string>();
    try {
      const script = new TextEncoder().encode(`Printf("${HAS_JOB}");\n${job.script}\n`);
      await launch?.resume({ ...job.files, [JOB]: script });
      const result = await launch?.result(context, signs);
      if (result) return result;
    } catch (error) {
      if (signs.has(HAS_JOB) || error instanceof GmshTimeout) throw error;
    } finally {
      await this[Symbol.asyncDispose]();
    }
    return runGmsh({ ...job, dimension: 2 }, context);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#launch = undefined;
    this.#over.resolve();
    await this.#ended;
  }
}
