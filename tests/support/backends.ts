import { hasGpu } from "./environment.ts";

export const gpuPresent = await hasGpu();

/** The same test on the CPU and on the GPU. `fn` gets the backend's name. */
export function onBothBackends(name, fn, { ignore = false } = {}) {
  for (const backend of ["cpu", "gpu"]) {
    Deno.test({
      name: `${name} (${backend})`,
      ignore: ignore || backend === "gpu" && !gpuPresent,
      fn: () => fn(backend),
    });
  }
}

/** The same test by multigrid on either backend, and directly. `fn` gets the options that choose it. */
export function withEveryMethod(name, fn) {
  for (const [backend, solver] of [["cpu", "multigrid"], ["gpu", "multigrid"], ["cpu", "direct"]]) {
    Deno.test(
      `${name} (${solver}, ${backend})`,
      { ignore: backend === "gpu" && !gpuPresent },
      () => fn({ backend, solver }),
    );
  }
}
