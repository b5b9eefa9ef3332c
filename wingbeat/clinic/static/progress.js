// The buttons above the progress report.
"use strict";

// The dates go into the address, so this form is not one for review.js to post.
document.getElementById("dates").addEventListener("submit", (event) => event.stopPropagation());
document.getElementById("print")?.addEventListener("click", () => print());
document.getElementById("copy")?.addEventListener("click", async () => {
  const summary = document.querySelector(".summary-part p");
  const output = document.getElementById("copied");
  try {
    await navigator.clipboard.writeText(summary.textContent);
    output.textContent = "Copied. Paste it into your note.";
  } catch {
    getSelection().selectAllChildren(summary);
    output.textContent = "The summary is selected. Copy it with Ctrl+C, or ⌘C.";
  }
});
