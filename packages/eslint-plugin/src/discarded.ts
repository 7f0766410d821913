import type { TSESLint } from "@typescript-eslint/utils";
import { calleeName, possibleValues, type FunctionNode, type Node } from "./syntax.ts";
import type { Types } from "./types.ts";

/** These give back their operand, which has been stored or is reported by another check. */
const CONSUMERS = /^(AssignmentExpression|AwaitExpression)$/;

/** Whether whoever calls this callback or method takes no notice of what it returns. */
export function isResultIgnored(node: FunctionNode, types: Types | undefined): boolean {
  if (calleeName(node.parent) === "forEach") return true;
  const expected = types?.expectedOf(node) ?? [];
  return expected.length > 0 && expected.every((type) => types!.isVoid(type));
}

/** Listeners that call `report` with each expression that `matters` and whose value nothing uses. */
export function onDiscarded(
  types: Types | undefined,
  matters: (node: Node) => boolean,
  report: (node: Node) => void,
): TSESLint.RuleListener {
  const found = (node: Node): Node[] =>
    possibleValues(node).filter((value) => !CONSUMERS.test(value.type) && matters(value));
  const visit = (node: Node): void => found(node).forEach(report);
  return {
    ExpressionStatement: ({ expression }) => visit(expression),
    SequenceExpression: ({ expressions }) => expressions.slice(0, -1).forEach(visit),
    "UnaryExpression[operator='void'] > .argument": visit,
    "ForStatement > .update": visit,
    ArrowFunctionExpression(node) {
      const values = node.body.type === "BlockStatement" ? [] : found(node.body);
      if (values.length > 0 && isResultIgnored(node, types)) values.forEach(report);
    },
  };
}
