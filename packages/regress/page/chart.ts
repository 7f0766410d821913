import type { CurvePoint } from "../src/report/page-data.ts";
import { h, svg, type Child } from "./dom.ts";
import { count, percent, plural } from "./widgets.ts";

export interface Series {
  readonly kind: "merged" | "ranked";
  readonly label: string;
  readonly points: readonly CurvePoint[];
}

const [WIDTH, HEIGHT] = [1100, 260];
const plot = { left: 48, right: WIDTH - 24, top: 12, bottom: HEIGHT - 28 };

/** Coverage against runs. The scale of runs is logarithmic, since most is gained in the first few. */
export function coverageChart(series: readonly Series[]): Child {
  const all = series.flatMap(({ points }) => points);
  const lastRun = Math.max(2, ...all.map(([runs]) => runs));
  const floor = Math.min(80, 20 * Math.floor(Math.min(...all.map(([, value]) => value)) / 20));
  const x = (runs: number): number =>
    plot.left + ((plot.right - plot.left) * Math.log(runs)) / Math.log(lastRun);
  const y = (value: number): number =>
    plot.bottom - ((plot.bottom - plot.top) * (value - floor)) / (100 - floor);

  const step = floor >= 60 ? 10 : 20;
  const levels = Array.from({ length: (100 - floor) / step + 1 }, (_, i) => floor + i * step);
  const runTicks = [1, 10, 100, 1e3, 1e4, 1e5]
    .flatMap((power) => [power, 2 * power, 5 * power])
    .filter((runs) => x(runs) < plot.right - 50);
  const axes = [
    levels.map((value) => [
      svg("line", { class: "grid", x1: plot.left, x2: plot.right, y1: y(value), y2: y(value) }),
      svg("text", { x: plot.left - 8, y: y(value) + 4, "text-anchor": "end" }, `${value}%`),
    ]),
    [...runTicks, lastRun].map((runs) =>
      svg("text", { x: x(runs), y: HEIGHT - 8, "text-anchor": "middle" }, count(runs)),
    ),
  ];
  const lines = series.map(({ kind, label, points }) =>
    svg(
      "g",
      { class: kind },
      svg("polyline", {
        points: points.map(([runs, value]) => `${x(runs)},${y(value)}`).join(" "),
      }),
      points.map(([runs, value]) =>
        svg(
          "circle",
          { cx: x(runs), cy: y(value), r: 3 },
          svg("title", {}, `${label}: ${percent(value)} after ${plural(runs, "run")}`),
        ),
      ),
    ),
  );
  return h(
    "figure",
    "chart",
    h(
      "figcaption",
      "",
      h("strong", "", "Coverage against runs"),
      series.map(({ kind, label }) => h("span", "key", h("i", kind), label)),
    ),
    svg(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "Coverage against runs" },
      axes,
      lines,
    ),
  );
}
