/** Splits a DXF file, text or binary, into records: a group with code 0, and the groups that follow it. */
import { InputError } from "../../../solver/errors.ts";
import type { Point } from "../../../solver/geometry/curve.ts";
import { decodeText } from "../../text.ts";
import { checkElements, checkSegments } from "../reader/limits.ts";

const BINARY_SENTINEL = "AutoCAD Binary DXF\r\n\x1a\0";
const EXPORT_AGAIN = "Export the drawing as DXF again.";

/** Windows code pages whose names are not "windows-" and their number. */
const CODE_PAGES = new Map([["932", "shift_jis"], ["936", "gbk"], ["949", "euc-kr"], ["950", "big5"]]);

export class DxfRecord {
  readonly codes: number[] = [];
  readonly values: string[] = [];

  /** `place` is "on line 12", or "at byte 340" in a binary file. */
  constructor(readonly type: string, readonly place: string) {}

  get label(): string {
    return `${this.type} ${this.place}`;
  }

  fault(cause: string): InputError {
    return new InputError(`${this.label} ${cause}. Redraw it, or export the drawing again.`);
  }

  text(code: number): string | undefined {
    return this.values[this.codes.indexOf(code)]?.replace(
      /\\U\+([0-9a-f]{4})/gi,
      (_, hex: string) => String.fromCharCode(parseInt(hex, 16)),
    );
  }

  numberAt(index: number): number {
    const text = this.values[index];
    // Some exporters follow the system's decimal comma.
    const value = text === "" ? NaN : Number(text.includes(",") ? text.replace(",", ".") : text);
    if (Number.isFinite(value)) return value;
    throw this.fault(
      `has ${JSON.stringify(text.slice(0, 40))} in group ${this.codes[index]}, where a number belongs`,
    );
  }

  /** The group's value. Without a `fallback`, the group must be there. */
  number(code: number, fallback?: number): number {
    const index = this.codes.indexOf(code);
    if (index >= 0) return this.numberAt(index);
    if (fallback === undefined) throw this.fault(`lacks group ${code}`);
    return fallback;
  }

  numbers(code: number): number[] {
    return this.codes.flatMap((found, index) => found === code ? this.numberAt(index) : []);
  }

  point(code: number): Point {
    return [this.number(code), this.number(code + 10)];
  }

  points(code: number): Point[] {
    const x = this.numbers(code);
    const y = this.numbers(code + 10);
    if (x.length !== y.length) throw this.fault(`has ${x.length} x but ${y.length} y coordinates`);
    return x.map((value, i) => [value, y[i]]);
  }
}

type Sink = (code: number, value: string, position: number) => boolean;

function legacyEncoding(bytes: Uint8Array): string | undefined {
  const head = new TextDecoder("latin1").decode(bytes.subarray(0, 4096));
  const page = /\$DWGCODEPAGE.{1,12}?ANSI_(\d+)/is.exec(head)?.[1];
  return page && (CODE_PAGES.get(page) ?? `windows-${page}`);
}

function scanText(bytes: Uint8Array, sink: Sink): void {
  const text = decodeText(bytes, legacyEncoding(bytes));
  let records = 0;
  let curves = 0;
  let at = Math.max(0, text.search(/\S/));
  let line = text.slice(0, at).split("\n").length;
  // A quick count refuses what would take seconds to read.
  for (const [, curve] of text.matchAll(/\n *0\n(?:(LINE|ARC|CIRCLE|VERTEX)\n|[A-Z])/g)) {
    checkElements(++records, "the file");
    if (curve) checkSegments(++curves, "the file");
  }
  const nextLine = (): string => {
    const end = text.indexOf("\n", at);
    const found = text.slice(at, end < 0 ? text.length : end);
    at += found.length + 1;
    return found.trim();
  };
  for (; at < text.length; line += 2) {
    const code = nextLine();
    if (/^-?\d{1,4}$/.test(code)) {
      if (!sink(Number(code), nextLine(), line + 1)) return;
    } else if (code !== "" || /\S/.test(text.slice(at))) {
      throw new InputError(
        `line ${line} holds ${
          JSON.stringify(code.slice(0, 40))
        }, where a DXF group code belongs. ${EXPORT_AGAIN}`,
      );
    } else return;
  }
}

type ValueType = "text" | "chunk" | "f64" | "i8" | "i16" | "i32" | "i64";

/** The first code of each range in the DXF reference's table of group value types. */
// deno-fmt-ignore
const VALUE_TYPES: readonly (readonly [number, ValueType])[] = [
  [0, "text"], [10, "f64"], [60, "i16"], [90, "i32"], [100, "text"], [110, "f64"], [160, "i64"], [170, "i16"],
  [210, "f64"], [270, "i16"], [290, "i8"], [300, "text"], [310, "chunk"], [320, "text"], [370, "i16"],
  [390, "text"], [400, "i16"], [410, "text"], [420, "i32"], [430, "text"], [440, "i32"], [460, "f64"],
  [470, "text"], [1004, "chunk"], [1005, "text"], [1010, "f64"], [1060, "i16"], [1071, "i32"],
];

function scanBinary(bytes: Uint8Array, sink: Sink): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const encoding = legacyEncoding(bytes);
  let at = BINARY_SENTINEL.length;
  const take = (size: number): number => {
    if (size < 1 || at + size > bytes.length) {
      throw new InputError(`the file breaks off at byte ${at}. ${EXPORT_AGAIN}`);
    }
    return (at += size) - size;
  };
  const read: Record<ValueType, () => string | number | bigint> = {
    text: () => {
      const raw = bytes.subarray(take(bytes.indexOf(0, at) + 1 - at), at - 1);
      return raw.length < 256 && raw.every((byte) => byte < 128)
        ? String.fromCharCode(...raw)
        : decodeText(raw, encoding);
    },
    chunk: () => take(1 + (bytes[at] ?? 0)),
    f64: () => view.getFloat64(take(8), true),
    i8: () => view.getUint8(take(1)),
    i16: () => view.getInt16(take(2), true),
    i32: () => view.getInt32(take(4), true),
    i64: () => view.getBigInt64(take(8), true),
  };
  // Up to R12 a code is one byte, with 255 before a longer one. The file's first code is 0.
  const wide = bytes[at + 1] === 0;
  while (at < bytes.length) {
    const position = at;
    const short = wide ? 255 : view.getUint8(take(1));
    const code = short === 255 ? view.getUint16(take(2), true) : short;
    if (!sink(code, String(read[VALUE_TYPES.findLast(([first]) => first <= code)![1]]()), position)) return;
  }
}

/** The records of each section, by the section's name. */
export function readSections(bytes: Uint8Array): Map<string, DxfRecord[]> {
  const binary = String.fromCharCode(...bytes.subarray(0, BINARY_SENTINEL.length)) === BINARY_SENTINEL;
  const sections = new Map<string, DxfRecord[]>();
  let section: DxfRecord[] | undefined;
  let record: DxfRecord | undefined;
  let count = 0;
  let vertices = 0;
  (binary ? scanBinary : scanText)(bytes, (code, value, position) => {
    if (code === 0) {
      checkElements(++count, "the file");
      record = new DxfRecord(value.toUpperCase(), `${binary ? "at byte" : "on line"} ${position}`);
      if (record.type === "ENDSEC") section = undefined;
      else section?.push(record);
      return record.type !== "EOF";
    }
    if (record?.type === "SECTION" && code === 2 && !section) {
      section = sections.get(value.toUpperCase()) ?? [];
      sections.set(value.toUpperCase(), section);
      // The header has no records of its own: its groups belong to this one.
      if (value.toUpperCase() === "HEADER") section.push(record);
    } else if (code === 101) record = undefined; // An embedded object follows, with groups of its own.
    else if (record) {
      if (code === 10 && record.type === "LWPOLYLINE") checkSegments(vertices++, record.label);
      record.codes.push(code);
      record.values.push(value);
    }
    return true;
  });
  if (section && record?.type !== "EOF") {
    throw new InputError(
      `the file breaks off within a section${record ? `, after ${record.label}` : ""}. ${EXPORT_AGAIN}`,
    );
  }
  if (!sections.has("ENTITIES")) throw new InputError(`the file has no ENTITIES section. ${EXPORT_AGAIN}`);
  return sections;
}
