import type { TSESLint } from "@typescript-eslint/utils";
import { Constraints } from "../constraints.ts";
import { onDiscarded } from "../discarded.ts";
import { descendants, excerpt, isFunction, type Node, type Source } from "../syntax.ts";

const messages = {
  dropped:
    "`{{code}}` is built and not returned, so it constrains nothing. " +
    "Return it, in a list if there are several.",
};

export const noDroppedConstraint: TSESLint.RuleModule<keyof typeof messages> = {
  meta: {
    type: "problem",
    docs: { description: "Require every constraint that is built to be returned" },
    fixable: "code",
    schema: [],
    messages,
  },
  create(context) {
    const source = context.sourceCode;
    const constraints = new Constraints(source);
    const isConstraint = (node: Node): boolean =>
      node.type === "ArrayExpression"
        ? node.elements.some((element) => element !== null && isConstraint(element))
        : constraints.roleOf(node) !== undefined;

    return onDiscarded(constraints.types, isConstraint, (node) => {
      const statements = closingStatements(source, node, isConstraint);
      const fix: TSESLint.ReportFixFunction = (fixer) => {
        const parts = statements.map((it) => source.getText(it).replace(/;$/, ""));
        const result = parts.length === 1 ? parts[0] : `[${parts.join(", ")}]`;
        return fixer.replaceTextRange(
          [statements[0]!.range[0], statements.at(-1)!.range[1]],
          `return ${result};`,
        );
      };
      const data = { code: excerpt(source, node) };
      context.report({
        node,
        messageId: "dropped",
        data,
        fix: statements.length > 0 ? fix : undefined,
      });
    });
  },
};

/**
 * The dropped constraints that end a function with no `return`, if `node` is one of them and one
 * `return` can replace them all without losing a comment.
 */
function closingStatements(
  source: Source,
  node: Node,
  isConstraint: (node: Node) => boolean,
): Node[] {
  const block = node.parent!.parent;
  if (block?.type !== "BlockStatement" || !isFunction(block.parent) || block.parent.generator)
    return [];
  if ([...descendants(source, block)].some(({ type }) => type === "ReturnStatement")) return [];
  const lastOther = block.body.findLastIndex(
    (statement) => statement.type !== "ExpressionStatement" || !isConstraint(statement.expression),
  );
  const closing: Node[] = block.body.slice(lastOther + 1);
  const hasComments = closing.slice(1).some((it) => source.getCommentsBefore(it).length > 0);
  return closing.includes(node.parent!) && !hasComments ? closing : [];
}
