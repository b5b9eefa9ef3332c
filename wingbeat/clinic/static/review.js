// Sends every form as JSON and shows the answer, or the server's question, beside its button.
"use strict";

async function post(url, body) {
  try {
    const response = await fetch(url, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
    const answer = await response.json();
    return response.ok ? answer : { message: answer.message ?? "That could not be done. Load the page again.", failed: true, question: answer.question };
  } catch {
    return { message: "Wingbeat did not answer. Start its review again.", failed: true };
  }
}

/** Take elements anew from the server, leaving the zoom, the sliders and what is typed elsewhere as they are. */
async function refresh(ids) {
  const page = new DOMParser().parseFromString(await (await fetch(location.pathname)).text(), "text/html");
  for (const id of ids.split(" ")) document.getElementById(id).replaceWith(page.getElementById(id));
  drawNotes();
}

/** Load a page, also if it is this one. */
function go(address) {
  const url = new URL(address, location.href);
  if (!url.hash || url.pathname !== location.pathname) return location.assign(url);
  history.replaceState(null, "", url);
  location.reload();
}

function drawNotes() {
  const links = [...document.querySelectorAll("#notes [data-moment]")];
  window.wingbeat?.setNotes?.(links.map((link) => ({ time: +link.dataset.moment, text: link.nextElementSibling.textContent })));
}

function say(output, answer) {
  output.textContent = answer.message ?? "";
  output.classList.toggle("failed", Boolean(answer.failed) && !answer.question);
  output.classList.toggle("question", Boolean(answer.question));
}

/** A button for each choice, which sends the same form again with that answer. */
function ask(form, body, { key, choices }) {
  const output = form.querySelector("output");
  const button = (textContent, onclick) => Object.assign(document.createElement("button"), { type: "button", textContent, onclick });
  for (const [words, answer] of choices) output.append(button(words, () => send(form, { ...body, answers: { ...body.answers, [key]: answer } })));
  output.append(button("Cancel", () => say(output, { message: "Nothing was changed." })));
  output.scrollIntoView({ block: "nearest" });
}

async function send(form, body) {
  let output = form.querySelector("output");
  say(output, { message: (form.dataset.busy = "…") });
  const answer = await post(form.getAttribute("action"), body);
  delete form.dataset.busy;
  if (answer.refresh) await refresh(answer.refresh);
  if (answer.output) output = document.getElementById(answer.output); // the form itself has been replaced
  for (const [name, text] of Object.entries(answer.read ?? {})) form.elements[name].value = text;
  form.dispatchEvent(new CustomEvent("answered", { detail: answer }));
  say(output, answer);
  if (answer.question) ask(form, body, answer.question);
  if (answer.ended) document.body.replaceChildren(Object.assign(document.createElement("main"), { textContent: answer.message }));
  if (answer.go) go(answer.go);
  if (answer.notes) { form.reset(); await refresh("notes"); }
}

const LONGEST_FILE = 1 << 20; // a file in a form is sent as its text

document.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  if (form.dataset.busy || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  const body = form.id === "save-thresholds" ? window.wingbeat.thresholds() : Object.fromEntries(new FormData(form));
  if (event.submitter?.value === "moment") body.time = window.wingbeat.moment();
  for (const [name, value] of Object.entries(body)) if (value instanceof File) body[name] = await value.slice(0, LONGEST_FILE).text();
  if ("asks" in form.dataset) body.answers = {};
  send(form, body);
});

/** Letters that differ only by accent, stroke or case are equal, and apostrophes, dashes and spaces do not count. */
const LETTERS = new Intl.Collator("en", { sensitivity: "base" });
const bare = (text) => text.replace(/[´ʹʻʼʽʾʿ]/g, "").normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "").replaceAll("ı", "i");
function holds(text, word) {
  // ß is as long as ss, and æ as ae, so the match may be of another length.
  for (let from = 0; from < text.length; from++) {
    for (let to = from + 1; to <= Math.min(text.length, from + 2 * word.length); to++) if (!LETTERS.compare(text.slice(from, to), word)) return true;
  }
  return false;
}

function findPatients(typed) {
  const words = typed.split(/[\s,]+/).map(bare).filter(Boolean);
  for (const row of document.querySelectorAll("#caseload tbody tr, #archived [data-find]")) {
    const text = bare(row.dataset.find ?? row.cells[0].textContent);
    row.hidden = !words.every((word) => holds(text, word));
  }
  const archived = document.getElementById("archived");
  if (archived) archived.open = words.length > 0 && Boolean(archived.querySelector("[data-find]:not([hidden])"));
}

document.addEventListener("click", ({ target }) => target.dataset?.moment && window.wingbeat.goTo(+target.dataset.moment));
document.addEventListener("input", ({ target }) => {
  const output = target.matches(".threshold") ? document.querySelector("#save-thresholds output") : target.form?.querySelector("output");
  if (output) say(output, {}); // "Saved" is no longer true, and a question was about what stood there before
  if (target.id === "find") findPatients(target.value);
});
if (document.getElementById("pending") && location.pathname === "/") setTimeout(() => document.activeElement.matches("input") || location.reload(), 500);
if (document.querySelector("#notes [data-moment]")) drawNotes();
const aimedAt = document.getElementById(location.hash.slice(1) || "none");
if (aimedAt?.matches("details")) aimedAt.open = true;
