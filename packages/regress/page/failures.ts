import type { PageCause, PageData, PageRun } from "../src/report/page-data.ts";
import { disclosure, h, paged, type Child } from "./dom.ts";
import type { Filter } from "./filter.ts";
import { runTable } from "./runs.ts";
import { badge, copyButton, plural } from "./widgets.ts";

export function failuresView({ causes, runs }: PageData, filter: Filter): Child {
  const groups = causes.map((cause) => ({ cause, runs: [] as PageRun[] }));
  for (const run of runs) if (run.cause !== undefined) groups[run.cause]!.runs.push(run);
  const shown = groups.filter(({ cause, runs }) => {
    const rest = filter.within(cause.id, cause.text, cause.origin);
    return runs.some(({ test, seed, variant }) => rest.matches(test, String(seed), variant));
  });
  const list = h("div", "causes");
  return shown.length > 0 && [list, paged(list, shown, (it) => causeCard(it.cause, it.runs), 10)];
}

function causeCard(cause: PageCause, runs: readonly PageRun[]): Child {
  const tests = [...new Set(runs.map(({ test }) => test))];
  const where = tests.length > 3 ? plural(tests.length, "test") : tests.join(", ");
  return h(
    "article",
    "cause card",
    h(
      "header",
      "",
      badge("bad", plural(runs.length, "run")),
      h("h3", "", cause.id),
      h("span", "muted", cause.origin),
    ),
    h("pre", "message", cause.text),
    cause.replay && h("div", "command", h("code", "", cause.replay), copyButton(cause.replay)),
    cause.logTail &&
      disclosure("aside", `End of the log of ${cause.shortest}`, () => logView(cause.logTail)),
    disclosure("aside", `${plural(runs.length, "run")} of ${where}`, () => runTable(runs)),
  );
}

function logView(log: string): Child {
  const isError = (line: string): boolean => /^(OVM_(ERROR|FATAL) [^:]|Uncaught )/.test(line);
  return h(
    "pre",
    "log",
    log.split("\n").map((line) => h("span", isError(line) ? "error" : "", `${line}\n`)),
  );
}
