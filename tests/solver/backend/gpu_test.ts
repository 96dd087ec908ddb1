import assert from "node:assert/strict";
import { openGeometry } from "../../../study/geometry.ts";
import { ModelStudy } from "../../../study/model_study.ts";
import { readJson } from "../../../io/model/json.ts";
import { modelSource } from "../../../io/model/source.ts";
import { GpuError } from "../../../solver/backend/webgpu/device.ts";
import { RunError } from "../../../solver/errors.ts";
import { assertNear, recordingLog } from "../../support/assertions.ts";
import { gpuPresent } from "../../support/backends.ts";
import { ROOT } from "../../support/environment.ts";
import { FREE_GPU, hardware, spyOn } from "./support.ts";

const ignore = !gpuPresent;

function plateStudy(backend, findAdapter, more = {}) {
  const options = { mesher: "builtin", subdivide: true, size: 2, tolerance: 1e-8, log: recordingLog() };
  return ModelStudy.open(
    modelSource(readJson(`${ROOT}bench/plate/input.json`)),
    openGeometry([`${ROOT}bench/plate/geom.svg`]),
    { ...options, backend, findAdapter, gpuCosts: FREE_GPU, ...more },
  );
}

async function plate(backend, findAdapter, more = {}) {
  using study = await plateStudy(backend, findAdapter, more);
  const { result } = await study.run(new Map());
  return { ...result, ...result.frames[0], notices: study.options.log.notices.join("\n") };
}

const tampered = (tamper) => hardware({ tamper });

function loseAfterOneBatch({ handle }) {
  let iterations = 0;
  spyOn(handle, "createCommandEncoder", () => ++iterations === 12 && handle.destroy());
}

function rewriting(text, replacement) {
  return tampered((device) => {
    const pipeline = device.pipeline.bind(device);
    device.pipeline = (code, entry) => pipeline(code.replace(text, replacement), entry);
  });
}

const onCpu = await plate("cpu");

function assertSameAnswer({ values }) {
  values.forEach((value, i) => assertNear(value, onCpu.values[i], 1e-6, 0.1));
}

Deno.test("without a GPU, auto takes the CPU with a notice, and gpu fails", async () => {
  const none = () => Promise.reject(new GpuError("No GPU was found"));
  const result = await plate("auto", none);
  assert.deepEqual([result.solver.backend, result.notices], ["cpu", "No GPU was found. Solving on the CPU."]);
  await assert.rejects(
    plate("gpu", none),
    (error) => error instanceof RunError && /No GPU.*--backend cpu/.test(error.message),
  );
});

Deno.test("auto passes over a software GPU", async () => {
  const result = await plate("auto", () => Promise.resolve({ name: "pretend", software: true }));
  assert.match(result.notices, /pretend, is a software one/);
});

Deno.test("auto takes a hardware GPU, which needs as many iterations as the CPU", { ignore }, async () => {
  const result = await plate("auto", hardware());
  assert.equal(result.solver.backend, "gpu");
  assert(Math.abs(result.solver.iterations - onCpu.solver.iterations) <= 1);
  assertSameAnswer(result);
});

Deno.test("a matrix that is cut into pieces gives the same bits", { ignore }, async () => {
  const whole = await plate("gpu", hardware());
  const split = await plate("gpu", hardware({ mostBytes: 2 ** 17 }));
  assert(split.solver.gpu.dispatches > whole.solver.gpu.dispatches);
  assert.deepEqual(split.values, whole.values);
});

Deno.test("a GPU that is too small gives way to the CPU", { ignore }, async () => {
  const result = await plate("auto", hardware({ mostBytes: 2 ** 14 }));
  assert.match(result.notices, /too small for this model.*Solving on the CPU/);
  assertSameAnswer(result);
});

Deno.test(
  "a GPU that is lost in mid-solve gives way to the CPU, or ends in a clear error",
  { ignore },
  async () => {
    const result = await plate("auto", tampered(loseAfterOneBatch));
    assert.match(result.notices, /^The GPU was lost.*Solving on the CPU/s);
    assert.equal(result.solver.backend, "cpu");
    assertSameAnswer(result);
    await assert.rejects(
      plate("gpu", tampered(loseAfterOneBatch)),
      (error) => error instanceof RunError && /^The GPU was lost/.test(error.message),
    );
  },
);

Deno.test("a device that is lost between two runs is replaced", { ignore }, async () => {
  const devices = [];
  using study = await plateStudy("gpu", tampered((device) => devices.push(device)));
  await study.run(new Map());
  devices[0].handle.destroy();
  await assert.rejects(study.run(new Map()), /The GPU was lost/);
  assertSameAnswer((await study.run(new Map())).result.frames[0]);
  assert.equal(devices.length, 2);
});

Deno.test("a full GPU is named, and not the faults that follow from it", { ignore }, async () => {
  const full = tampered(({ handle }) => {
    // Textures are made invalid, and the scope that would hear of a failed allocation tells of one.
    const createTexture = handle.createTexture.bind(handle);
    handle.createTexture = (descriptor) => createTexture({ ...descriptor, mipLevelCount: 0 });
    const filters = ["validation", "internal", "out-of-memory"];
    spyOn(handle, "pushErrorScope", (_, filter) => filters.push(filter));
    const pop = handle.popErrorScope.bind(handle);
    const outOfMemory = { message: "not enough memory left" };
    handle.popErrorScope = () => filters.pop() === "out-of-memory" ? pop().then(() => outOfMemory) : pop();
  });
  const result = await plate("auto", full);
  assert.equal(result.notices, "The GPU ran out of memory. Solving on the CPU.");
  assertSameAnswer(result);
});

Deno.test("one device serves all runs of a study, which free what they made", { ignore }, async () => {
  const alive = new Set();
  const seen = { devices: 0, pipelines: 0 };
  const watched = tampered(({ handle }) => {
    seen.devices++;
    spyOn(handle, "createComputePipeline", () => seen.pipelines++);
    for (const method of ["createBuffer", "createTexture"]) {
      spyOn(handle, method, (made) => spyOn(made, "destroy", () => alive.delete(made)));
      spyOn(handle, method, (made) => alive.add(made));
    }
  });
  using study = await plateStudy("gpu", watched);
  const pipelines = [];
  for (let run = 0; run < 2; run++) {
    const { result } = await study.run(new Map());
    assert.equal(alive.size, result.solver.gpu.buffers);
    study.release();
    assert.equal(alive.size, 0);
    pipelines.push(seen.pipelines);
  }
  assert.deepEqual([seen.devices, pipelines[1]], [1, pipelines[0]]);
});

Deno.test("a shader that does not compile is not silent", { ignore }, async () => {
  const result = await plate("auto", rewriting("fn advance", "fn fn"));
  assert.match(result.notices, /The GPU failed/);
  assertSameAnswer(result);
});

Deno.test("the host's check catches a GPU that computes a wrong product", { ignore }, async () => {
  const result = await plate("auto", rewriting("] = sum.high;", "] = 1.01 * sum.high;"));
  assert(result.solver.iterations > onCpu.solver.iterations + 5);
  assertSameAnswer(result);
});

Deno.test(
  "more iterations take no more buffers, and a read-back for every five at most",
  { ignore },
  async () => {
    const [short, long] = [
      await plate("gpu", hardware(), { tolerance: 1e-2 }),
      await plate("gpu", hardware(), { tolerance: 1e-11 }),
    ];
    assert.equal(long.solver.gpu.buffers, short.solver.gpu.buffers);
    assert(
      long.solver.gpu.readBacks - short.solver.gpu.readBacks <=
        (long.solver.iterations - short.solver.iterations) / 5,
    );
  },
);
