// A small line chart, redrawn whole on each change.
import { html, svg } from "./dom.js";
import { shownNumber } from "./language.js";

const BOX = { width: 340, height: 230, left: 46, right: 16, top: 12, bottom: 38 };

/** Round values from 0 to at least `most`. */
function ticksTo(most) {
  const top = most > 0 && Number.isFinite(most) ? most : 1;
  const decade = 10 ** Math.floor(Math.log10(top / 5));
  const step = decade * [1, 2, 2.5, 5, 10].find((each) => top / (each * decade) <= 6);
  return Array.from({ length: Math.ceil(top / step - 1e-9) + 1 }, (_, index) => index * step);
}

export function lineChart(title, xLabel) {
  const picture = svg("svg", { viewBox: `0 0 ${BOX.width} ${BOX.height}`, role: "img" });
  const [width, height] = [BOX.width - BOX.left - BOX.right, BOX.height - BOX.top - BOX.bottom];

  /** `lines` and `marks` have a class and points as [x, y]; a NaN breaks a line. `point` is the operating point. */
  function draw({ lines, marks = [], point, xMost, yMost }) {
    const [xTicks, yTicks] = [ticksTo(xMost), ticksTo(yMost)];
    const x = (value) => (width * value) / xTicks[xTicks.length - 1];
    const y = (value) => height * (1 - Math.min(value / yTicks[yTicks.length - 1], 10));
    const path = (points) => {
      const drawn = (index) => Number.isFinite(points[index]?.[1]);
      const step = ([a, b], index) => `${drawn(index - 1) ? "L" : "M"}${x(a).toFixed(1)} ${y(b).toFixed(1)}`;
      return points.map((each, index) => (drawn(index) ? step(each, index) : "")).join("");
    };
    const text = (left, top, anchor, words) => svg("text", { x: left, y: top, "text-anchor": anchor }, words);
    const grid = [
      ...xTicks.map((each) => `M${x(each)} 0V${height}`),
      ...yTicks.map((each) => `M0 ${y(each)}H${width}`),
    ];
    const square = (style, [a, b]) => svg("rect", { class: style, x: x(a) - 3, y: y(b) - 3, width: 6, height: 6 });
    const shown = Boolean(point) && Number.isFinite(point[1]);
    picture.replaceChildren(
      svg(
        "g",
        { transform: `translate(${BOX.left} ${BOX.top})` },
        svg("path", { class: "grid", d: grid.join("") }),
        ...xTicks.map((each) => text(x(each), height + 16, "middle", shownNumber(each))),
        ...yTicks.map((each) => text(-6, y(each) + 4, "end", shownNumber(each))),
        text(width / 2, height + 33, "middle", xLabel),
        // An inner svg clips the curves.
        svg(
          "svg",
          { width, height: height + 2 },
          ...lines.map(([style, all]) => svg("path", { class: style, d: path(all) })),
        ),
        ...marks.flatMap(([style, points]) => points.map((each) => square(style, each))),
        ...(shown ? [svg("circle", { class: "point", cx: x(point[0]), cy: y(point[1]), r: 5.5, stroke: "#fff" })] : []),
      ),
    );
    const where = shown ? `: ${shownNumber(point[1])}; ${xLabel}: ${shownNumber(point[0])}` : "";
    picture.setAttribute("aria-label", title + where);
  }
  return { node: html("figure", { class: "card chart" }, html("figcaption", {}, title), picture), draw };
}
