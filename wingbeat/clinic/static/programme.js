// The programme editor. It keeps the list in the form's hidden field, which review.js sends.
"use strict";

(() => {
  const form = document.getElementById("programme");
  const data = JSON.parse(form.dataset.editor);
  const list = form.querySelector("ol");
  const chooser = document.getElementById("movements");
  const OWN = { name: "", title: "The patient's own control", purpose: "Whatever the patient plays with: their own movement, a switch, keys or thought.", pictures: [], sensors: "any", seen: true, levels: data.levels.map((level) => level.name) };
  const drills = [OWN, ...data.drills];
  let exercises = data.exercises;

  const drillOf = (name) => drills.find((drill) => drill.name === name) ?? { ...OWN, name, title: name, purpose: "", seen: false, sensors: "a later Wingbeat" };
  const usualSide = () => exercises.find((exercise) => exercise.side)?.side ?? data.side;
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const pictures = (drill, side) => drill.pictures.map((name) => make("img", { src: `/pictures/${name}.svg?side=${side}`, alt: "" }));

  function changed() {
    // Only the server reads numbers as people type them, so the sum waits for it unless all are plain.
    const plain = exercises.every((one) => /^\d+$/.test(one.repetitions) && /^\d+(\.\d\d?)?$/.test(one.minutes));
    const total = (key) => +exercises.reduce((sum, exercise) => sum + +exercise[key], 0).toFixed(1);
    const day = plain ? `A day: ${total("repetitions")} repetitions or ${total("minutes")} minutes.` : "Save to see the day's sum.";
    form.elements.exercises.value = JSON.stringify(exercises);
    form.querySelector("#day").textContent = exercises.length
      ? `${day} Each exercise ends when one of its two numbers is reached.`
      : "No programme: the prescription below is played as one exercise.";
    form.querySelector("#add").disabled = exercises.length >= data.most;
  }

  /** Draw the list anew. The keyboard's focus goes to the control `focus` of the row `at`. */
  function show(at, focus) {
    list.replaceChildren(...exercises.map(row));
    changed();
    if (focus) say(form.querySelector("output"), { message: "Not saved yet." });
    const target = list.children[at]?.querySelector(`${focus}:enabled`) ?? (focus && form.querySelector("#add"));
    if (target) target.focus();
  }

  function levelChoice(exercise, drill) {
    const select = make("select", { className: "level" }, make("option", { value: "" }, "A mix, or the patient's choice"));
    const offered = data.levels.filter((level) => drill.levels.includes(level.name));
    for (const game of new Set(offered.map((level) => level.game))) {
      const options = offered.filter((level) => level.game === game).map((level) => make("option", { value: level.name }, `${game}: ${level.title}`));
      select.append(make("optgroup", { label: game }, ...options));
    }
    if (exercise.level && !drill.levels.includes(exercise.level)) select.append(make("option", { value: exercise.level }, exercise.level));
    select.value = exercise.level;
    return select;
  }

  function row(exercise, at) {
    const drill = drillOf(exercise.movement);
    const item = form.querySelector("template").content.firstElementChild.cloneNode(true);
    const part = (selector) => item.querySelector(selector);
    part(".movement").append(make("span", {}, ...pictures(drill, exercise.side)), drill.title);
    part(".movement").onclick = () => choose(exercise.side, (picked) => { setMovement(exercise, picked); show(at, ".movement"); });
    part(".level").replaceWith(levelChoice(exercise, drill));
    for (const key of ["side", "level"]) {
      part(`.${key}`).value = exercise[key];
      part(`.${key}`).onchange = ({ target }) => { exercise[key] = target.value; show(at, `.${key}`); };
    }
    for (const key of ["repetitions", "minutes"]) {
      part(`.${key}`).value = exercise[key];
      part(`.${key}`).oninput = ({ target }) => { exercise[key] = target.value; changed(); };
    }
    part(".side").required = Boolean(exercise.movement);
    part(".about").textContent = [drill.purpose, data.levels.find((level) => level.name === exercise.level)?.purpose].join(" ");
    if (!drill.seen) part(".about").prepend(make("span", { className: "badge" }, `Needs ${drill.sensors}`), " ");
    for (const [selector, to] of [[".earlier", at - 1], [".later", at + 1]]) {
      part(selector).disabled = !exercises[to];
      part(selector).onclick = () => { exercises.splice(to, 0, ...exercises.splice(at, 1)); show(to, selector); };
    }
    part(".remove").onclick = () => { exercises.splice(at, 1); show(at, ".remove"); };
    return item;
  }

  function setMovement(exercise, drill) {
    exercise.movement = drill.name;
    exercise.side ||= usualSide();
    if (!drill.levels.includes(exercise.level)) exercise.level = "";
  }

  function choose(side, take) {
    const all = chooser.querySelector("input");
    const tile = (drill) => make("button", { type: "button", className: "movement", onclick() { chooser.close(); take(drill); } },
      make("span", {}, ...pictures(drill, side)), drill.title, make("small", {}, drill.sensors));
    all.onchange = () => chooser.querySelector(".pictures").replaceChildren(...drills.filter((drill) => drill.seen || all.checked).map(tile));
    all.onchange();
    all.parentElement.hidden = drills.every((drill) => drill.seen);
    chooser.showModal();
  }

  chooser.querySelector("#cancel").onclick = () => chooser.close();
  form.querySelector("#add").onclick = () => choose(usualSide(), (drill) => {
    const exercise = exercises.length ? { side: "", level: "", repetitions: 100, minutes: 7 } : { ...data.first };
    setMovement(exercise, drill);
    exercises.push(exercise);
    show(exercises.length - 1, ".side");
  });

  const ready = form.querySelector("#ready");
  for (const [title, rows] of Object.entries(data.ready)) {
    if (rows.every((one) => drillOf(one.movement).seen)) ready.append(make("option", {}, title));
  }
  ready.onchange = () => {
    const side = usualSide();
    exercises = data.ready[ready.value].map((one) => ({ ...one, side: one.movement ? side : "" }));
    ready.value = "";
    show(0, ".side");
  };
  // The first side that is chosen is the affected one, so it fills the rows that have none.
  list.addEventListener("change", ({ target }) => {
    if (target.matches(".side")) for (const exercise of exercises) if (exercise.movement) exercise.side ||= target.value;
  }, true);
  form.addEventListener("answered", ({ detail }) => {
    if (detail.exercises) { exercises = detail.exercises; show(); }
  });
  show();
})();
