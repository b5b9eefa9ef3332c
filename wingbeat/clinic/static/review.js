// Sends every form as JSON and shows the answer beside its button.
"use strict";

async function post(url, body) {
  try {
    const response = await fetch(url, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
    const answer = await response.json();
    return response.ok ? answer : { message: answer.message ?? "That could not be done. Load the page again.", failed: true };
  } catch {
    return { message: "Wingbeat did not answer. Start its review again.", failed: true };
  }
}

/** Take one element anew from the server, leaving the zoom and the sliders as they are. */
async function refresh(id) {
  const page = new DOMParser().parseFromString(await (await fetch(location.pathname)).text(), "text/html");
  document.getElementById(id).replaceWith(page.getElementById(id));
  drawNotes();
}

function drawNotes() {
  const links = [...document.querySelectorAll("#notes [data-moment]")];
  window.wingbeat?.setNotes?.(links.map((link) => ({ time: +link.dataset.moment, text: link.nextElementSibling.textContent })));
}

document.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  let output = form.querySelector("output");
  if (form.dataset.busy || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  const body = form.id === "save-thresholds" ? window.wingbeat.thresholds() : Object.fromEntries(new FormData(form));
  if (event.submitter?.value === "moment") body.time = window.wingbeat.moment();
  output.textContent = form.dataset.busy = "…";
  const answer = await post(form.getAttribute("action"), body);
  delete form.dataset.busy;
  if (answer.refresh) await refresh(answer.refresh);
  if (answer.output) output = document.getElementById(answer.output); // the form itself has been replaced
  output.textContent = answer.message ?? "";
  output.classList.toggle("failed", Boolean(answer.failed));
  if (answer.ended) document.body.replaceChildren(Object.assign(document.createElement("main"), { textContent: answer.message }));
  if (answer.go) location.assign(answer.go);
  if (answer.notes) { form.reset(); await refresh("notes"); }
});

document.addEventListener("click", ({ target }) => target.dataset?.moment && window.wingbeat.goTo(+target.dataset.moment));
document.addEventListener("input", ({ target }) => {
  const output = target.matches(".threshold") ? document.querySelector("#save-thresholds output") : target.form?.querySelector("output");
  if (output) output.textContent = ""; // "Saved" is no longer true
  if (target.id !== "find") return;
  for (const row of document.querySelectorAll("#caseload tbody tr")) row.hidden = !row.cells[0].textContent.toLowerCase().includes(target.value.toLowerCase());
});
if (document.getElementById("pending") && location.pathname === "/") setTimeout(() => document.activeElement.matches("input") || location.reload(), 500);
if (document.querySelector("#notes [data-moment]")) drawNotes();
