// Sends the model, and shows its report or the reason that there is none.
const byId = (id) => document.getElementById(id);
const form = byId("upload"), error = byId("model-error"), ready = byId("ready");

function clear() {
  ready.hidden = true;
  error.textContent = "";
  URL.revokeObjectURL(byId("open").href);
}

function setBusy(busy) {
  byId("working").hidden = !busy;
  for (const control of form.elements) control.disabled = busy;
}

form.addEventListener("change", clear);
// Browsers refuse to send a file that was edited after it was chosen, until it is chosen again.
form.model.addEventListener("click", () => (form.model.value = ""));
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  clear();
  const file = form.model.files[0], body = new FormData(form);
  if (file.size > Number(form.dataset.bytes)) {
    error.textContent = form.dataset.large;
    return;
  }
  setBusy(true);
  try {
    const response = await fetch(form.action, { method: "POST", body });
    if (response.ok) {
      const link = URL.createObjectURL(await response.blob());
      ready.querySelector("iframe").src = byId("open").href = byId("save").href = link;
      byId("save").download = `${file.name.replace(/\.\w+$/, "")}.html`;
      ready.hidden = false;
    } else {
      error.textContent = await response.text();
    }
  } catch {
    error.textContent = form.dataset.offline;
  }
  setBusy(false);
});
