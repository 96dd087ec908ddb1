/** Finds the parameter definitions and Includes in the text of a .geo. Their expressions are left to Gmsh. */

export interface Definition {
  /** Absent where a DefineNumber or DefineString is not assigned to a variable. */
  readonly variable?: string;
  /** From DefineConstant, which leaves a variable alone if it already has a value. */
  readonly constant: boolean;
  readonly isString: boolean;
  /** The tokens of its default. */
  readonly value: readonly string[];
  /** The tokens of each attribute's expression, by its name: Name, Min, Choices and so on. */
  readonly attributes: ReadonlyMap<string, readonly string[]>;
}

export interface GeoOutline {
  /** Definitions, and the paths of included files, in the order of the text. */
  readonly items: readonly (Definition | string)[];
  /** Whether the path of some Include is computed. */
  readonly computedIncludes: boolean;
  /** Whether some definition's variable is computed, as in `width~{i}`. */
  readonly computedVariables: boolean;
  /** Whether it sets an option that can keep Gmsh from printing. */
  readonly silences: boolean;
  /** Whether it gives an element size in any way, or makes its own mesh. */
  readonly setsSizes: boolean;
  /** The expression in its last `Background Field = …`. */
  readonly backgroundField?: string;
}

const TOKEN =
  /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)|"[^"]*"?|'[^']*'?|[A-Za-z_]\w*|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[<>=!+*/-]=|&&|\|\||\S/g;
export const IDENTIFIER = /^[A-Za-z_]\w*$/;
/** What an expression that yields a string starts with. */
const STRING_START =
  /^(["']|(Str(Cat|Prefix|Relative|Replace|Choice|Sub)?|Sprintf|(Get|Define)String|GetEnv|Today|(Upper|Lower)Case|DirName|AbsolutePath|CurrentDir(ectory)?|FixRelativePath|NameToString)$)/;
const SIZE_WORD = /^(MeshSize|Characteristic|Transfinite|Layers|Background|RefineMesh)$/;
const SIZE_OPTION = /^(MeshSize|CharacteristicLength)(Max|Factor)$/;

function tokensOf(text: string): string[] {
  return (text.match(TOKEN) ?? []).filter((token) => !/^\/[/*]/.test(token));
}

export function isLiteral(tokens: readonly string[]): boolean {
  return tokens.length === 1 && /^["']/.test(tokens[0]);
}

/** The parts, between commas, of what the bracket at `open` encloses; and the place of the closing bracket. */
export function bracketed(tokens: readonly string[], open: number): { parts: string[][]; close: number } {
  const parts: string[][] = [[]];
  let close = open + 1;
  for (let depth = 0; close < tokens.length; close++) {
    const token = tokens[close];
    if ("([{".includes(token)) depth++;
    else if (")]}".includes(token) && depth-- === 0) break;
    if (token === "," && depth === 0) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return { parts: parts.filter((part) => part.length > 0), close };
}

function attributesOf(parts: readonly string[][]): Map<string, string[]> {
  return new Map(parts.slice(1).map(([key, ...expression]) => [key, expression]));
}

/** The text of every string in quotes. */
export function literalsIn(text: string): string[] {
  return (text.match(TOKEN) ?? []).filter((token) => isLiteral([token])).map((token) => token.slice(1, -1));
}

/** For each word, whether the text assigns to it before it reads it. One that is read first may come from outside. */
export function assignedFirstIn(text: string): Map<string, boolean> {
  const tokens = tokensOf(text);
  const words = new Map<string, boolean>();
  for (const [i, token] of tokens.entries()) {
    if (IDENTIFIER.test(token) && !words.has(token)) words.set(token, tokens[i + 1] === "=");
  }
  return words;
}

function backgroundFieldIn(tokens: readonly string[]): string | undefined {
  const start = tokens.findLastIndex((token, i) => token === "Background" && tokens[i + 1] === "Field");
  if (start < 0) return undefined;
  return tokens.slice(start + 3, tokens.indexOf(";", start)).filter((token) => !"{}".includes(token)).join(
    " ",
  );
}

function setsSizeAt(tokens: readonly string[], i: number): boolean {
  const [token, next] = tokens.slice(i, i + 2);
  if (SIZE_WORD.test(token)) return true;
  if (SIZE_OPTION.test(token)) return tokens[i - 2] === "Mesh" && /^[*/]?=$/.test(next);
  if (token === "Mesh") return next !== ".";
  if (token !== "Point" || next !== "(") return false;
  // A point's fourth coordinate is the size there.
  const { close } = bracketed(tokens, i + 1);
  return tokens[close + 1] === "=" && bracketed(tokens, close + 2).parts.length > 3;
}

/** Words by which a file may define or change a parameter. */
const DEFINING_WORD =
  /^(Define(Constant|Number|String)|UndefineConstant|Set(Number|String)|Include|Merge|OnelabRun)$/;

/** Whether the text opens with all its definitions, so that each is reached, and nothing changes it. */
export function opensWithDefinitions(text: string): boolean {
  const tokens = tokensOf(text);
  let next = 0;
  while (true) {
    const isAssigned = tokens[next + 1] === "=" && /^Define(Number|String)$/.test(tokens[next + 2]);
    if (!isAssigned && tokens[next] !== "DefineConstant" && tokens[next] !== "SetFactory") break;
    const { close } = bracketed(tokens, next + (isAssigned ? 3 : 1));
    if (tokens[close + 1] !== ";") return false;
    next = close + 2;
  }
  return !tokens.slice(next).some((token) => DEFINING_WORD.test(token));
}

/** `stringVariables` gathers the variables that hold strings, from one file to the next. */
export function scanGeo(text: string, stringVariables: Set<string>): GeoOutline {
  const tokens = tokensOf(text);
  const items: (Definition | string)[] = [];
  const yieldsString = (token = ""): boolean => STRING_START.test(token) || stringVariables.has(token);
  let computedIncludes = false;
  let computedVariables = false;
  let assigned: string | undefined;
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i];
    if (token === ";") assigned = undefined;
    else if (tokens[i + 1] === "=" && IDENTIFIER.test(token) && tokens[i - 1] !== ".") {
      assigned = token;
      if (yieldsString(tokens[i + 2])) stringVariables.add(token);
    } else if (token === "Include") {
      if (isLiteral(tokens.slice(i + 1, i + 2)) && tokens[i + 2] === ";") {
        items.push(tokens[i + 1].slice(1, -1));
      } else computedIncludes = true;
    } else if (token === "DefineNumber" || token === "DefineString") {
      const { parts, close } = bracketed(tokens, i + 1);
      items.push({
        variable: assigned,
        constant: false,
        isString: token === "DefineString",
        value: parts[0] ?? [],
        attributes: attributesOf(parts),
      });
      [i, assigned] = [close, undefined];
    } else if (token === "DefineConstant") {
      const { parts, close } = bracketed(tokens, i + 1);
      for (const [variable, operator, ...value] of parts) {
        computedVariables ||= operator === "~";
        if (operator !== undefined && operator !== "=" || !IDENTIFIER.test(variable)) continue;
        const inner = value[0] === "{" ? bracketed(value, 0).parts : [value];
        const isString = yieldsString(inner[0]?.[0]);
        if (isString) stringVariables.add(variable);
        items.push({
          variable,
          constant: true,
          isString,
          value: inner[0] ?? [],
          attributes: attributesOf(inner),
        });
      }
      i = close;
    }
  }
  const silences = tokens.some((token, i) =>
    /^(Terminal|Verbosity)$/.test(token) && tokens[i - 2] === "General"
  );
  const setsSizes = tokens.some((_, i) => setsSizeAt(tokens, i));
  return {
    items,
    computedIncludes,
    computedVariables,
    silences,
    setsSizes,
    backgroundField: backgroundFieldIn(tokens),
  };
}
