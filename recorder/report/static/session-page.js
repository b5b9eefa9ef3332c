// Ties the controls to the timeline and the replay, and gives a server's scripts `window.wingbeat`.
"use strict";

(async () => {
  const byId = (id) => document.getElementById(id);
  const onClick = (id, action) => byId(id)?.addEventListener("click", action);
  const sliders = [...document.querySelectorAll("input.threshold")];
  const PRINT_WIDTH = 670, CLOSE_UP = 20; // pixels that fit A4 and Letter; seconds
  let moment = 0, playing = null;

  function placeCursor() {
    byId("cursor").hidden = !moment || !Timeline.inView(moment);
    byId("cursor").style.left = `${Timeline.pixelOf(moment)}px`;
  }

  function setMoment(time) {
    moment = Math.min(Math.max(time, 0), Session.seconds);
    byId("position").value = moment;
    byId("moment").textContent = Session.clock(moment, 1);
    const near = Session.attempts[Session.upTo(Session.attempts, moment + 0.5, (attempt) => attempt.t) - 1];
    const text = near && moment - near.t < 2 ? `${Session.movements[near.movement].label}: ${near.why}` : "";
    if (byId("moment-text").textContent !== text) byId("moment-text").textContent = text;
    if (!Timeline.inView(moment)) Timeline.show(moment + Timeline.length() * 0.4, Timeline.length());
    placeCursor();
    Replay.draw(moment);
    document.dispatchEvent(new CustomEvent("wingbeat:moment", { detail: moment }));
  }

  function goTo(time) {
    Timeline.show(time, Math.min(Timeline.length(), CLOSE_UP));
    setMoment(time);
  }

  function stepToFailure(forward) {
    const times = Session.attempts.filter((attempt) => !Session.counts(attempt)).map((attempt) => attempt.t);
    if (!times.length) return;
    goTo(forward ? times.find((t) => t > moment + 0.01) ?? times[0] : times.findLast((t) => t < moment - 0.01) ?? times.at(-1));
  }

  function play(on) {
    cancelAnimationFrame(playing);
    playing = null;
    byId("play").textContent = on ? "Pause" : "Play";
    if (!on) return;
    if (moment >= Session.seconds) setMoment(0);
    let last;
    playing = requestAnimationFrame(function frame(now) {
      setMoment(moment + (Math.min(now - (last ?? now), 250) / 1000) * byId("speed").value);
      last = now;
      if (moment >= Session.seconds) play(false);
      else playing = requestAnimationFrame(frame);
    });
  }

  function showWhatIf() {
    sliders.forEach((slider, index) => {
      const row = slider.closest(".what-if"), own = Session.attempts.filter((attempt) => attempt.movement === index);
      const played = own.filter((attempt) => attempt.outcome === "counted").length;
      row.querySelector(".value").textContent = Session.percent(slider.value);
      row.querySelector("output").textContent = Session.tried.has(index)
        ? `${own.filter(Session.counts).length} of ${own.length} would count (${played} did)`
        : `${played} of ${own.length} counted`;
      row.querySelector(".peaks").replaceChildren(...own.filter((attempt) => attempt.peak !== null).map((attempt) => {
        const tick = document.createElement("i");
        tick.style.left = `${100 * Math.min(1, Math.max(0, (attempt.peak - slider.min) / (slider.max - slider.min)))}%`;
        tick.classList.toggle("failed", !Session.counts(attempt));
        return tick;
      }));
    });
    if (sliders.length) byId("reset-thresholds").disabled = !Session.tried.size;
  }

  function drawRanges(printing) {
    const ranges = byId("ranges");
    if (!ranges) return null;
    const traces = Session.movements.map(({ key, label, sized }, index) => {
      const own = Session.attempts.filter((attempt) => sized && attempt.movement === index && attempt.size !== null);
      const marker = { color: Session.colours[key], size: own.length > 60 ? 5 : 8, symbol: { up: "triangle-up", down: "triangle-down", shoot: "diamond" }[key] };
      return { name: Session.plain(label), x: own.map((a) => a.t), y: own.map((a) => a.size), mode: "markers", marker, hoverinfo: "y+name" };
    });
    const layout = {
      width: printing ? PRINT_WIDTH / 2 - 20 : ranges.clientWidth, height: 190, margin: { l: 46, r: 8, t: 24, b: 24 }, font: Session.font,
      legend: { orientation: "h", y: 1, yanchor: "bottom" }, yaxis: { tickformat: ".0%", rangemode: "tozero", fixedrange: true },
      xaxis: { range: [0, Session.seconds], ...Session.ticks([0, Session.seconds], 6), fixedrange: true, zeroline: false },
    };
    return Plotly.react(ranges, traces, layout, Session.config);
  }

  function drawAll(printing = false) {
    Timeline.state.width = printing ? PRINT_WIDTH : null;
    return Promise.all([Timeline.draw(), drawRanges(printing)]);
  }

  function offerChannels(stream) {
    const label = document.createElement("label"), select = document.createElement("select");
    for (let first = 0; first < stream.labels.length; first += Timeline.PAGE) {
      select.add(new Option(stream.labels.slice(first, first + Timeline.PAGE).join(", "), first));
    }
    select.addEventListener("change", () => { Timeline.state.firstChannel.set(stream, +select.value); Timeline.draw(); });
    label.append(`Channels of ${stream.name}`, select);
    byId("channel-choices").append(label);
  }

  function zoom(factor) {
    const [from, to] = Timeline.state.range;
    Timeline.show(moment && Timeline.inView(moment) ? moment : (from + to) / 2, (to - from) * factor);
  }

  /** Plotly reports clicks on points only, and covers the page while the button is down. */
  function listenForClicks() {
    let down = null;
    Timeline.element.addEventListener("pointerdown", (event) => { down = event.clientX; }, true);
    window.addEventListener("pointerup", (event) => {
      const time = Timeline.timeAt(event.clientX - Timeline.element.getBoundingClientRect().left);
      if (down !== null && Math.abs(event.clientX - down) < 4 && Timeline.inView(time)) setMoment(time);
      down = null;
    }, true);
  }

  window.wingbeat = {
    moment: () => moment,
    goTo,
    setNotes(notes) { Timeline.state.notes = notes; return Timeline.draw(); },
    thresholds() {
      const chosen = Object.create(null);
      for (const [index, value] of Session.tried) (chosen[Session.movements[index].source] ??= {})[Session.movements[index].command] = value;
      return { ...chosen };
    },
  };

  let pending = null;
  sliders.forEach((slider, index) => slider.addEventListener("input", () => {
    Session.tried.set(index, +slider.value);
    showWhatIf();
    cancelAnimationFrame(pending);
    pending = requestAnimationFrame(Timeline.draw);
  }));
  onClick("reset-thresholds", () => {
    Session.tried.clear();
    for (const slider of sliders) slider.value = slider.defaultValue;
    showWhatIf();
    Timeline.draw();
  });
  onClick("zoom-in", () => zoom(0.4));
  onClick("zoom-out", () => zoom(2.5));
  onClick("zoom-all", () => Timeline.show(0, Infinity));
  onClick("next-failure", () => stepToFailure(true));
  onClick("previous-failure", () => stepToFailure(false));
  onClick("play", () => play(playing === null));
  byId("position").addEventListener("input", (event) => setMoment(+event.target.value));
  for (const link of document.querySelectorAll("#failures [data-time]")) link.addEventListener("click", () => goTo(+link.dataset.time));
  document.addEventListener("wingbeat:drawn", placeCursor);
  window.addEventListener("resize", () => drawAll(Timeline.state.width !== null));
  window.addEventListener("beforeprint", () => drawAll(true));
  window.addEventListener("afterprint", () => drawAll());
  Session.streams.filter((stream) => stream.labels.length > Timeline.PAGE).forEach(offerChannels);
  showWhatIf();
  Replay.draw(0);
  await drawAll();
  Timeline.element.on("plotly_relayout", () => {
    const [from, to] = Timeline.element.layout.xaxis.range;
    Timeline.show((from + to) / 2, to - from);
  });
  Timeline.element.addEventListener("dblclick", () => Timeline.show(0, Infinity));
  listenForClicks();
  document.body.dataset.ready = "true";
})();
