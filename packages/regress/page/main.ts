import type { PageData } from "../src/report/page-data.ts";
import { assertionsView } from "./assertions.ts";
import { coverageView } from "./coverage.ts";
import { append, h, type Child } from "./dom.ts";
import { failuresView } from "./failures.ts";
import { Filter } from "./filter.ts";
import { overview } from "./overview.ts";
import { planView } from "./plan.ts";
import { rankingView } from "./ranking.ts";
import { runsView } from "./runs.ts";

const data = JSON.parse(document.getElementById("data")!.textContent) as PageData;
const search = document.querySelector<HTMLInputElement>("#search")!;
const holes = document.querySelector<HTMLInputElement>("#holes")!;

/** A view gives nothing if the filter leaves nothing. */
type View = (data: PageData, filter: Filter) => Child;

const everySection: [title: string, view: View, present: boolean][] = [
  ["Failures", failuresView, data.causes.length > 0],
  ["Plan", planView, data.plan !== undefined],
  ["Coverage", coverageView, data.groups.length > 0],
  ["Assertions", assertionsView, data.assertions.length > 0],
  ["Ranking", rankingView, data.coverage !== null],
  ["Runs", runsView, data.runs.length > 0],
];
const sections = everySection.filter(([, , present]) => present);

function render(): void {
  const filter = new Filter(search.value.split(/\s+/), holes.checked);
  const nothing = filter.isSatisfied ? "No holes here." : "Nothing here matches.";
  document
    .getElementById("sections")!
    .replaceChildren(
      ...sections.map(([title, view]) =>
        h(
          "section",
          { id: title.toLowerCase() },
          h("h2", "", title),
          view(data, filter) || h("p", "empty", nothing),
        ),
      ),
    );
}

document.title = `${data.verdict.toUpperCase()}: ${data.title}`;
append(document.querySelector("nav")!, [
  h("a", { href: "#overview", class: `home ${data.verdict}` }, "ovm"),
  sections.map(([title]) => h("a", { href: `#${title.toLowerCase()}` }, title)),
]);
append(document.getElementById("overview")!, overview(data));
render();

search.addEventListener("input", render);
holes.addEventListener("change", render);
document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === search) return;
  event.preventDefault();
  search.select();
});
