// Draws the cost curve from the library's points.

import { html, svg } from "./dom";
import type { Axis, Curve, Lang, Series } from "./model";

const [WIDTH, HEIGHT] = [640, 340];
const PLOT = { left: 76, right: WIDTH - 24, top: 14, bottom: HEIGHT - 48 };

function roundSteps(low: number, high: number, least: number): number[] {
  const rough = Math.max((high - low || Math.abs(high) || 1) / 6, least);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step + 1e-9);
  const count = Math.max(Math.ceil(high / step - 1e-9) - first, 1);
  return Array.from({ length: count + 1 }, (_, index) => (first + index) * step);
}

/** The ticks of an axis, and where a value falls between the pixels `from` and `to`. */
function scale(axis: Axis, values: number[], from: number, to: number, lang: Lang) {
  const isLogarithmic = axis.isLogarithmic && values.some((value) => value > 0);
  const flat = isLogarithmic ? Math.log10 : (value: number) => value;
  const all = [...values, axis.min ?? [], axis.max ?? []].flat().map(flat).filter(Number.isFinite);
  const [low, high] = [Math.min(...all), Math.max(...all)];
  const steps = roundSteps(low, high, isLogarithmic ? 1 : 0);
  const [first = 0, last = 1] = [steps[0], steps.at(-1)];
  const at = (step: number) => from + ((to - from) * (Math.max(step, first) - first)) / (last - first);
  const format = new Intl.NumberFormat(lang, {
    style: axis.isPercent ? "percent" : "decimal",
    maximumSignificantDigits: 10,
  });
  const ticks = steps.map((step) => ({ at: at(step), text: format.format(isLogarithmic ? 10 ** step : step) }));
  return { ticks, place: (value: number) => at(flat(value)) };
}

export function curve({ title, across, values, series }: Curve, lang: Lang) {
  const [xs, ys] = ([0, 1] as const).map((index) => series.flatMap(({ points }) => points.map((one) => one[index])));
  const x = scale(across, xs ?? [], PLOT.left, PLOT.right, lang);
  const y = scale(values, ys ?? [], PLOT.bottom, PLOT.top, lang);
  const drawn = ({ name, drawn, points }: Series, index: number) => {
    // The current stock may be the proposed one, and must not hide it.
    const marks = points.map(([one, other, words]) => {
      const place = { cx: x.place(one), cy: y.place(other), r: drawn === "points" ? 9.5 - 2 * index : 2.5 };
      return svg("circle", place, svg("title", {}, `${name}: ${words}`));
    });
    const path = points.map(([one, other]) => `${x.place(one)},${y.place(other)}`).join(" ");
    return svg(
      "g",
      { class: `series-${index} ${drawn}` },
      drawn !== "points" && svg("polyline", { points: path }),
      drawn !== "dashed" && marks,
    );
  };
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": title },
    y.ticks.map(({ at, text }) => [
      svg("line", { x1: PLOT.left, x2: PLOT.right, y1: at, y2: at }),
      svg("text", { x: PLOT.left - 8, y: at + 4, "text-anchor": "end" }, text),
    ]),
    x.ticks.map(({ at, text }) => [
      svg("line", { x1: at, x2: at, y1: PLOT.top, y2: PLOT.bottom }),
      svg("text", { x: at, y: PLOT.bottom + 18, "text-anchor": "middle" }, text),
    ]),
    svg("text", { x: (PLOT.left + PLOT.right) / 2, y: HEIGHT - 6, "text-anchor": "middle" }, across.title),
    series.map(drawn),
  );
  const legend = series.map(({ name, drawn, points }, index) =>
    html("li", { class: `series-${index} ${drawn}` }, name, drawn === "points" && ` (${points[0]?.[2]})`),
  );
  return html("figure", { class: "curve" }, html("figcaption", {}, title), picture, html("ul", {}, legend));
}
