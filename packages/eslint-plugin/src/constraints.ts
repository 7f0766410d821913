import { calleeName, constantValue, definitionOf, isFunction } from "./syntax.ts";
import {
  libraryName,
  nameOf,
  unwrap,
  type FunctionNode,
  type Node,
  type Source,
} from "./syntax.ts";
import { Types } from "./types.ts";

const ROLES = ["integer", "condition", "enum", "array", "directive"] as const;

/** What a constraint expression stands for. Without types, a field's role is `unknown`. */
export type Role = (typeof ROLES)[number] | "unknown";

const TAKES_INLINE = /^(randomize|tryRandomize|do|randSend)$/;
const TAKES_DEFINITION = /^(define|defineRandom)$/;
const PER_ELEMENT = /^(every|some|sum|product|reduce)$/;
const CONDITION_METHODS = /^(eq|ne|lt|le|gt|ge|inside|some)$/;
const INTEGER_METHODS = /^(add|sub|mul|div|mod|shl|shr|slice|truncate|select|sum|product|reduce)$/;
const ROLE_KEEPING_METHODS = /^(and|or|xor|not)$/;
const WORDS = new Map<string | undefined, Role>([
  ["soft", "directive"],
  ["disableSoft", "directive"],
  ["before", "directive"],
  ["when", "unknown"],
  ["unique", "condition"],
  ["present", "condition"],
]);

/** Tells constraint expressions from plain values: by type, or else by where they come from. */
export class Constraints {
  readonly types: Types | undefined;
  readonly #source: Source;
  readonly #roles = new Map<Node, Role | undefined>();

  constructor(source: Source) {
    this.#source = source;
    this.types = Types.of(source);
  }

  /** Undefined for a plain value, and for one that may be missing and so is fair to test. */
  roleOf(node: Node): Role | undefined {
    if (!this.#roles.has(node)) {
      // Ends the search if a constant is defined by itself.
      this.#roles.set(node, undefined);
      this.#roles.set(node, this.#findRole(unwrap(node)));
    }
    return this.#roles.get(node);
  }

  #findRole(node: Node): Role | undefined {
    // What a misused operator gives is reported there, and not again further out.
    if (!/^(Identifier|MemberExpression|CallExpression)$/.test(node.type)) return undefined;
    const members = this.types?.at(node);
    if (members === undefined) return this.#guessRole(node);
    const roles = new Set(
      members.map((type) => ROLES.find((it) => it === this.types!.roleOf(type))),
    );
    if (roles.has(undefined)) return undefined;
    return roles.size > 1 ? "unknown" : [...roles][0];
  }

  #guessRole(node: Node): Role | undefined {
    if (node.type === "MemberExpression") {
      return (this.roleOf(node.object) ?? this.#guessRole(unwrap(node.object))) && "unknown";
    }
    if (node.type === "CallExpression") {
      const callee = unwrap(node.callee);
      const word = WORDS.get(libraryName(this.#source, callee));
      if (word !== undefined || callee.type !== "MemberExpression") return word;
      const receiver = this.roleOf(callee.object);
      return receiver && resultOf(nameOf(callee) ?? "", receiver);
    }
    const definition = definitionOf(this.#source, node);
    if (definition?.type === "Parameter" && isFunction(definition.node)) {
      const [start, end] = definition.name.range;
      const index = definition.node.params.findIndex(
        ({ range }) => range[0] <= start && end <= range[1],
      );
      return this.#isVariableParameter(definition.node, index) ? "unknown" : undefined;
    }
    const value = constantValue(this.#source, node);
    if (value !== undefined) return this.roleOf(value);
    const declared = definition?.node;
    const isPart = declared?.type === "VariableDeclarator" && declared.id.type === "ObjectPattern";
    return isPart && declared.init ? this.roleOf(declared.init) && "unknown" : undefined;
  }

  #isVariableParameter(owner: FunctionNode, index: number): boolean {
    const { parent } = owner;
    if (parent.type === "Property") return index === 0 && this.#isConstraintTable(parent.parent);
    if (parent.type !== "CallExpression" || parent.callee.type !== "MemberExpression") return false;
    const method = calleeName(parent) ?? "";
    if (PER_ELEMENT.test(method)) return this.roleOf(parent.callee.object) !== undefined;
    // A call of do() names a type before its constraints.
    return (
      index === 0 && TAKES_INLINE.test(method) && (method !== "do" || parent.arguments[1] === owner)
    );
  }

  #isConstraintTable({ parent: entry }: Node): boolean {
    if (entry?.type !== "Property" || nameOf(entry) !== "constraints") return false;
    const call = entry.parent.parent;
    if (call.type !== "CallExpression") return false;
    return TAKES_DEFINITION.test(libraryName(this.#source, call.callee) ?? calleeName(call) ?? "");
  }
}

function resultOf(method: string, receiver: Role): Role {
  if (CONDITION_METHODS.test(method)) return "condition";
  if (INTEGER_METHODS.test(method)) return "integer";
  if (ROLE_KEEPING_METHODS.test(method)) return receiver;
  return method === "dist" ? "directive" : "unknown";
}
