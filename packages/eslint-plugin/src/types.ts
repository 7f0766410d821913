import type { ParserServicesWithTypeInformation } from "@typescript-eslint/utils";
import type ts from "typescript";
import type { FunctionNode, Node, Source } from "./syntax.ts";

/**
 * What the compiler knows about a file. Our types are told by the symbols that brand them, so it
 * makes no difference how they were imported or what a user's own type is called.
 */
export class Types {
  readonly #services: ParserServicesWithTypeInformation;
  readonly #checker: ts.TypeChecker;

  private constructor(services: ParserServicesWithTypeInformation) {
    this.#services = services;
    this.#checker = services.program.getTypeChecker();
  }

  /** Undefined unless the file is parsed with type information. */
  static of({ parserServices }: Source): Types | undefined {
    return parserServices?.program
      ? new Types(parserServices as ParserServicesWithTypeInformation)
      : undefined;
  }

  /** The members of the node's type, or undefined if the compiler knows nothing about it. */
  at(node: Node): readonly ts.Type[] | undefined {
    return this.#members(this.#services.getTypeAtLocation(node));
  }

  returnedBy(node: FunctionNode): readonly ts.Type[] | undefined {
    const declaration = this.#services.esTreeNodeToTSNodeMap.get(node) as ts.SignatureDeclaration;
    const signature = this.#checker.getSignatureFromDeclaration(declaration);
    return signature && this.#members(signature.getReturnType());
  }

  /** What the callback's parameter, or the overridden method, is declared to return. */
  expectedOf(node: FunctionNode): readonly ts.Type[] {
    const { parent } = node;
    const expected =
      parent.type === "MethodDefinition"
        ? this.#overridden(parent)
        : node.type === "FunctionDeclaration"
          ? undefined
          : this.#checker.getContextualType(
              this.#services.esTreeNodeToTSNodeMap.get(node) as ts.Expression,
            );
    return this.#results(expected);
  }

  isVoid(type: ts.Type): boolean {
    return type === this.#checker.getVoidType();
  }

  isBoolean(type: ts.Type): boolean {
    return this.#checker.isTypeAssignableTo(type, this.#checker.getBooleanType());
  }

  isTask(type: ts.Type): boolean {
    const yielded = this.#yieldedBy(type);
    // A generator that never yields is no use as an iterator: it is a task that does not wait.
    if (yielded === this.#checker.getNeverType()) return type.getSymbol()?.name === "Generator";
    const members = yielded && this.#members(yielded);
    return members?.some((member) => this.#branded(member, "suspensionBrand")) ?? false;
  }

  isListOfTasks(type: ts.Type): boolean {
    const element = this.#checker.isArrayType(type) ? type.getNumberIndexType() : undefined;
    return element !== undefined && this.isTask(element);
  }

  /** The brand of a constraint expression, such as `"condition"`. */
  roleOf(type: ts.Type): string | undefined {
    const role = this.#branded(type, "role");
    return role?.isStringLiteral() ? role.value : undefined;
  }

  #members(type: ts.Type): readonly ts.Type[] | undefined {
    const known = this.#checker.getBaseConstraintOfType(type) ?? type;
    // The type of an import that cannot be resolved has this flag too.
    if (known.flags & this.#checker.getAnyType().flags) return undefined;
    return known.isUnion() ? known.types : [known];
  }

  #results(callable: ts.Type | undefined): ts.Type[] {
    return (callable ? (this.#members(callable) ?? []) : [])
      .flatMap((member) => member.getCallSignatures())
      .map((signature) => signature.getReturnType())
      .flatMap((result) => (result.isUnion() ? result.types : [result]));
  }

  #overridden(method: Node): ts.Type | undefined {
    const { name, parent } = this.#services.esTreeNodeToTSNodeMap.get(
      method,
    ) as ts.MethodDeclaration;
    const bases = this.#checker.getTypeAtLocation(parent).getBaseTypes() ?? [];
    const inherited = bases[0]?.getProperty(name?.getText() ?? "");
    return inherited && this.#checker.getTypeOfSymbol(inherited);
  }

  #yieldedBy(type: ts.Type): ts.Type | undefined {
    const [iterator] = this.#results(this.#branded(type, "iterator"));
    const next = iterator?.getProperty("next");
    const results = this.#results(next && this.#checker.getTypeOfSymbol(next));
    const value = results
      .find((it) => it.getSymbol()?.name === "IteratorYieldResult")
      ?.getProperty("value");
    return value && this.#checker.getTypeOfSymbol(value);
  }

  /** The type of the property whose key is the symbol declared as `name`. */
  #branded(type: ts.Type, name: string): ts.Type | undefined {
    const property = type.getProperties().find((it) => it.name.startsWith(`__@${name}@`));
    return property && this.#checker.getTypeOfSymbol(property);
  }
}
