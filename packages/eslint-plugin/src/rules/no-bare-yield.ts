import type { TSESLint } from "@typescript-eslint/utils";
import { Tasks } from "../tasks.ts";

const messages = {
  missingStar: "A task waits with yield*, not yield.",
  nothingToWaitFor:
    "A bare yield waits for nothing. Use yield* with a wait, such as delay(1) or clk.posedge.",
  addStar: "Change it to yield*.",
};

export const noBareYield: TSESLint.RuleModule<keyof typeof messages> = {
  meta: {
    type: "problem",
    docs: { description: "Require yield* in place of yield in a task" },
    fixable: "code",
    hasSuggestions: true,
    schema: [],
    messages,
  },
  create(context) {
    const source = context.sourceCode;
    const tasks = new Tasks(source);
    return {
      YieldExpression(node) {
        if (node.delegate || !tasks.isInTask(node)) return;
        const { argument } = node;
        const fix: TSESLint.ReportFixFunction = (fixer) =>
          fixer.insertTextAfter(source.getFirstToken(node)!, "*");
        if (argument && tasks.isTask(argument)) {
          context.report({ node, messageId: "missingStar", fix });
        } else if (argument && argument.type !== "Literal" && !tasks.types?.at(argument)) {
          context.report({
            node,
            messageId: "missingStar",
            suggest: [{ messageId: "addStar", fix }],
          });
        } else {
          context.report({ node, messageId: "nothingToWaitFor" });
        }
      },
    };
  },
};
