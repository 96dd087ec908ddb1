/** The SVG that every picture is written in: text, colours and short paths. Lengths are in pixels. */
import type { Point } from "../../solver/geometry/curve.ts";
import type { Rgb } from "./colour_map.ts";

export const INK = "#1f2328";
export const MUTED = "#59636e";
export const FAINT = "#e6e9ed";
export const FONT_SIZE = 12;

/** Colours that tell things apart, each dark enough to be read as text on white. */
const CATEGORIES = [
  "#1864ab",
  "#d9480f",
  "#2b8a3e",
  "#9c36b5",
  "#0b8a9a",
  "#c2255c",
  "#8a6d00",
  "#5f3dc4",
  "#7a4a2b",
  "#495057",
];
export const CATEGORY_COUNT = CATEGORIES.length;

export function categoryColour(index: number): string {
  return CATEGORIES[index % CATEGORY_COUNT];
}

export function toHex(colour: Rgb): string {
  return `#${colour.map((part) => Math.round(part).toString(16).padStart(2, "0")).join("")}`;
}

/** A colour written `#rrggbb`, mixed with a fraction `white` of white. */
export function fromHex(hex: string, white = 0): Rgb {
  const part = (at: number): number => (1 - white) * parseInt(hex.slice(at, at + 2), 16) + 255 * white;
  return [part(1), part(3), part(5)];
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Characters outside the `Char` production of XML 1.0, lone surrogates among them. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export function escapeText(content: string): string {
  return content.replace(FORBIDDEN, "").replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A length to a tenth of a pixel. */
export function px(length: number): number {
  return Math.round(10 * length) / 10;
}

/** The advance of a character in ems: a little over that of Helvetica and Arial, by classes. */
function advance(character: string): number {
  if (/[ijlft.,:;'!|/ I]/.test(character)) return 0.29;
  if (/[r()[\]-]/.test(character)) return 0.35;
  if (/[mwMW%@]/.test(character)) return 0.9;
  if (/[A-Z&]/.test(character)) return 0.72;
  return character < "\u0100" ? 0.57 : character < "\u1100" ? 0.7 : 1.05;
}

export function textWidth(content: string, size = FONT_SIZE): number {
  let ems = 0;
  for (const character of content) ems += advance(character);
  return ems * size;
}

/** `content`, cut short with an ellipsis if it is wider than `width`. */
export function shorten(content: string, width: number, size = FONT_SIZE): string {
  let room = width / size;
  let fitting = "";
  for (const character of content) {
    room -= advance(character);
    if (room < -1e-9) return `${fitting}…`;
    if (room >= 1) fitting += character;
  }
  return content;
}

export interface TextStyle {
  readonly size?: number;
  readonly anchor?: "middle" | "end";
  readonly colour?: string;
  readonly bold?: boolean;
  /** Reads from the bottom upwards. */
  readonly upright?: boolean;
}

/** One line of text, whose middle is at the height `y`. */
export function text(x: number, y: number, content: string, style: TextStyle = {}): string {
  // Not every renderer knows `dominant-baseline`; the middle of a digit is 0.35 em above the baseline.
  const baseline = y + 0.35 * (style.size ?? FONT_SIZE);
  const attributes = [
    `x="${px(x)}" y="${px(baseline)}"`,
    style.size && `font-size="${style.size}"`,
    style.anchor && `text-anchor="${style.anchor}"`,
    style.colour && `fill="${style.colour}"`,
    style.bold && `font-weight="bold"`,
    style.upright && `transform="rotate(-90 ${px(x)} ${px(y)})"`,
  ];
  return content && `<text ${attributes.filter(Boolean).join(" ")}>${escapeText(content)}</text>`;
}

export interface Pen {
  readonly colour: string;
  readonly width?: number;
  readonly opacity?: number;
  readonly dashes?: string;
  readonly fill?: string;
}

export function path(data: string, { colour, width = 1, opacity, dashes, fill = "none" }: Pen): string {
  const extras = (opacity ? ` opacity="${opacity}"` : "") + (dashes ? ` stroke-dasharray="${dashes}"` : "");
  return data && `<path d="${data}" fill="${fill}" stroke="${colour}" stroke-width="${width}"${extras}/>`;
}

/** A path with a white rim, which shows on any background. */
export function haloPath(data: string, stroke: Pen): string {
  return path(data, { colour: "#fff", width: (stroke.width ?? 1) + 1.6, opacity: 0.85 }) + path(data, stroke);
}

/** Path data through the points, in steps from one to the next, which are shorter to write. */
export function polyline(points: readonly Point[]): string {
  const steps = points.slice(1).map(([x, y], i) =>
    `${px(px(x) - px(points[i][0]))} ${px(px(y) - px(points[i][1]))}`
  );
  const rest = steps.length ? `l${steps.join(" ").replaceAll(" -", "-")}` : "";
  return `M${px(points[0][0])} ${px(points[0][1])}${rest}`;
}

/** Path data for a circle. */
export function circle([x, y]: Point, radius: number): string {
  const half = `a${px(radius)} ${px(radius)} 0 1 0 `;
  return `M${px(x - radius)} ${px(y)}${half}${2 * px(radius)} 0${half}${-2 * px(radius)} 0z`;
}

/** Path data for a rectangle. */
export function rectangle(x: number, y: number, width: number, height: number): string {
  return `M${px(x)} ${px(y)}h${px(width)}v${px(height)}h${-px(width)}z`;
}

export function translate(x: number, y: number, body: string): string {
  return `<g transform="translate(${px(x)} ${px(y)})">${body}</g>`;
}

/** Names a part of the picture, for those who restyle it in an editor. */
export function layer(name: string, body: string): string {
  return body && `\n<g class="${name}">${body}</g>`;
}
