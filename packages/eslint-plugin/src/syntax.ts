import type { TSESLint, TSESTree } from "@typescript-eslint/utils";

export type Node = TSESTree.Node;
export type Source = Readonly<TSESLint.SourceCode>;
export type FunctionNode =
  TSESTree.FunctionDeclaration | TSESTree.FunctionExpression | TSESTree.ArrowFunctionExpression;

const OUR_MODULES = /^(@ovm-ts\/|ovm-ts($|\/))/;

export function isFunction(node: Node): node is FunctionNode {
  return /^(FunctionDeclaration|FunctionExpression|ArrowFunctionExpression)$/.test(node.type);
}

export function enclosingFunction(node: Node): FunctionNode | undefined {
  for (let outer = node.parent; outer; outer = outer.parent) {
    if (isFunction(outer)) return outer;
    if (outer.type === "ClassBody") break;
  }
  return undefined;
}

/** The expression inside `?.`, `!`, `as` and `satisfies`. */
export function unwrap(node: Node): Node {
  switch (node.type) {
    case "ChainExpression":
    case "TSNonNullExpression":
    case "TSAsExpression":
    case "TSSatisfiesExpression":
      return unwrap(node.expression);
    default:
      return node;
  }
}

/** The last name in `a`, `x.a` or `x.#a`, or the name of a property or method. */
export function nameOf(node: Node): string | undefined {
  if (node.type === "Identifier") return node.name;
  if (node.type === "PrivateIdentifier") return `#${node.name}`;
  if ("computed" in node && node.computed) return undefined;
  if (node.type === "MemberExpression") return nameOf(node.property);
  return "key" in node ? nameOf(node.key) : undefined;
}

export function calleeName(node: Node | undefined): string | undefined {
  return node?.type === "CallExpression" ? nameOf(unwrap(node.callee)) : undefined;
}

export function definitionOf(source: Source, node: Node): TSESLint.Scope.Definition | undefined {
  if (node.type !== "Identifier") return undefined;
  for (let scope: TSESLint.Scope.Scope | null = source.getScope(node); scope; scope = scope.upper) {
    const variable = scope.set.get(node.name);
    if (variable !== undefined) return variable.defs.at(-1);
  }
  return undefined;
}

/** What a `const` was given. */
export function constantValue(source: Source, node: Node): Node | undefined {
  const declared = definitionOf(source, node)?.node;
  if (declared?.type !== "VariableDeclarator" || declared.parent.kind !== "const") return undefined;
  return declared.id.type === "Identifier" ? (declared.init ?? undefined) : undefined;
}

/** The name under which ovm-ts exports what `node` refers to, if that is where it comes from. */
export function libraryName(source: Source, node: Node): string | undefined {
  const isMember = node.type === "MemberExpression";
  const definition = definitionOf(source, isMember ? node.object : node);
  const origin = definition?.parent;
  if (origin?.type !== "ImportDeclaration" || !OUR_MODULES.test(origin.source.value))
    return undefined;
  const specifier = definition!.node as Node;
  if (isMember) return specifier.type === "ImportNamespaceSpecifier" ? nameOf(node) : undefined;
  return specifier.type === "ImportSpecifier" ? nameOf(specifier.imported) : undefined;
}

/** The nodes below `root`, without those inside nested functions unless `deep` is set. */
export function* descendants(source: Source, root: Node, deep = false): Generator<Node> {
  for (const key of source.visitorKeys[root.type] ?? []) {
    for (const child of [root[key as keyof Node]].flat() as (Node | null | undefined)[]) {
      if (!child) continue;
      yield child;
      if (deep || !isFunction(child)) yield* descendants(source, child, deep);
    }
  }
}

/** The expressions that `node` may take its value from: both arms of `?:`, and so on. */
export function possibleValues(node: Node): Node[] {
  if (node.type === "ConditionalExpression")
    return [node.consequent, node.alternate].flatMap(possibleValues);
  if (node.type === "LogicalExpression") return possibleValues(node.right);
  if (node.type === "SequenceExpression") return possibleValues(node.expressions.at(-1)!);
  return [node];
}

/** Listeners that call `visit` with the test of each `if`, loop and `?:`. */
export function onTest(visit: (test: Node) => void): TSESLint.RuleListener {
  const listener = ({ test }: { test: Node | null }): void => {
    if (test !== null) visit(test);
  };
  return {
    IfStatement: listener,
    WhileStatement: listener,
    DoWhileStatement: listener,
    ForStatement: listener,
    ConditionalExpression: listener,
  };
}

export function excerpt(source: Source, node: Node): string {
  const text = source.getText(node).replace(/\s+/g, " ");
  return text.length > 50 ? `${text.slice(0, 47)}...` : text;
}
