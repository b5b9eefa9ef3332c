// Play at any moment, from what the game declares: the path of what the patient moves, and its targets.
"use strict";

const Replay = (() => {
  const canvas = document.getElementById("replay"), pen = canvas.getContext("2d");
  const { path, targets } = Session.playback, { width, height } = canvas;
  const DRIFT = 100, GLIDE = 0.2, SHOWN = [3, 1]; // pixels a second; seconds; seconds before and after a still target
  const timeOf = ([time]) => time, across = (x) => 20 + x * (width - 40), down = (y) => 20 + y * (height - 40);
  canvas.hidden = !path.length;

  function placeAt(time) {
    const index = Math.max(0, Session.upTo(path, time, timeOf) - 1);
    const [since, ...place] = path[index], [, ...before] = path[Math.max(0, index - 1)];
    const share = Math.min(1, Math.max(0, (time - since) / GLIDE));
    return place.map((value, axis) => before[axis] + (value - before[axis]) * share);
  }

  function disc(x, y, radius, colour) {
    pen.fillStyle = colour;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
  }

  function write(text, x, y, colour, size = 34) {
    Object.assign(pen, { fillStyle: colour, font: `bold ${size}px system-ui, sans-serif`, textAlign: "center", textBaseline: "middle" });
    pen.fillText(text, x, y);
  }

  function drawTarget([when, x, y, taken, drifts], time) {
    const left = across(x) + (drifts ? (when - time) * DRIFT : 0);
    if (drifts ? left < -20 || left > width + 20 : time < when - SHOWN[0] || time > when + SHOWN[1]) return;
    if (when <= time) write(taken ? "✓" : "✕", left, down(y), taken ? Session.colours.good : Session.colours.bad);
    else { disc(left, down(y), 17, "#8a5200"); disc(left, down(y), 14, "#f7c531"); }
  }

  function draw(time) {
    if (canvas.hidden) return;
    pen.fillStyle = "#d7ecfa";
    pen.fillRect(0, 0, width, height);
    for (const target of targets) drawTarget(target, time);
    const [x, y] = placeAt(time);
    disc(across(x), down(y), 24, "#fff");
    disc(across(x), down(y), 20, Session.colours.up);
    write("Blue: the patient. Gold: a target.", width / 2, height - 20, Session.colours.muted, 22);
    Object.assign(canvas.dataset, { x: x.toFixed(2), y: y.toFixed(2) });
    const pause = Session.pauses.find(([from, to]) => from <= time && time < to);
    if (pause) write(pause[2], width * 0.65, 36, Session.colours.ink);
  }

  return { draw };
})();
