// The live page: asks the server for the last ten seconds of each stream, four times a second.
"use strict";

(() => {
  const byId = (id) => document.getElementById(id);
  const stored = (name) => new Set(JSON.parse(sessionStorage.getItem(name) ?? "[]"));
  const skipped = stored("skipped"), required = stored("required"), cards = new Map();
  const picks = () => ({ patient: byId("patient").value, skipped: [...skipped], required: [...required] });
  const LABELS = 150, LANE = 30, SECONDS = 10;

  function choose(set, name, member) {
    set[member ? "add" : "delete"](name);
    sessionStorage.setItem(set === skipped ? "skipped" : "required", JSON.stringify([...set]));
  }

  function newCard({ name }) {
    const card = byId("stream").content.firstElementChild.cloneNode(true);
    card.querySelector("h2").textContent = name;
    Object.assign(card.querySelector(".pick"), { checked: !skipped.has(name), onchange: ({ target }) => choose(skipped, name, !target.checked) });
    Object.assign(card.querySelector(".require"), { checked: required.has(name), onchange: ({ target }) => choose(required, name, target.checked) });
    byId("streams").append(card);
    return card;
  }

  function draw(canvas, { t, lines = [], labels, markers = [] }, allMarkers) {
    canvas.height = LANE * Math.max(1, lines.length);
    canvas.dataset.points = t?.length ?? 0;
    const pen = canvas.getContext("2d"), x = (ago) => canvas.width + (ago / SECONDS) * (canvas.width - LABELS);
    Object.assign(pen, { font: "14px system-ui, sans-serif", textBaseline: "middle", strokeStyle: "#0b5c99", fillStyle: "#c9a46a" });
    for (const [ago] of allMarkers) if (ago > -SECONDS) pen.fillRect(x(ago), 0, 1, canvas.height);
    pen.fillStyle = "#1c2733";
    for (const [ago, text] of markers) if (ago > -SECONDS && text.length < 12) pen.fillText(text, x(ago) + 3, LANE / 2);
    lines.forEach((line, lane) => {
      const known = line.filter((value) => value !== null), low = Math.min(...known), span = Math.max(...known) - low;
      pen.fillText(labels[lane], 0, (lane + 0.5) * LANE, LABELS - 8);
      pen.beginPath();
      line.forEach((value, i) => {
        if (value === null || t[i] < -SECONDS) { pen.stroke(); pen.beginPath(); }
        else pen.lineTo(x(t[i]), (lane + 0.9 - 0.8 * (span ? (value - low) / span : 0.5)) * LANE);
      });
      pen.stroke();
    });
  }

  function show({ streams, absent, player, problems, recording, skipped: left }) {
    const markers = streams.filter((stream) => stream.name !== "WingbeatEvents").flatMap((stream) => stream.markers ?? []);
    for (const [uid, card] of cards) if (!streams.some((stream) => stream.uid === uid)) { card.remove(); cards.delete(uid); }
    for (const stream of streams) {
      const card = cards.get(stream.uid) ?? cards.set(stream.uid, newCard(stream)).get(stream.uid), pick = card.querySelector(".pick");
      const facts = [stream.type, `on ${stream.host}`, stream.silent && "no samples are coming", stream.samples !== null && `${stream.samples} samples recorded`];
      card.querySelector(".facts").textContent = facts.filter(Boolean).join(" · ");
      card.querySelector(".latest").textContent = stream.markers ? `Latest: ${stream.markers.at(-1)[1]}` : "";
      card.classList.toggle("silent", Boolean(stream.silent) && required.has(stream.name));
      if ((pick.disabled = Boolean(recording))) pick.checked = !left.includes(stream.name);
      draw(card.querySelector("canvas"), stream, markers);
    }
    const alarms = [player, ...absent.map((name) => `${name} is required but absent. Start its device.`), ...problems].filter(Boolean);
    if (byId("absent").textContent !== alarms.join("")) {
      byId("absent").replaceChildren(...alarms.map((textContent) => Object.assign(document.createElement("p"), { className: "card absent", textContent })));
    }
    byId("start").disabled = byId("patient").disabled = Boolean(recording);
    byId("stop").disabled = !recording;
    byId("state").textContent = recording ? `● Recording: ${Math.floor(recording.seconds)} s, ${(recording.size / 1e6).toFixed(1)} MB` : streams.length ? "" : "Looking for streams…";
  }

  for (const action of ["start", "stop"]) {
    byId(action).addEventListener("click", async () => {
      const answer = await post(`/live/${action}`, picks());
      Object.assign(byId("said"), { textContent: answer.message ?? "", className: "failed" });
      byId("filed").hidden = !answer.filed;
      byId("filed").querySelector("span").textContent = answer.filed ?? "";
      byId("filed").querySelector("a").href = answer.url ?? "";
      if (answer.go) location.assign(answer.go);
    });
  }
  (async function poll() {
    const view = await post("/live/view", picks());
    if (view.failed) byId("state").textContent = view.message;
    else show(view);
    setTimeout(poll, 250);
  })();
})();
