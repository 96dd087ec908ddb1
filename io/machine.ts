/** What the machine has, as far as Deno's permissions let us ask. */

/** Its memory in bytes, or Infinity where Deno may not ask. */
export function machineMemory(): number {
  const { state } = Deno.permissions.querySync({ name: "sys", kind: "systemMemoryInfo" });
  return state === "granted" ? Deno.systemMemoryInfo().total : Infinity;
}

/** Without XDG_RUNTIME_DIR, Mesa's driver on Linux prints an error that has nothing to do with us. */
export function quietenGpuDriver(): void {
  const variable = "XDG_RUNTIME_DIR";
  const { state } = Deno.permissions.querySync({ name: "env", variable });
  if (Deno.build.os === "linux" && state === "granted" && !Deno.env.has(variable)) {
    Deno.env.set(variable, "/nonexistent");
  }
}
