import assert from "node:assert/strict";
import { openGeometry } from "../../../study/geometry.ts";
import { ModelStudy } from "../../../study/model_study.ts";
import { readJson } from "../../../io/model/json.ts";
import { modelSource } from "../../../io/model/source.ts";
import { GpuError } from "../../../solver/backend/webgpu/device.ts";
import { findAdapter } from "../../../solver/backend/webgpu/open.ts";
import { RunError } from "../../../solver/errors.ts";
import { assertNear, recordingLog } from "../../support/assertions.ts";
import { gpuPresent } from "../../support/backends.ts";
import { ROOT } from "../../support/environment.ts";

const ignore = !gpuPresent;

async function plate(backend, adapter, more = {}) {
  const log = recordingLog();
  const options = {
    backend,
    findAdapter: adapter,
    mesher: "builtin",
    subdivide: true,
    size: 2,
    tolerance: 1e-8,
    log,
    ...more,
  };
  using study = await ModelStudy.open(
    modelSource(readJson(`${ROOT}bench/plate/input.json`)),
    openGeometry([`${ROOT}bench/plate/geom.svg`]),
    options,
  );
  const { result } = await study.run(new Map());
  return { ...result, ...result.frames[0], notices: log.notices.join("\n") };
}

/** The machine's adapter, passed off as hardware. `tamper` gets each GPU that is opened. */
const hardware = (bindingBytes, tamper = () => {}) => async () => {
  const adapter = await findAdapter(bindingBytes);
  return { ...adapter, software: false, open: () => adapter.open().then((gpu) => (tamper(gpu), gpu)) };
};

function loseAfterOneBatch(gpu) {
  const submit = gpu.submit.bind(gpu);
  let batches = 0;
  gpu.submit = (...args) => (++batches === 2 && gpu.device.destroy(), submit(...args));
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

Deno.test("a matrix is split across bindings", { ignore }, async () => {
  const whole = await plate("gpu", hardware());
  const split = await plate("gpu", hardware(2 ** 17));
  assert(split.solver.gpu.dispatches > whole.solver.gpu.dispatches);
  assert.deepEqual(split.values, whole.values);
});

Deno.test("a GPU that is too small gives way to the CPU", { ignore }, async () => {
  const result = await plate("auto", hardware(2 ** 14));
  assert.match(result.notices, /too small for this model.*Solving on the CPU/);
  assertSameAnswer(result);
});

Deno.test(
  "a GPU that is lost in mid-solve gives way to the CPU, or ends in a clear error",
  { ignore },
  async () => {
    const result = await plate("auto", hardware(undefined, loseAfterOneBatch));
    assert.match(result.notices, /The GPU (was lost|failed).*Solving on the CPU/s);
    assert.equal(result.solver.backend, "cpu");
    assertSameAnswer(result);
    await assert.rejects(
      plate("gpu", hardware(undefined, loseAfterOneBatch)),
      (error) => error instanceof RunError && /The GPU/.test(error.message),
    );
  },
);

Deno.test("a shader that does not compile is not silent", { ignore }, async () => {
  const result = await plate(
    "auto",
    hardware(undefined, (gpu) => {
      const step = gpu.step.bind(gpu);
      gpu.step = (dispatch) => step({ ...dispatch, shader: dispatch.shader.replace("fn advance", "fn fn") });
    }),
  );
  assert.match(result.notices, /The GPU failed/);
  assertSameAnswer(result);
});

Deno.test("the host's check catches a GPU that computes a wrong product", { ignore }, async () => {
  const result = await plate(
    "auto",
    hardware(undefined, (gpu) => {
      const step = gpu.step.bind(gpu);
      gpu.step = (dispatch) =>
        step({ ...dispatch, shader: dispatch.shader.replace("] = sum.high;", "] = 1.01 * sum.high;") });
    }),
  );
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
