// The bird at any moment, from the heights and coins that the game recorded.
"use strict";

const Replay = (() => {
  const canvas = document.getElementById("replay"), pen = canvas.getContext("2d");
  const { width, height } = canvas, BIRD_X = 120, SPEED = 100, GLIDE = 0.2; // pixels, pixels a second, seconds
  const timeOf = ([time]) => time, level = (y) => 20 + y * (height - 40);
  canvas.hidden = !Session.bird.length;

  function heightAt(time) {
    const index = Math.max(0, Session.upTo(Session.bird, time, timeOf) - 1);
    const [since, y] = Session.bird[index], before = Session.bird[Math.max(0, index - 1)][1];
    return before + (y - before) * Math.min(1, Math.max(0, (time - since) / GLIDE));
  }

  function oval(x, y, across, down, colour, turn = 0) {
    pen.fillStyle = colour;
    pen.beginPath();
    pen.ellipse(x, y, across, down, turn, 0, 2 * Math.PI);
    pen.fill();
  }

  function write(text, x, y, colour) {
    Object.assign(pen, { fillStyle: colour, font: "bold 34px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    pen.fillText(text, x, y);
  }

  function draw(time) {
    if (canvas.hidden) return;
    pen.fillStyle = "#d7ecfa";
    pen.fillRect(0, 0, width, height);
    for (let hill = 0; hill < 4; hill++) oval(hill * 240 - ((time * 30) % 240), height + 20, 170, 55, "#b5d9ac");
    for (const [when, y, taken] of Session.coins) {
      const x = BIRD_X + (when - time) * SPEED;
      if (x < -20 || x > width + 20) continue;
      if (when <= time) write(taken ? "✓" : "✕", x, level(y), taken ? Session.colours.good : Session.colours.bad);
      else { oval(x, level(y), 17, 17, "#8a5200"); oval(x, level(y), 14, 14, "#f7c531"); }
    }
    const share = heightAt(time), y = level(share);
    oval(BIRD_X - 30, y - 4, 18, 7, "#08436f", 0.4);
    oval(BIRD_X + 35, y - 7, 11, 5, "#e08a00");
    oval(BIRD_X, y, 28, 19, "#0b5c99");
    oval(BIRD_X + 18, y - 9, 15, 14, "#0b5c99");
    oval(BIRD_X - 6, y - 2, 17, 9, "#8cc3ec", 0.5 * Math.sin(time * 7));
    oval(BIRD_X + 22, y - 12, 3.5, 3.5, "#fff");
    canvas.dataset.y = share.toFixed(2);
    const pause = Session.pauses.find(([from, to]) => from <= time && time < to);
    if (pause) write(pause[2], width * 0.65, 36, Session.colours.ink);
  }

  return { draw };
})();
