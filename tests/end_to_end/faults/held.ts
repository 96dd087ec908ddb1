/**
 * The command line, held still at a chosen moment so that a test need not race it. The first argument is the
 * start of a progress message, at which it computes for ever, or "disk", for a disk that takes no bytes of
 * elements.csv until standard input closes. It says "held" when it gets there.
 */
import { runCommandLine } from "../../../commands/cli.ts";
import { Terminal } from "../../../io/terminal.ts";

const [moment, ...words] = Deno.args;
const terminal = new Terminal();

terminal.progress = (message: string): void => {
  if (!message.startsWith(moment)) return;
  console.error("held");
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
};

if (moment === "disk") {
  const open = Deno.openSync;
  Deno.openSync = (path, options): Deno.FsFile => {
    const file = open(path, options);
    const write = file.writeSync;
    if (!String(path).endsWith("elements.csv")) return file;
    file.writeSync = (): number => 0;
    Deno.stdin.read(new Uint8Array(1)).then(() => file.writeSync = write);
    console.error("held");
    return file;
  };
}

Deno.exit(await runCommandLine(words, terminal));
