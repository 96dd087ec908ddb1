/** Finds a GPU, and makes sure that it can do the arithmetic. */
import { Device, GpuError } from "./device.ts";
import { Gpu } from "./gpu.ts";
import { SELF_TEST_SHADER } from "./shaders.ts";

export interface Adapter {
  readonly name: string;
  /** Whether it only imitates a GPU on the CPU. */
  readonly software: boolean;
  open(): Promise<Device>;
}

async function assertExactArithmetic(device: Device): Promise<void> {
  using gpu = new Gpu(device);
  // Both have 24 bits in use, and their sum and product are exact in f64.
  const a = Math.fround(4 / 3);
  const b = Math.fround(1e-6 / 7);
  const numbers = gpu.upload(Float32Array.of(a, b, 0, 0));
  const bindings = { 1: numbers };
  gpu.submit(
    [gpu.step({ shader: SELF_TEST_SHADER, entry: "selfTest", bindings, invocations: 1, bytes: 0 })],
    1,
  );
  const [sum, sumLow, product, productLow] = new Float32Array(
    await gpu.read(gpu.mailbox(numbers.size), [numbers]),
  );
  if (sum + sumLow !== a + b || product + productLow !== a * b) {
    throw new GpuError(
      "The GPU's shader compiler breaks the extended-precision arithmetic that the solver needs",
    );
  }
}

/** The best adapter there is. `mostBytes` lowers its limits on the size of a buffer and a texture. */
export async function findAdapter(mostBytes?: number): Promise<Adapter> {
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" }).catch(() =>
    null
  );
  if (!adapter) throw new GpuError("No GPU was found");
  const { description, vendor, isFallbackAdapter } = adapter.info;
  const name = description || vendor;
  return {
    name,
    software: isFallbackAdapter || /llvmpipe|swiftshader|basic render/i.test(name),
    async open(): Promise<Device> {
      const { maxStorageBufferBindingSize, maxBufferSize, maxTextureDimension2D } = adapter.limits;
      const handle = await adapter.requestDevice({
        requiredLimits: { maxStorageBufferBindingSize, maxBufferSize, maxTextureDimension2D },
      }).catch((error: Error) => {
        throw new GpuError(`The GPU could not be opened: ${error.message}`);
      });
      using resources = new DisposableStack();
      const device = resources.use(new Device(handle, name, mostBytes));
      await device.guarded(() => assertExactArithmetic(device));
      resources.move();
      return device;
    },
  };
}
