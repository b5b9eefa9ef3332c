// Importing recordings and videos: uploads each file, then follows the server's work.
"use strict";

(() => {
  const form = document.getElementById("import");
  const [output, bar, cancel, chooser] = ["output", "progress", ".cancel", "[type=file]"].map((part) => form.querySelector(part));
  const pause = () => new Promise((resume) => setTimeout(resume, 300));

  function tell(step, share) {
    output.textContent = `${step}…`;
    if (share) bar.value = share;
    else bar.removeAttribute("value");
  }

  /** Not fetch, which cannot tell how far an upload is. */
  function upload(job, file, request) {
    return new Promise((resolve) => {
      request.open("POST", `${job}/file?name=${encodeURIComponent(file.name)}`);
      request.responseType = "json";
      request.upload.onprogress = ({ loaded, total }) => tell(`Copying ${file.name}`, loaded / total);
      request.onload = () => resolve(request.status === 200 ? {} : { ...request.response, failed: true });
      request.onabort = () => resolve({ message: "The import was cancelled.", failed: true });
      request.onerror = () => resolve({ message: `${file.name} could not be copied. Check the free space.`, failed: true });
      request.send(file);
    });
  }

  async function run() {
    const begun = await post(form.getAttribute("action"), Object.fromEntries(new FormData(form)));
    if (begun.failed) return begun;
    const request = new XMLHttpRequest(), giveUp = () => post(`${begun.job}/cancel`, {});
    cancel.onclick = () => { request.abort(); giveUp(); };
    for (const file of chooser.files) {
      const sent = await upload(begun.job, file, request);
      if (sent.failed) { await giveUp(); return sent; }
    }
    await post(`${begun.job}/start`, {});
    for (;;) {
      const state = await post(begun.job, {});
      if (!state.step) return state;
      tell(state.step, state.share);
      await pause();
    }
  }

  chooser.addEventListener("change", () => {
    const video = [...chooser.files].find((file) => file.type.startsWith("video/"));
    form.elements.movement.required = Boolean(video);
    // The Swedish way of writing a date is the one that the field takes.
    if (video) form.elements.day.value = new Date(Math.min(video.lastModified, Date.now())).toLocaleDateString("sv");
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    event.stopPropagation();
    if (!bar.hidden) return;
    bar.hidden = cancel.hidden = false;
    output.classList.remove("failed");
    const answer = await run();
    bar.hidden = cancel.hidden = true;
    say(output, answer);
    if (answer.go) go(answer.go);
  });
})();
