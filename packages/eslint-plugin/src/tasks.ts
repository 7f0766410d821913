import type { TSESTree } from "@typescript-eslint/utils";
import { calleeName, constantValue, definitionOf, descendants } from "./syntax.ts";
import { enclosingFunction, isFunction, libraryName, nameOf, unwrap } from "./syntax.ts";
import type { FunctionNode, Node, Source } from "./syntax.ts";
import { Types } from "./types.ts";

const WAIT_FUNCTIONS =
  /^(all|anyChange|clock|delay|joinAny|joinChildren|othersIdle|race|settled|tracked|waitFor|waitUntil)$/;
const EDGES = /^(posedge|negedge)$/;
/** Methods of ours whose names little else has. */
const WAIT_METHODS =
  /^(getNextItem|tryNextItem|startItem|finishItem|executeItem|getResponse|randSend|doSequenceKind|waitForGrant|waitForItemDone|waitForSequences|waitForSequenceState|waitP?[tT]rigger(Data)?)$/;
/** Methods of ours whose names prove nothing, so they are suspected only inside a task. */
const COMMON_WAIT_METHODS =
  /^(put|get|peek|transport|do|join|lock|grab|hold|changed|wait([A-Z].*)?)$/;
const TASK_TAKERS = /^(spawn|fork|all|race|joinAny)$/;
const TASK_HOOKS = /^(run|body|preBody|postBody|preDo)$/;

/** Tells tasks from other values: by their types where there are any, and else by the file's text. */
export class Tasks {
  readonly types: Types | undefined;
  readonly #source: Source;
  readonly #generators = new Map<FunctionNode, boolean>();
  #nodes: Node[] | undefined;

  constructor(source: Source) {
    this.#source = source;
    this.types = Types.of(source);
  }

  isTask(node: Node): boolean {
    const members = this.types?.at(node);
    if (members === undefined) return this.#looksLikeTask(unwrap(node));
    return members.some((type) => this.types!.isTask(type));
  }

  /** False for a `Task | undefined`, which it makes sense to test and no sense to wait for as it is. */
  isAlwaysTask(node: Node): boolean {
    const members = this.types?.at(node);
    if (members === undefined) return node.type !== "ChainExpression" && this.isTask(node);
    return members.every((type) => this.types!.isTask(type));
  }

  /** For an expression without a type that is not known to be a task, but is used like one. */
  isSuspect(node: Node): boolean {
    if (this.types?.at(node) !== undefined || !this.isInTask(node)) return false;
    const value = unwrap(node);
    if (value.type !== "CallExpression")
      return value.type === "MemberExpression" && nameOf(value) === "changed";
    const name = unwrap(value.callee).type === "MemberExpression" ? (calleeName(value) ?? "") : "";
    const callee = this.#source.getText(value.callee);
    // Unlike every other put(), a driver's does not wait.
    if (COMMON_WAIT_METHODS.test(name)) return !callee.endsWith("seqItemPort.put");
    if (name === "start" && value.arguments.length > 0) return true;
    return this.#everyNode().some(
      (other) =>
        other.type === "YieldExpression" &&
        other.delegate &&
        other.argument?.type === "CallExpression" &&
        this.#source.getText(other.argument.callee) === callee &&
        this.isInTask(other),
    );
  }

  isInTask(node: Node): boolean {
    const owner = enclosingFunction(node);
    return owner !== undefined && this.isTaskGenerator(owner);
  }

  /** Whether a function is a generator written to be a task, and not an ordinary iterator. */
  isTaskGenerator(node: FunctionNode): boolean {
    if (!node.generator || node.async) return false;
    if (!this.#generators.has(node)) {
      // A generator that calls itself is no evidence for itself.
      this.#generators.set(node, false);
      this.#generators.set(node, this.#judgeGenerator(node));
    }
    return this.#generators.get(node)!;
  }

  #judgeGenerator(node: FunctionNode): boolean {
    const { types } = this;
    const declared = node.returnType?.typeAnnotation;
    if (declared !== undefined) {
      const members = types?.returnedBy(node);
      return (
        members?.some((type) => types!.isTask(type)) ??
        /\bTask\b(?![>[])/.test(this.#source.getText(declared))
      );
    }
    if (types?.expectedOf(node).some((type) => types.isTask(type))) return true;
    const { parent } = node;
    if (TASK_TAKERS.test(calleeName(parent) ?? "")) return true;
    if (parent.type === "MethodDefinition" && parent.parent.parent.superClass) {
      if (TASK_HOOKS.test(nameOf(parent) ?? "")) return true;
    }
    const yields = [...descendants(this.#source, node.body)].filter(
      (it) => it.type === "YieldExpression",
    );
    return yields.length === 0 || yields.some(({ argument }) => argument && this.isTask(argument));
  }

  #looksLikeTask(node: Node): boolean {
    if (node.type === "MemberExpression") return EDGES.test(nameOf(node) ?? "");
    if (node.type !== "CallExpression") return false;
    const callee = unwrap(node.callee);
    if (WAIT_FUNCTIONS.test(libraryName(this.#source, callee) ?? "")) return true;
    const targets = this.#functionsCalledBy(callee);
    if (targets.length > 0)
      return targets.every((it) => isFunction(it) && this.isTaskGenerator(it));
    return callee.type === "MemberExpression" && WAIT_METHODS.test(nameOf(callee) ?? "");
  }

  /** The functions of this file that a callee must be one of. */
  #functionsCalledBy(callee: Node): Node[] {
    if (isFunction(callee)) return [callee];
    if (callee.type !== "MemberExpression") {
      const definition = definitionOf(this.#source, callee);
      const value =
        definition?.type === "FunctionName" ? definition.node : constantValue(this.#source, callee);
      return value === undefined ? [] : [value];
    }
    const name = nameOf(callee);
    const owner = this.#classOf(callee.object);
    if (name === undefined || owner === undefined) return [];
    return owner.body.flatMap((member) =>
      member.type === "MethodDefinition" && nameOf(member) === name && isFunction(member.value)
        ? [member.value]
        : [],
    );
  }

  /** The class of `this`, or of a `const` that was given a `new` object of a class in this file. */
  #classOf(object: Node): TSESTree.ClassBody | undefined {
    if (object.type === "ThisExpression") {
      return this.#source.getAncestors(object).findLast((it) => it.type === "ClassBody");
    }
    const value = constantValue(this.#source, object) ?? object;
    const made =
      value.type === "NewExpression" ? definitionOf(this.#source, value.callee) : undefined;
    return made?.node.type === "ClassDeclaration" ? made.node.body : undefined;
  }

  #everyNode(): Node[] {
    return (this.#nodes ??= [...descendants(this.#source, this.#source.ast, true)]);
  }
}
