/** What a drawing may ask for. Anything larger is refused before the work is done. */
import { InputError } from "../../../solver/errors.ts";
import { counted } from "../../../solver/wording.ts";
import { MEBIBYTE } from "../../input_file.ts";
import { MAX_SEGMENTS } from "../part/stroke.ts";

export const MAX_DRAWING_BYTES = 32 * MEBIBYTE;
/** Groups within groups, and copies within copies. */
export const MAX_NESTING = 100;
/** SVG elements or DXF entities, with every copy counted. */
export const MAX_ELEMENTS = 300_000;
/** The characters that XML entities may add to a file. */
export const MAX_ENTITY_TEXT = 8 * MEBIBYTE;
/** The times that a CSS rule may be tried on an element. */
export const MAX_STYLE_TRIALS = 2_000_000;
/** The cells of a CSV file, empty ones included. */
export const MAX_CELLS = 2_000_000;

export function checkSegments(count: number, place: string): void {
  if (count <= MAX_SEGMENTS) return;
  throw new InputError(
    `${place} takes the drawing over the limit of ${
      counted(MAX_SEGMENTS, "segment")
    }. Simplify it, or export ` +
      "curves as curves and not as many short lines.",
  );
}

export function checkElements(count: number, place: string): void {
  if (count <= MAX_ELEMENTS) return;
  throw new InputError(
    `${place} comes to more than the limit of ${
      counted(MAX_ELEMENTS, "element")
    }, with every copy counted. ` +
      "Export the part alone.",
  );
}

export function nestingError(place: string): InputError {
  return new InputError(
    `${place} is nested deeper than the limit of ${MAX_NESTING} levels. Ungroup or explode it.`,
  );
}

export interface CopyTree<Node> {
  /** What a node holds or refers to. */
  children(node: Node): readonly Node[];
  /** How many times it draws them. */
  copies(node: Node): number;
  label(node: Node): string;
}

/** Refuses cycles, and expansions over the limits, at the cost of one visit to each node. */
export function checkExpansion<Node>(roots: readonly Node[], tree: CopyTree<Node>): void {
  const measured = new Map<Node, { count: number; height: number }>();
  const open = new Set<Node>();
  const LEAF = { count: 1, height: 0 };
  const measure = (node: Node): { count: number; height: number } => {
    const children = tree.children(node);
    const known = children.length ? measured.get(node) : LEAF;
    if (known) return known;
    if (open.has(node)) {
      throw new InputError(`${tree.label(node)} contains a copy of itself. Remove the circular reference.`);
    }
    if (open.add(node).size > MAX_NESTING) throw nestingError(tree.label(node));
    const size = { count: 1, height: 1 };
    const copies = tree.copies(node);
    for (const child of children) {
      const { count, height } = measure(child);
      size.count += copies * count;
      size.height = Math.max(size.height, height + 1);
    }
    if (size.height > MAX_NESTING) throw nestingError(tree.label(node));
    checkElements(size.count, tree.label(node));
    open.delete(node);
    measured.set(node, size);
    return size;
  };
  checkElements(roots.reduce((sum, root) => sum + measure(root).count, 0), "the drawing");
}
