// The charts of a patient's page. See wingbeat/clinic/trends.py.
"use strict";

(() => {
  const { repetitions, success, ranges, goal, sensor, other_success: others } = JSON.parse(document.getElementById("charts").dataset.charts);
  const points = (pairs, more) => ({ x: pairs.map(([x]) => x), y: pairs.map(([, y]) => y), mode: "lines+markers", ...more });
  const across = (y0, y1, more) => ({ type: "rect", xref: "paper", x0: 0, x1: 1, y0, y1, layer: "below", ...more });
  const named = ([name, pairs], index) =>
    points(pairs, { name: name.replaceAll("&", "&amp;").replaceAll("<", "&lt;"), line: { dash: ["solid", "dash", "dot"][index % 3] } });
  const days = [repetitions[0][0], repetitions.at(-1)[0]].map((day, end) => Date.parse(day) + (end ? 2 : -1) * 864e5);

  function draw(name, traces, yaxis, shapes = []) {
    const layout = {
      height: 230, margin: { l: 44, r: 8, t: 6, b: 28 }, colorway: ["#0b5c99", "#a85a00", "#7040a0"], shapes, showlegend: name === "ranges" || traces.length > 1 || Boolean(name === "success" && sensor),
      legend: { orientation: "h", y: -0.15 }, yaxis: { rangemode: "tozero", fixedrange: true, ...yaxis },
      xaxis: { type: "date", range: days, tickformat: "%-d %b", nticks: 5, fixedrange: true },
    };
    if (document.getElementById(`chart-${name}`)) Plotly.newPlot(`chart-${name}`, traces, layout, { displayModeBar: false, responsive: true });
  }

  const most = Math.max(goal, ...repetitions.map(([, count]) => count));
  draw("repetitions", [points(repetitions, { type: "bar", width: 6e7 })], { range: [0, most * 1.1] }, [across(goal, goal, { line: { dash: "dash", width: 1 } })]);
  draw("success", [[sensor || "latest sensor", success], ...Object.entries(others)].map(named), { tickformat: ".0%", range: [0, 1.05] }, [across(0.7, 0.8, { fillcolor: "#d9eedf", line: { width: 0 } })]);
  draw("ranges", Object.entries(ranges).sort().reverse().map(named), {});
})();
