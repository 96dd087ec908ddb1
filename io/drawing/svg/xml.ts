/** Parses an SVG file into a plain tree of its SVG elements. */
import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { InputError } from "../../../solver/errors.ts";
import { MEBIBYTE } from "../../input_file.ts";
import { decodeText } from "../../text.ts";
import {
  checkElements,
  checkSegments,
  MAX_ENTITY_TEXT,
  MAX_NESTING,
  nestingError,
} from "../reader/limits.ts";

export interface SvgElement {
  /** Without its namespace prefix. */
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly SvgElement[];
  readonly parent?: SvgElement;
  /** "line 4", and the column too if it is not the first element there. */
  readonly place: string;
}

export interface SvgDocument {
  readonly root: SvgElement;
  readonly byId: ReadonlyMap<string, SvgElement>;
  /** The text of all style sheets. */
  readonly css: string;
}

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

export function labelOf({ tag, attributes: { id }, place }: SvgElement): string {
  return `<${tag}${id ? ` id=${JSON.stringify(id.slice(0, 60))}` : ""}> on ${place}`;
}

function decodeXml(bytes: Uint8Array): string {
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(
    new TextDecoder().decode(bytes.subarray(0, 200)),
  );
  // Bytes that are not UTF-8 or UTF-16, whatever they claim, were saved again in the system's code page.
  return decodeText(bytes, declared && !/^utf/i.test(declared[1]) ? declared[1] : undefined);
}

/** Replaces the entities that the DOCTYPE declares, as Illustrator's does. External ones are never fetched. */
function expandEntities(text: string): string {
  const values = new Map<string, string>();
  let end = 0;
  let added = 0;
  const doctype = text.slice(0, Math.max(0, text.search(/<([\w.-]+:)?svg[\s>/]/)));
  for (const match of doctype.matchAll(/<!ENTITY\s+([\w.:-]+)\s+(?:"([^"]*)"|'([^']*)')\s*>/g)) {
    // On one line, so that line numbers hold.
    const value = (match[2] ?? match[3]).replaceAll("\n", " ");
    const safe = value.includes("<") ? value : value.replaceAll('"', "&quot;").replaceAll("'", "&apos;");
    if (!values.has(match[1])) values.set(match[1], safe);
    end = match.index + match[0].length;
  }
  const expanded = new Map<string, string>();
  const expand = (source: string, depth: number): string =>
    source.replace(/&([\w.:-]+);/g, (reference, name: string) => {
      if (!values.has(name)) return reference;
      if (depth === MAX_NESTING) throw nestingError(`the entity ${reference}`);
      const value = expanded.get(name) ?? expand(values.get(name)!, depth + 1);
      expanded.set(name, value);
      if ((added += value.length) <= MAX_ENTITY_TEXT) return value;
      throw new InputError(
        `the entity ${reference} takes entity text over the limit of ${
          MAX_ENTITY_TEXT / MEBIBYTE
        } MiB. Export the ` +
          "drawing without entities.",
      );
    });
  return values.size ? text.slice(0, end) + expand(text.slice(end), 0) : text;
}

function parse(text: string): XmlElement {
  if (!/\S/.test(text)) throw new InputError("the file is empty. Save or export it again.");
  let tags = 0;
  let shapes = 0;
  for (const _ of text.matchAll(/<[^/]/g)) checkElements(++tags, "the file");
  for (const _ of text.matchAll(/<(path|line|poly|rect|circle|ellipse)/g)) {
    checkSegments(++shapes, "the file");
  }
  // Editors leave blank lines before the declaration, which XML forbids there.
  const source = text.replace(/^\s+<\?xml\s[^>]*>/, (head) => head.replace(/\S/g, " ")).replace(
    /[\0\cZ]+(?=\s*$)/,
    "",
  );
  try {
    return parseXml(source, {
      includeOffsets: true,
      resolveUndefinedEntity: (name) => name === "&nbsp;" ? " " : undefined,
    }).root!;
  } catch (error) {
    // The parser recurses, and runs out of stack far beyond our own limit.
    if (error instanceof RangeError) throw nestingError("an element");
    if (!(error instanceof XmlError)) throw error;
    const cause = error.message.split(" (line ")[0].slice(0, 120);
    throw new InputError(
      `line ${error.line}, column ${error.column}: this is not well-formed XML (${cause}). Mend it there, or export ` +
        "the drawing again.",
    );
  }
}

export function parseSvg(bytes: Uint8Array): SvgDocument {
  const text = expandEntities(decodeXml(bytes));
  const top = parse(text);
  const byId = new Map<string, SvgElement>();
  let css = "";
  let line = 1;
  let lastLine = 0;
  let lineStart = 0;
  let lineEnd = text.indexOf("\n");

  const convert = (
    node: XmlElement,
    parent: SvgElement | undefined,
    depth: number,
  ): SvgElement | undefined => {
    const colon = node.name.indexOf(":");
    const tag = node.name.slice(colon + 1);
    const declaration = colon < 0 ? "xmlns" : `xmlns:${node.name.slice(0, colon)}`;
    let namespace = node.attributes[declaration] as string | undefined;
    for (let above = parent; above && namespace === undefined; above = above.parent) {
      namespace = above.attributes[declaration];
    }
    if (namespace ? namespace !== SVG_NAMESPACE : colon >= 0 && declaration !== "xmlns:svg") return undefined;

    for (; lineEnd >= 0 && lineEnd < node.start; line++) {
      lineStart = lineEnd + 1;
      lineEnd = text.indexOf("\n", lineStart);
    }
    const place = line === lastLine ? `line ${line}, column ${node.start - lineStart + 1}` : `line ${line}`;
    lastLine = line;
    const children: SvgElement[] = [];
    const element = { tag, attributes: node.attributes, children, parent, place };
    if (depth > MAX_NESTING) throw nestingError(labelOf(element));
    if (node.attributes.id && !byId.has(node.attributes.id)) byId.set(node.attributes.id, element);
    if (tag === "style") css += `${node.text}\n`;
    for (const child of node.children) {
      const converted = child instanceof XmlElement && convert(child, element, depth + 1);
      if (converted) children.push(converted);
    }
    return element;
  };

  const root = convert(top, undefined, 0);
  if (root?.tag === "svg") return { root, byId, css };
  throw new InputError(
    `the root element is <${top.name}>, not the <svg> of ${SVG_NAMESPACE}. Export the drawing as SVG.`,
  );
}
