/** SVG's lengths, number lists, transforms and viewports. Each throws an InputError for what it cannot read. */
import { InputError } from "../../../solver/errors.ts";
import {
  type Affine,
  compose,
  radians,
  rotation,
  scaling,
  translation,
} from "../../../solver/geometry/affine.ts";
import type { Style } from "./style.ts";

/** The width and height that percentages refer to. NaN where the file gives none. */
export type Viewport = readonly [number, number];
export type ViewBox = readonly [number, number, number, number];

export const NUMBER = /[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/g;
const QUANTITY = new RegExp(`(${NUMBER.source})([a-zA-Z%]*)`, "g");
const LENGTH = new RegExp(`^(${NUMBER.source})\\s*([a-zA-Z%]*)$`);

/** User units in each unit of CSS. */
const PIXELS = new Map(
  Object.entries({ "": 1, px: 1, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, q: 96 / 101.6, pt: 96 / 72, pc: 16 }),
);
const DEGREES = new Map(Object.entries({ "": 1, deg: 1, rad: 180 / Math.PI, grad: 0.9, turn: 360 }));

function unreadable(name: string, text: string, expected: string): InputError {
  const shown = text.length > 60 ? `${text.slice(0, 60)}…` : text;
  return new InputError(`${name}=${JSON.stringify(shown)} is not ${expected}`);
}

/** The length that `text` gives, with percentages of `whole`; NaN if it gives none. */
export function parseLength(text: string, whole: number): number {
  const [, number, unit] = LENGTH.exec(text) ?? [];
  return Number(number) * (unit === "%" ? whole / 100 : PIXELS.get(unit?.toLowerCase()) ?? NaN);
}

/** A coordinate or size of an element in user units, or undefined if it is not given. */
export function lengthOf(style: Style, name: string, [width, height]: Viewport): number | undefined {
  const text = style(name);
  if (!text || text === "auto") return undefined;
  const whole = name === "r" ? Math.hypot(width, height) / Math.SQRT2 : /x|width/.test(name) ? width : height;
  const length = parseLength(text, whole);
  if (Number.isFinite(length)) return length;
  throw unreadable(
    name,
    text,
    text.endsWith("%")
      ? "a share of any known size: the <svg> needs a viewBox"
      : "a number in px, mm, cm, in, pt or pc",
  );
}

export function numberList(name: string, text: string): number[] {
  if (/[^\s,]/.test(text.replace(NUMBER, ""))) throw unreadable(name, text, "a list of numbers");
  return text.match(NUMBER)?.map(Number) ?? [];
}

function transformStep(name: string, text: string): Affine | undefined {
  if (/[^\s,]/.test(text.replace(QUANTITY, ""))) return undefined;
  const values = [...text.matchAll(QUANTITY)].map(([, number, unit], i) => {
    const isAngle = name.startsWith("skew") || (name === "rotate" && i === 0);
    return Number(number) * ((isAngle ? DEGREES : PIXELS).get(unit.toLowerCase()) ?? NaN);
  });
  if (!values.every(Number.isFinite)) return undefined;
  const [a, b, c, d, e, f] = values;
  switch (`${name}/${values.length}`) {
    case "matrix/6":
      return [a, b, c, d, e, f];
    case "translate/1":
    case "translateX/1":
    case "translate/2":
      return translation(a, b ?? 0);
    case "translateY/1":
      return translation(0, a);
    case "scale/1":
    case "scale/2":
      return scaling(a, b ?? a);
    case "scaleX/1":
      return scaling(a, 1);
    case "scaleY/1":
      return scaling(1, a);
    case "rotate/1":
      return rotation(a);
    case "rotate/3":
      return compose(translation(b, c), rotation(a), translation(-b, -c));
    case "skewX/1":
      return [1, 0, Math.tan(radians(a)), 1, 0, 0];
    case "skewY/1":
      return [1, Math.tan(radians(a)), 0, 1, 0, 0];
  }
  return undefined;
}

const SIDES = new Map(Object.entries({ left: "0", top: "0", center: "50%", right: "100%", bottom: "100%" }));

function transformOrigin(style: Style, viewport: Viewport): number[] {
  const text = style("transform-origin") ?? "0 0";
  const [first, second = "center"] = text.split(/\s+/);
  const words = /top|bottom/.test(first) || /left|right/.test(second) ? [second, first] : [first, second];
  const origin = words.map((word, axis) => parseLength(SIDES.get(word) ?? word, viewport[axis]));
  if (!origin.every(Number.isFinite)) throw unreadable("transform-origin", text, "a point");
  return origin;
}

/** An element's own transform, or undefined if it has none. */
export function transformOf(style: Style, viewport: Viewport): Affine | undefined {
  const text = style("transform");
  if (!text || text === "none") return undefined;
  const steps = text.split(")");
  const rest = steps.pop()!;
  const maps = steps.map((step) => {
    const [, name, values] = /^[\s,]*(\w+)\s*\(([^(]*)$/.exec(step) ?? [];
    const map = name === undefined ? undefined : transformStep(name, values);
    if (!map) throw unreadable("transform", text, "a list of plane transforms");
    return map;
  });
  if (/[^\s,]/.test(rest)) throw unreadable("transform", text, "a list of plane transforms");
  const box = style("transform-box") ?? "view-box";
  if (box !== "view-box") {
    throw unreadable("transform-box", box, "supported: apply the transform to the shape");
  }
  const [x, y] = transformOrigin(style, viewport);
  return compose(translation(x, y), maps.reduce((a, b) => compose(a, b)), translation(-x, -y));
}

export function viewBoxOf(style: Style): ViewBox | undefined {
  const text = style("viewBox");
  if (!text) return undefined;
  const [x, y, width, height, extra] = numberList("viewBox", text);
  if (!(width >= 0 && height >= 0) || extra !== undefined) {
    throw unreadable("viewBox", text, "x, y, width and height");
  }
  return width > 0 && height > 0 ? [x, y, width, height] : undefined;
}

/** The map that fits a viewBox into a viewport, as `preserveAspectRatio` asks. */
export function fitViewBox([x, y, width, height]: ViewBox, viewport: Viewport, aspect = ""): Affine {
  let scaleX = viewport[0] / width;
  let scaleY = viewport[1] / height;
  if (!aspect.includes("none")) {
    scaleX = scaleY = (aspect.includes("slice") ? Math.max : Math.min)(scaleX, scaleY);
  }
  const share = (axis: string): number =>
    aspect.includes(`${axis}Min`) ? 0 : aspect.includes(`${axis}Max`) ? 1 : 0.5;
  const left = share("x") * (viewport[0] - width * scaleX);
  const top = share("Y") * (viewport[1] - height * scaleY);
  return [scaleX, 0, 0, scaleY, left - x * scaleX, top - y * scaleY];
}
