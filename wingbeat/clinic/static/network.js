// The live page's switch for the local network. The server holds the choice, and this shows it.
"use strict";

(() => {
  const form = document.getElementById("network");
  async function show() {
    const { on, overruled } = await post("/live/network/state", {});
    form.elements.on.checked = Boolean(on);
    document.getElementById("network-on").hidden = !on;
    document.getElementById("network-overruled").hidden = !overruled;
  }
  form.elements.on.addEventListener("change", () => form.requestSubmit());
  form.addEventListener("answered", show);
  show();
})();
