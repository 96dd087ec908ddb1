/** A running Gmsh, which can be ended with whatever it has started. */

/** Windows runs these in a command interpreter, whose children outlive it. */
const BATCH_FILE = /\.(bat|cmd)$/i;

export function killTree(pid: number): void {
  try {
    const taskkill = `${Deno.env.get("SystemRoot") ?? "C:\\Windows"}\\System32\\taskkill.exe`;
    new Deno.Command(taskkill, { args: ["/PID", String(pid), "/T", "/F"], stdout: "null", stderr: "null" })
      .outputSync();
  } catch {
    // Deno's permissions may not allow it. The interpreter itself is still ended.
  }
}

export class GmshProcess {
  readonly child: Deno.ChildProcess;
  readonly status: Promise<Deno.CommandStatus>;
  /** Once it is not, its number may be another process's. */
  #isRunning = true;
  readonly #hasInput: boolean;

  constructor(private readonly command: string, options: Deno.CommandOptions) {
    this.child = new Deno.Command(command, options).spawn();
    this.#hasInput = options.stdin === "piped";
    this.status = this.child.status.finally(() => this.#isRunning = false);
  }

  kill(): void {
    if (!this.#isRunning) return;
    this.#isRunning = false;
    if (Deno.build.os === "windows" && BATCH_FILE.test(this.command)) killTree(this.child.pid);
    try {
      this.child.kill("SIGKILL");
    } catch {
      // It has already ended.
    }
  }

  /** Closes the pipes that nobody uses. That also ends a Gmsh that waits for its input behind a wrapper. */
  closePipes(): void {
    const { child } = this;
    const closing = [child.stdout.cancel(), child.stderr.cancel(), this.#hasInput && child.stdin.close()];
    // One that is being read, or is closed already, refuses.
    Promise.allSettled(closing);
  }
}
