/** Asks Linux for pages of 2 MiB. They are far quicker to touch for the first time, and to stream a matrix from. */
import { HEAP_BYTES } from "../solver/host/heap.ts";

const MADV_HUGEPAGE = 14;
const MADVISE = { madvise: { parameters: ["usize", "usize", "i32"], result: "i32" } } as const;

/** For all that a workspace's memory can grow to. This is only advice: it changes no result, and may come to nothing. */
export function adviseHugePages(memory: WebAssembly.Memory): void {
  if (Deno.build.os !== "linux" || Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return;
  try {
    const library = Deno.dlopen("libc.so.6", MADVISE);
    const address = Deno.UnsafePointer.value(Deno.UnsafePointer.of(new Uint8Array(memory.buffer)));
    library.symbols.madvise(address, BigInt(HEAP_BYTES), MADV_HUGEPAGE);
    library.close();
  } catch {
    // The system's C library is not GNU's.
  }
}
