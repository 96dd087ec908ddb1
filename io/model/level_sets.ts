/** The smooth surfaces on which a test of x, y and z can change, so that a mesh can be cut along them. */
import jsep from "jsep";
import type { LevelSet } from "../../solver/geometry/region.ts";
import { build, type Tree, type Vocabulary } from "./expression.ts";

const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];
/** A comparison with more smooth branches than this is followed as it is, with its corners rounded off. */
const MOST_BRANCHES = 64;

/** The keys under which a node of each kind has its operands, but for a call's `arguments`. */
const OPERANDS = ["left", "right", "argument", "test", "consequent", "alternate"];

function operandsOf(tree: Tree): Tree[] {
  return [...OPERANDS.flatMap((key) => tree[key] as Tree ?? []), ...tree.arguments as Tree[] ?? []];
}

function varies(tree: Tree): boolean {
  return tree.type === "Identifier" ? /^[xyz]$/.test(tree.name as string) : operandsOf(tree).some(varies);
}

function bracketed(tree: Tree): Tree {
  return { ...tree, bracketed: true };
}

/** The formulas that `abs`, `min`, `max` and `? :` choose among. */
function choicesOf(tree: Tree): Tree[] | undefined {
  if (tree.type === "ConditionalExpression") return [tree.consequent, tree.alternate] as Tree[];
  const name = tree.type === "CallExpression" ? (tree.callee as Tree).name : undefined;
  if (name === "min" || name === "max") return tree.arguments as Tree[];
  if (name !== "abs") return undefined;
  const [argument] = (tree.arguments as Tree[]).map(bracketed);
  return [argument, { type: "UnaryExpression", operator: "-", argument } as Tree];
}

/** Formulas without kinks, one of which equals `tree` at each point. */
function branchesOf(tree: Tree): Tree[] {
  if (!varies(tree)) return [tree];
  let branches = choicesOf(tree)?.flatMap(branchesOf).map(bracketed);
  if (branches) return branches.length > MOST_BRANCHES ? [tree] : branches;
  branches = [tree];
  for (const [k, operand] of operandsOf(tree).entries()) {
    const key = OPERANDS.filter((key) => tree[key])[k];
    const options = branchesOf(operand);
    branches = branches.flatMap((branch) =>
      options.map((option): Tree =>
        key
          ? { ...branch, [key]: option }
          : { ...branch, arguments: (branch.arguments as Tree[]).with(k, option) }
      )
    );
    if (branches.length > MOST_BRANCHES) return [tree];
  }
  return branches;
}

/** left − right, for each comparison in a tree. */
function differencesIn(tree: Tree): Tree[] {
  const inner = operandsOf(tree).flatMap(differencesIn);
  if (tree.type !== "BinaryExpression" || !COMPARISONS.includes(tree.operator as string)) return inner;
  return [...inner, { ...tree, operator: "-" }];
}

/** `text` has been compiled before, so it has no faults. */
export function levelSetsOf(text: string, vocabulary: Vocabulary): LevelSet[] {
  const branches = differencesIn(jsep(text.replaceAll("−", "-"))).flatMap(branchesOf).filter(varies);
  return [...new Map(branches.map((branch) => [JSON.stringify(branch), branch])).values()].map((branch) => {
    const compiled = build(branch, vocabulary);
    return (point) => compiled({ point, slack: 0, inclusive: false });
  });
}
