import type { FeatureScore, PageData } from "../src/report/page-data.ts";
import { disclosure, h, type Child } from "./dom.ts";
import type { Filter } from "./filter.ts";
import { badge, scoreRow, settingNotes, toneOf, type Tone } from "./widgets.ts";

export const statusTones: Record<FeatureScore["status"], Tone> = {
  met: "good",
  open: "warn",
  failing: "bad",
  unmeasured: "plain",
};

const kindLabels = { coverage: "cover", assertions: "assert", tests: "test" };

export function planView({ plan }: PageData, filter: Filter): Child {
  const tree = plan && featureRow(plan, filter, true);
  return tree && h("div", "tree card", tree);
}

function featureRow(feature: FeatureScore, outer: Filter, isRoot = false): Child {
  const { name, description, score, goal, status } = feature;
  if (outer.holesOnly && status === "met") return undefined;
  const filter = isRoot ? outer : outer.within(name, description);
  const children = feature.features.map((child) => featureRow(child, filter)).filter(Boolean);
  const links = feature.links.filter(
    (link) => filter.matches(link.name) && !(filter.holesOnly && link.score === 100),
  );
  if (!filter.isSatisfied && children.length + links.length === 0) return undefined;

  const title = [name, description && h("span", "description", description)];
  const notes = [settingNotes(feature), badge(statusTones[status], status)];
  const content = (): Child => [
    links.map((link) => {
      const label = [h("span", "kind", kindLabels[link.kind]), h("code", "", link.name)];
      const tone = link.failing ? "bad" : toneOf(link.score, goal);
      return h("div", "row", scoreRow(label, link.detail, link.score, 100, tone));
    }),
    children,
    feature.links.length + feature.features.length === 0 &&
      h("p", "empty", "No coverage, assertion or test is linked to this feature."),
  ];
  const open =
    children.length > 0 || status === "failing" || filter.holesOnly || !filter.isSatisfied;
  const kind = feature.features.length > 0 ? "feature parent" : "feature";
  return disclosure(kind, scoreRow(title, notes, score, goal, statusTones[status]), content, open);
}
