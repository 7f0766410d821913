import { basename } from "node:path";
import { userLocation, type SourceLocation } from "@ovm-ts/kernel";
import { getOrAdd } from "../database/canonical.ts";
import type { GroupModel } from "../database/format.ts";
import type { Sampled } from "./bins.ts";
import { CompiledCross } from "./cross.ts";
import { COMMON_OPTIONS, Declaration, isPlainObject, show } from "./declaration.ts";
import type { CovergroupOptions, CrossOptions, PointOptions } from "./options.ts";
import { CompiledPoint, type GroupDefaults } from "./point.ts";
import type { Coverpoint } from "./selection.ts";

const GROUP_OPTIONS = [...COMMON_OPTIONS, "autoBinMax", "mergeInstances"];
const DEFAULT_AUTO_BIN_MAX = 64;

type Crossed = [Coverpoint, Coverpoint, ...Coverpoint[]];

/** Declares the points and crosses of a covergroup that samples a `T`. */
export interface CovergroupBuilder<T> {
  /** A number needs a `width` or `bins`, and a string its `values` or `bins`. */
  point<V extends Sampled>(
    name: string,
    read: (sample: T) => V,
    options: NoInfer<PointOptions<T, V>>,
  ): Coverpoint<V>;
  point(name: string, read: (sample: T) => boolean): Coverpoint<boolean>;
  /** Two or more points, and then the options if there are any. */
  cross(name: string, ...points: Crossed): void;
  cross(name: string, ...pointsAndOptions: [...Crossed, CrossOptions<T>]): void;
}

/** A covergroup with all its bins worked out, which happens once however many instances it has. */
export class CompiledGroup {
  readonly name: string;
  readonly declaration: Declaration;
  readonly location: SourceLocation | undefined;
  readonly items: (CompiledPoint | CompiledCross)[] = [];
  readonly #defaults: GroupDefaults;
  readonly #header: Omit<GroupModel, "items">;
  readonly #models = new Map<number, GroupModel>();
  #isSealed = false;

  constructor(name: string, options: CovergroupOptions) {
    const declaration = new Declaration(`Covergroup ${show(name)}`);
    declaration.checkName(name);
    declaration.checkOptions(options, GROUP_OPTIONS);
    const { weight, goal, atLeast, comment } = declaration.settings(name, options, 1);
    const { autoBinMax = DEFAULT_AUTO_BIN_MAX } = options;
    const mergeInstances = Boolean(options.mergeInstances);
    const place = userLocation();
    this.name = name;
    this.declaration = declaration;
    this.location = place && { file: basename(place.file), line: place.line };
    this.#defaults = { atLeast, autoBinMax: declaration.wholeNumber("autoBinMax", autoBinMax, 1) };
    this.#header = {
      name,
      weight,
      goal,
      mergeInstances,
      ...(comment !== undefined && { comment }),
    };
  }

  declare<T>(body: (builder: CovergroupBuilder<T>) => void): void {
    const builder = { point: this.#point.bind(this), cross: this.#cross.bind(this) };
    body(builder as CovergroupBuilder<T>);
    this.#isSealed = true;
    this.declaration.checkDistinct("points or crosses", this.items);
  }

  /** The model of an instance, which may have an `atLeast` of its own in place of the group's. */
  model(atLeast = this.#defaults.atLeast): GroupModel {
    return getOrAdd(this.#models, atLeast, () => ({
      ...this.#header,
      items: this.items.map((item) =>
        item.inheritsAtLeast ? { ...item.model, atLeast } : item.model,
      ),
    }));
  }

  #point(
    name: string,
    read: (sample: unknown) => unknown,
    options: PointOptions<unknown, Sampled> = {},
  ): Coverpoint {
    const point = new CompiledPoint(this.#open("point", name), name, read, options, this.#defaults);
    this.items.push(point);
    return point;
  }

  #cross(name: string, ...crossed: unknown[]): void {
    const cross = this.#open("cross", name);
    const options = isPlainObject(crossed.at(-1)) ? (crossed.pop() as CrossOptions<unknown>) : {};
    const points = this.items.filter((item) => item instanceof CompiledPoint);
    const axes = crossed.flatMap((given) => points.filter((point) => point === given));
    if (axes.length < 2 || new Set(axes).size < crossed.length) {
      throw cross.error(
        "give it two or more different points, as this group's g.point() returned them.",
      );
    }
    this.items.push(new CompiledCross(cross, name, axes, options, this.#defaults));
  }

  #open(kind: string, name: string): Declaration {
    const item = this.declaration.part(kind, name);
    if (this.#isSealed)
      throw item.error("declare it before the function given to covergroup() returns.");
    return item;
  }
}
