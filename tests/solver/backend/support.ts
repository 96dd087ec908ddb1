import { findAdapter } from "../../../solver/backend/webgpu/open.ts";

/** Each iteration gains a second, so `auto` takes this GPU for a model of any size. */
export const FREE_GPU = { opening: 0, speedUp: Infinity, eachIteration: -1, eachLoad: 0 };

/** The machine's adapter, passed off as hardware. `tamper` gets each device that is opened. */
export function hardware({ mostBytes, tamper = () => {} } = {}) {
  return async () => {
    const adapter = await findAdapter(mostBytes);
    const open = () => adapter.open().then((device) => (tamper(device), device));
    return { ...adapter, software: false, open };
  };
}

/** Calls `hook` with the result and the arguments of each call of a method. */
export function spyOn(object, method, hook) {
  const original = object[method].bind(object);
  object[method] = (...args) => {
    const result = original(...args);
    hook(result, ...args);
    return result;
  };
}
