import type { TSESLint } from "@typescript-eslint/utils";
import { isResultIgnored, onDiscarded } from "../discarded.ts";
import { calleeName, enclosingFunction, excerpt, onTest, possibleValues } from "../syntax.ts";
import type { FunctionNode, Node } from "../syntax.ts";
import { Tasks } from "../tasks.ts";

const messages = {
  dropped:
    "`{{code}}` is a Task that never runs. Wait for it with yield*, or start it with fork().",
  outsideTask:
    "`{{code}}` is a Task that never runs, and this function cannot wait for it. " +
    "Start it with fork() or sim.spawn(), or move it into a function* and put yield* before it.",
  suspected: "`{{code}}` looks like a Task that never runs. If it is one, wait for it with yield*.",
  mapped: "The Tasks that this map() makes never run. Wait for them with yield* all(...tasks).",
  awaited: "await does not run a Task. Write `yield* {{code}}` in a function*.",
  returned: "Returning a Task from a task does not run it. Write `return yield* {{code}}`.",
  tested: "`{{code}}` is a Task, which is always true. Test its result: (yield* {{code}}).",
  neverCalled:
    "This generator's Task never runs, because its caller expects a plain function. " +
    "Make it one, and fork() what has to wait.",
  addYield: "Wait for it with yield*.",
};

export const noDroppedTask: TSESLint.RuleModule<keyof typeof messages> = {
  meta: {
    type: "problem",
    docs: { description: "Require every Task to be waited for, forked or passed on" },
    fixable: "code",
    hasSuggestions: true,
    schema: [],
    messages,
  },
  create(context) {
    const source = context.sourceCode;
    const tasks = new Tasks(source);
    const { types } = tasks;

    const addYield =
      (node: Node): TSESLint.ReportFixFunction =>
      (fixer) => {
        const wait = `yield* ${source.getText(node)}`;
        const standsAlone =
          /^(ExpressionStatement|ReturnStatement|IfStatement|WhileStatement)$/.test(
            node.parent!.type,
          );
        return fixer.replaceText(node, standsAlone ? wait : `(${wait})`);
      };

    const canWait = (node: Node): boolean => tasks.isInTask(node);

    function report(node: Node, messageId: keyof typeof messages): void {
      const isSafe = canWait(node) && tasks.isAlwaysTask(node) && node.type !== "YieldExpression";
      const data = { code: excerpt(source, node) };
      context.report({ node, messageId, data, fix: isSafe ? addYield(node) : undefined });
    }

    const isMapToTasks = (node: Node): boolean =>
      calleeName(node) === "map" &&
      (types?.at(node)?.some((it) => types.isListOfTasks(it)) ?? false);

    function reportDiscarded(node: Node): void {
      if (tasks.isTask(node)) return report(node, canWait(node) ? "dropped" : "outsideTask");
      if (isMapToTasks(node)) return context.report({ node, messageId: "mapped" });
      const suggest = [{ messageId: "addYield" as const, fix: addYield(node) }];
      context.report({
        node,
        messageId: "suspected",
        data: { code: excerpt(source, node) },
        suggest,
      });
    }

    function checkTest(test: Node): void {
      if (test.type === "UnaryExpression" && test.operator === "!") checkTest(test.argument);
      else if (test.type === "LogicalExpression") [test.left, test.right].forEach(checkTest);
      // Outside a task, testing a variable is a check of what a JavaScript caller has passed.
      else if (test.type === "Identifier" && !canWait(test)) return;
      else if (tasks.isAlwaysTask(test)) report(test, "tested");
    }

    return {
      ...onTest(checkTest),
      ...onDiscarded(
        types,
        // keep() hands back the task that it is told is stored on purpose.
        (node) =>
          calleeName(node) !== "keep" &&
          (tasks.isTask(node) || isMapToTasks(node) || tasks.isSuspect(node)),
        reportDiscarded,
      ),
      AwaitExpression({ argument }) {
        if (tasks.isTask(argument)) report(argument, "awaited");
      },
      ReturnStatement(node) {
        const owner = enclosingFunction(node);
        if (node.argument === null || owner === undefined) return;
        // The compiler has already checked a generator that declares its result.
        if (owner.generator && types !== undefined && owner.returnType !== undefined) return;
        const returned = possibleValues(node.argument);
        if (tasks.isTaskGenerator(owner)) {
          for (const value of returned) if (tasks.isTask(value)) report(value, "returned");
        } else if (!owner.generator && isResultIgnored(owner, types)) {
          for (const value of returned) if (tasks.isTask(value)) report(value, "outsideTask");
        }
      },
      "FunctionExpression[generator=true]"(node: FunctionNode) {
        if (!tasks.isTaskGenerator(node) || !isResultIgnored(node, types)) return;
        const head =
          node.parent.type === "MethodDefinition" ? node.parent.key : source.getFirstToken(node)!;
        context.report({ loc: head.loc, messageId: "neverCalled" });
      },
    };
  },
};
