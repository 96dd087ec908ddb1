/**
 * Compiles kernels/ to WebAssembly, and lists their signatures for the host. With `--check`, fails if the
 * committed files are not what they give.
 */
import asc from "assemblyscript/asc";
import { Buffer } from "node:buffer";
import { fileURLToPath } from "node:url";
import { signaturesModule } from "./kernel_signatures.ts";

const KERNELS = new URL("../kernels/", import.meta.url);

let binary: Uint8Array = new Uint8Array();
const { error, stderr } = await asc.main([
  "index.ts",
  ...["--baseDir", fileURLToPath(KERNELS), "--outFile", "kernels.wasm"],
  ...["-O3", "--noAssert", "--runtime", "stub", "--use", "abort=", "--enable", "simd,relaxed-simd,threads"],
  ...[
    "--importMemory",
    "--noExportMemory",
    "--sharedMemory",
    "--initialMemory",
    "1",
    "--maximumMemory",
    "65536",
  ],
], {
  writeFile: (_name: string, contents: Uint8Array | string): void => {
    if (typeof contents !== "string") binary = contents;
  },
});
if (error) {
  console.error(stderr.toString());
  Deno.exit(1);
}

const outputs = {
  // Base64, because importing text is stable in Deno and its bundler, and importing bytes is not.
  "kernels.wasm.base64": Buffer.from(binary).toString("base64").replace(/.{1,120}/g, "$&\n"),
  "kernel_signatures.ts": signaturesModule(KERNELS),
};
for (const [name, text] of Object.entries(outputs)) {
  const target = new URL(`../solver/host/${name}`, import.meta.url);
  if (!Deno.args.includes("--check")) Deno.writeTextFileSync(target, text);
  else if (Deno.readTextFileSync(target) !== text) {
    console.error(`The committed ${name} does not match kernels/. Run \`deno task kernels\`.`);
    Deno.exit(1);
  }
}
