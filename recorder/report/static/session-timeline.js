// The timeline: rows that share one time axis. Each zoom draws again from the data, at the detail that fits.
"use strict";

const Timeline = (() => {
  const { plain, colours } = Session;
  const element = document.getElementById("timeline");
  const PAGE = 6; // channels of one stream at a time
  const MARGIN = { l: 126, r: 10, t: 4, b: 36 }, TITLE = 24;
  const whole = [0, Math.max(Session.seconds, 0.1)];
  const state = { range: whole, notes: [], firstChannel: new Map(), width: null };
  const MARKERS = {
    u: ["Commands", "triangle-up", colours.up, "Up"], d: ["Commands", "triangle-down", colours.down, "Down"],
    s: ["Commands", "diamond", colours.shoot, "Shoot"], c: ["Targets", "circle", colours.good, "Taken"],
    m: ["Targets", "circle-open", colours.bad, "Missed"], g: ["Targets", "x", colours.ink, "Game over"],
  };
  const short = (text) => plain(text.length > 16 ? `${text.slice(0, 15)}…` : text);
  const inView = (time) => time >= state.range[0] && time <= state.range[1];
  const markSize = (count) => (count > 150 ? 5 : count > 60 ? 7 : 10);
  const dots = (x, y, text, marker) => ({ x, y, text: text.map(plain), marker, mode: "markers", hoverinfo: "text", cliponaxis: false });
  const band = (x0, x1, fillcolor) => ({ type: "rect", x0, x1, y0: 0, y1: 1, fillcolor, line: { width: 0 }, layer: "below" });

  function markerRow() {
    const kinds = Object.entries(MARKERS).filter(([letter]) => Session.commands.some(([, sent]) => sent === letter));
    const lanes = [...Session.lanes];
    if (state.notes.length) lanes.push({ name: "Notes", t: state.notes.map((n) => n.time), text: state.notes.map((n) => n.text.slice(0, 100)), symbol: "star" });
    const names = [...new Set(kinds.map(([, [lane]]) => lane))], shown = Session.commands.filter(([time]) => inView(time));
    const traces = kinds.map(([letter, [lane, symbol, color, text]]) => {
      const x = shown.filter(([, sent]) => sent === letter).map(([time]) => time);
      return dots(x, x.map(() => names.indexOf(lane)), x.map(() => text), { symbol, color, size: markSize(shown.length / 2) });
    });
    for (const lane of lanes) {
      const picked = lane.t.flatMap((time, index) => (inView(time) ? [index] : []));
      const marker = { symbol: lane.symbol ?? "line-ns-open", size: 12, color: colours.ink };
      traces.push(dots(picked.map((i) => lane.t[i]), picked.map(() => names.length), picked.map((i) => lane.text[i]), marker));
      names.push(lane.name);
    }
    const axis = { range: [names.length - 0.5, -0.5], tickvals: names.map((_, i) => i), ticktext: names.map(short) };
    return names.length ? [{ height: 20 * names.length, traces, axis }] : [];
  }

  function effortRow(source) {
    const traces = [], reach = { 1: 0.1, "-1": 0.1 };
    Session.movements.forEach((movement, index) => {
      if (movement.source !== source) return;
      const sign = movement.key === "down" ? -1 : 1, color = colours[movement.key];
      const attempts = Session.attempts.filter((attempt) => attempt.movement === index && attempt.peak !== null);
      const top = Math.max(1.1, movement.threshold * 1.2, ...attempts.map((attempt) => Math.min(attempt.peak, 3) + 0.1));
      reach[sign] = Math.max(reach[sign], top);
      for (const effort of Session.efforts.filter((one) => one.source === source && one.commands.includes(movement.command))) {
        const { x, y } = Session.line(effort, effort.commands.indexOf(movement.command), state.range, 900);
        const shape = effort.steps ? "hv" : "linear", name = `effort ${movement.key}`;
        traces.push({ name, x, y: y.map((v) => (v === null ? null : sign * v)), mode: "lines", line: { color, width: 1.3, shape }, hoverinfo: "skip" });
        const steps = [...effort.thresholds, [effort.until, effort.thresholds.at(-1)[1]]];
        const levels = steps.map(([, values]) => sign * (Session.tried.get(index) ?? values[movement.command]));
        traces.push({ name: `threshold ${movement.key}`, x: steps.map(([time]) => time), y: levels, mode: "lines", line: { color, width: 1.3, dash: "dash", shape: "hv" }, hoverinfo: "skip" });
      }
      const shown = attempts.filter((attempt) => inView(attempt.top)), size = markSize(shown.length * 2);
      for (const counted of [true, false]) {
        const these = shown.filter((attempt) => Session.succeeds(attempt) === counted);
        const marker = counted ? { color: colours.good, size: size - 2 } : { color: colours.bad, symbol: "x", size: size + 1 };
        const text = these.map((attempt) => `${movement.label} at ${Session.clock(attempt.t)}. ${attempt.why}`);
        traces.push({ name: counted ? "counted" : "failed", ...dots(these.map((a) => a.top), these.map((a) => sign * Math.min(a.peak, 3)), text, marker) });
      }
    });
    const tickvals = [-2, -1, -0.5, 0, 0.5, 1, 2], keys = Session.movements.filter((m) => m.source === source).map((m) => m.key);
    const above = keys.filter((key) => key !== "down").join(", ");
    const ticktext = tickvals.map((v) => (v ? `${v === 1 ? above : v === -1 ? "down" : ""} ${Session.percent(Math.abs(v))}` : "rest"));
    const axis = { range: [-reach[-1], reach[1]], tickvals, ticktext, showgrid: true };
    return { title: `Movement: ${source}`, height: reach[-1] > 1 && reach[1] > 1 ? 250 : 140, traces, axis };
  }

  function qualityRow() {
    const dashes = ["solid", "dash", "dot", "dashdot"], inks = [colours.up, colours.down, colours.shoot, colours.good];
    const traces = Session.quality.map(({ name, t, y }, i) => ({
      name: "quality", x: t, y, text: y.map((value) => plain(`${name}: ${value}%`)), hoverinfo: "text", mode: "lines", line: { color: inks[i % 4], dash: dashes[i % 4], width: 1.5 },
    }));
    const legend = Session.quality.map(({ name }, i) => `${name} ${["──", "– –", "···", "–·–"][i % 4]}`).join("   ");
    const axis = { range: [-5, 105], tickvals: [20, 50, 100], ticksuffix: "%", showgrid: true };
    return traces.length ? [{ title: `Quality of each control:  ${legend}`, height: 70, traces, axis }] : [];
  }

  function streamRow(stream) {
    const first = state.firstChannel.get(stream) ?? 0, labels = stream.labels.slice(first, first + PAGE);
    const lines = labels.map((_, lane) => {
      const { x, y } = Session.outline(stream, first + lane, state.range, 500), known = y.filter((v) => v !== null);
      const low = Math.min(...known), high = Math.max(...known);
      return { x, y, known, middle: (low + high) / 2, span: high - low, unit: stream.units[first + lane] || lane };
    });
    const traces = labels.map((label, lane) => {
      const { x, y, known, middle, unit } = lines[lane];
      // A still finger should look still beside a moving one, but one loose electrode must not flatten the others.
      const span = stream.eeg ? lines[lane].span : Math.max(...lines.filter((line) => line.unit === unit).map((line) => line.span));
      return {
        name: "channel", x, customdata: y, y: y.map((v) => (v === null ? null : lane + (span ? (0.9 * (middle - v)) / span : 0))),
        mode: known.length < 40 ? "lines+markers" : "lines", fill: "toself", fillcolor: "#9aa6b2", hoveron: "points",
        marker: { size: 4 }, line: { color: colours.muted, width: 1 },
        meta: [plain(label), plain(stream.units[first + lane] ?? "")], hovertemplate: "%{meta[0]}: %{customdata:.4~r} %{meta[1]}<extra></extra>",
      };
    });
    const part = stream.labels.length > PAGE ? `, channels ${first + 1}–${first + labels.length} of ${stream.labels.length}` : "";
    const axis = { range: [labels.length - 0.5, -0.5], tickvals: labels.map((_, i) => i), ticktext: labels.map(short) };
    const shapes = stream.gaps.map(([from, to]) => band(from, to, "#f6cfcc"));
    return { title: stream.name + part, height: Math.max(60, (Session.efforts.length ? 22 : 44) * labels.length), traces, axis, shapes };
  }

  function draw() {
    const sources = [...new Set(Session.efforts.map((effort) => effort.source))];
    const rows = [...markerRow(), ...sources.map(effortRow), ...qualityRow(), ...Session.streams.map(streamRow)];
    if (!rows.length) rows.push({ title: "No stream holds a sample", height: 30, traces: [{ x: [], y: [] }], axis: { visible: false } });
    const total = rows.reduce((sum, row) => sum + row.height + (row.title ? TITLE : 0), 0);
    const width = state.width ?? element.parentElement.clientWidth, pauses = Session.pauses.filter(([from, to]) => to > state.range[0] && from < state.range[1]);
    const layout = {
      width, height: total + MARGIN.t + MARGIN.b, margin: MARGIN, font: Session.font, showlegend: false, hovermode: "closest",
      paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)", annotations: [],
      xaxis: { range: [...state.range], ...Session.ticks(state.range, 10), anchor: "free", position: 0, zeroline: false, gridcolor: "#e9edf1", title: { text: "minutes:seconds", standoff: 2 } },
      shapes: pauses.map(([from, to, text]) => {
        const roomy = (Math.min(to, state.range[1]) - Math.max(from, state.range[0])) / (state.range[1] - state.range[0]) > 0.06;
        const label = { text: roomy ? text : "", textposition: "top center", font: { size: 11, color: colours.muted } };
        return { ...band(Math.max(from, state.range[0]), Math.min(to, state.range[1]), "#e4e8ec"), yref: "paper", name: "pause", label };
      }),
    };
    let top = total;
    const traces = rows.flatMap((row, index) => {
      const id = index ? index + 1 : "";
      if (row.title) {
        top -= TITLE;
        layout.annotations.push({ text: `<b>${plain(row.title.slice(0, 120))}</b>`, xref: "paper", yref: "paper", x: 0, y: top / total, xanchor: "left", yanchor: "bottom", showarrow: false });
      }
      layout[`yaxis${id}`] = { domain: [(top - row.height) / total, top / total], fixedrange: true, showgrid: false, zeroline: false, gridcolor: "#e9edf1", ticklabelstandoff: 6, ...row.axis };
      layout.shapes.push(...(row.shapes ?? []).map((shape) => ({ ...shape, yref: `y${id} domain` })));
      top -= row.height;
      return row.traces.map((trace) => ({ ...trace, yaxis: `y${id}` }));
    });
    return Plotly.react(element, traces, layout, Session.config).then(() => document.dispatchEvent(new Event("wingbeat:drawn")));
  }

  /** Show this many seconds about a time, staying within the recording. */
  function show(centre, seconds) {
    const size = Math.min(Math.max(seconds, 0.05), whole[1]), from = Math.min(Math.max(centre - size / 2, 0), whole[1] - size);
    state.range = [from, from + size];
    return draw();
  }

  const plotWidth = () => element.layout.width - MARGIN.l - MARGIN.r;
  const length = () => state.range[1] - state.range[0];
  const pixelOf = (time) => MARGIN.l + ((time - state.range[0]) / length()) * plotWidth();
  const timeAt = (pixel) => state.range[0] + ((pixel - MARGIN.l) / plotWidth()) * length();

  return { element, state, PAGE, draw, show, inView, length, pixelOf, timeAt };
})();
