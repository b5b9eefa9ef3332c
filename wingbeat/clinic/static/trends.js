// The charts of a patient's page. See wingbeat/clinic/trends.py.
"use strict";

(() => {
  const charts = JSON.parse(document.getElementById("charts").dataset.charts);
  const { repetitions, key_repetitions: byKeys, presses, success, ranges, goals, sensor, other_success: others } = charts;
  const [BLUE, BROWN, VIOLET, GREY] = ["#0b5c99", "#a85a00", "#7040a0", "#4d5b69"];
  const points = (pairs, more) => ({ x: pairs.map(([x]) => x), y: pairs.map(([, y]) => y), mode: "lines+markers", ...more });
  const asText = (name) => name.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const named = ([name, pairs], index) => points(pairs, { name: asText(name), line: { dash: ["solid", "dash", "dot"][index % 3] } });
  const days = [goals[0][0], goals.at(-1)[0]];

  function draw(name, traces, yaxis, more) {
    const layout = {
      height: 240, margin: { l: 48, r: 8, t: 6, b: 28 }, colorway: [BLUE, BROWN, VIOLET], showlegend: true,
      legend: { orientation: "h", y: -0.15, traceorder: "normal" }, yaxis: { rangemode: "tozero", fixedrange: true, ...yaxis },
      xaxis: { type: "date", range: days, tickformat: "%-d %b", nticks: 5, fixedrange: true }, ...more,
    };
    Plotly.newPlot(`chart-${name}`, traces, layout, { displayModeBar: false, responsive: true });
  }

  function drawRepetitions() {
    const bars = (pairs, name, color) => points(pairs, { type: "bar", width: 6e7, name, marker: { color } });
    const bySensor = repetitions.map(([day, count], index) => [day, count - byKeys[index][1]]);
    const any = (pairs) => pairs.some(([, count]) => count);
    const traces = [
      (any(bySensor) || !presses.length) && bars(bySensor, "with a sensor", BLUE),
      any(byKeys) && bars(byKeys, "with keys or a switch", BROWN),
      presses.length && points(presses, { mode: "markers", name: "all presses of keys or a switch", marker: { color: VIOLET } }),
      points(goals, { mode: "lines", name: "goal", line: { shape: "hvh", dash: "dash", width: 1, color: GREY } }),
    ];
    draw("repetitions", traces.filter(Boolean), {}, { barmode: "stack" });
  }

  function drawSuccess() {
    const lines = [[sensor || "latest sensor", success], ...Object.entries(others)].filter(([, pairs]) => pairs.length);
    const aim = { type: "rect", xref: "paper", x0: 0, x1: 1, y0: 0.7, y1: 0.8, layer: "below", fillcolor: "#d9eedf", line: { width: 0 } };
    const showlegend = Boolean(sensor) || Object.keys(others).length > 0;
    draw("success", lines.map(named), { tickformat: ".0%", range: [0, 1.05] }, { shapes: [aim], showlegend });
  }

  function drawRange({ lines, unit, recalibrations }, index) {
    const top = 1.1 * Math.max(...lines.flatMap((line) => line.points.map(([, size]) => size)));
    const asCheck = { mode: "markers", marker: { symbol: "diamond", size: 10 } };
    const traces = lines.map((line, at) => ({ ...named([line.name, line.points], at), ...(line.check && asCheck) }));
    const marks = recalibrations.flatMap((when) => [[when, 0], [when, top], [when, null]]);
    if (marks.length) traces.push(points(marks, { mode: "lines", name: "new calibration", hoverinfo: "x+name", line: { dash: "dot", width: 1, color: GREY } }));
    draw(`range-${index}`, traces, { range: [0, top], title: { text: asText(unit) } });
  }

  drawRepetitions();
  drawSuccess();
  ranges.forEach(drawRange);
})();
