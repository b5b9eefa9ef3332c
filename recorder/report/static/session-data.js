// The session's data, unpacked, and what the page's other scripts share. See recorder/report/timeline.py.
"use strict";

const Session = (() => {
  const data = JSON.parse(document.getElementById("session-data").textContent);
  const MISSING = 65535;
  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;

  for (const signal of [...data.efforts, ...data.streams]) {
    signal.t = new Float32Array(bytes(signal.t));
    signal.low = new Uint16Array(bytes(signal.low));
    signal.high = signal.high ? new Uint16Array(bytes(signal.high)) : signal.low;
    signal.breaks = new Set(signal.breaks);
  }

  /** How many of the sorted items lie at or before `time`. */
  function upTo(items, time, timeOf = (item) => item) {
    let low = 0, high = items.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (timeOf(items[middle]) <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** One channel from `from` to `to`, in about `most` runs. Each holds its lowest and highest [time, value]; a gap is null. */
  function runs(signal, channel, [from, to], most) {
    const { t, low, high, breaks } = signal, row = channel * t.length;
    const first = Math.max(0, upTo(t, from) - 1), end = Math.min(t.length, upTo(t, to) + 1);
    const size = Math.ceil((end - first) / most), found = [];
    const value = (level) => signal.min[channel] + (level / (MISSING - 1)) * (signal.max[channel] - signal.min[channel]);
    for (let start = first, index = first; start < end; start = index) {
      let lowest = -1, highest = -1;
      if (breaks.has(start)) found.push(null);
      for (; index < Math.min(end, start + size) && (index === start || !breaks.has(index)); index++) {
        if (low[row + index] === MISSING || high[row + index] === MISSING) continue;
        if (lowest < 0 || low[row + index] < low[row + lowest]) lowest = index;
        if (highest < 0 || high[row + index] > high[row + highest]) highest = index;
      }
      found.push(lowest < 0 ? null : [[t[lowest], value(low[row + lowest])], [t[highest], value(high[row + highest])]]);
    }
    return found;
  }

  const columns = (points) => ({ x: points.map((point) => point?.[0] ?? null), y: points.map((point) => point?.[1] ?? null) });

  /** A slow signal as a line through the extremes of its runs. */
  function line(...wanted) {
    return columns(runs(...wanted).flatMap((run) => {
      if (!run) return [null];
      const [lowest, highest] = run;
      return lowest[0] === highest[0] ? [highest] : lowest[0] < highest[0] ? run : [highest, lowest];
    }));
  }

  /** Any signal as the outline of its extremes: a line through them would show a rhythm that is not there. */
  function outline(...wanted) {
    const pieces = [[]];
    for (const run of runs(...wanted)) run ? pieces.at(-1).push(run) : pieces.push([]);
    return columns(pieces.flatMap((piece) => [...piece.map((run) => run[1]), ...piece.map((run) => run[0]).reverse(), null]));
  }

  const tried = new Map(); // index of a movement -> the threshold that its slider was moved to

  /** Whether an attempt gave a command, or would at the tried threshold. The twin of Tries.counted_at. */
  function counts(attempt) {
    const threshold = tried.get(attempt.movement);
    if (threshold === undefined || attempt.peak === null) return attempt.outcome === "counted";
    return ["counted", "short"].includes(attempt.outcome) && attempt.peak >= threshold;
  }

  /** A small movement that the game asked for is no failure, though it gave no command. */
  const succeeds = (attempt) => counts(attempt) || (attempt.outcome === "short" && attempt.repetition);

  function clock(seconds, digits = 0) {
    const rounded = Math.abs(seconds).toFixed(digits);
    const rest = (rounded % 60).toFixed(digits).padStart(digits ? digits + 3 : 2, "0");
    return `${seconds < 0 && +rounded ? "−" : ""}${Math.floor(rounded / 60)}:${rest}`;
  }

  /** Round times for an axis, as minutes and seconds. */
  function ticks([from, to], most) {
    const steps = [0.01, 0.1, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600];
    const step = steps.find((size) => (to - from) / size <= most) ?? (to - from) / most, first = Math.ceil(from / step);
    const tickvals = Array.from({ length: most + 1 }, (_, n) => (first + n) * step);
    return { tickvals, ticktext: tickvals.map((time) => clock(time, step < 0.1 ? 2 : step < 1 ? 1 : 0)) };
  }

  return {
    ...data, upTo, line, outline, tried, counts, succeeds, clock, ticks,
    percent: (share) => `${Math.round(share * 100)}%`,
    // Plotly reads a subset of HTML in every label, links included.
    plain: (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;"),
    colours: { up: "#0b5c99", down: "#a85a00", shoot: "#7040a0", good: "#1a6b3c", bad: "#b3261e", ink: "#1c2733", muted: "#4d5b69" },
    font: { family: "system-ui, 'Segoe UI', sans-serif", size: 12, color: "#1c2733" },
    config: { displayModeBar: false, showTips: false, doubleClick: false },
  };
})();
