// The form of a method's inputs: shows only the fields that apply, and marks those that the result refuses.

const form = document.getElementById("inputs-form");

function valueOf(name) {
  const control = form.elements.namedItem(name);
  if (!control || control.closest("[hidden]")) return null;
  return control.type === "checkbox" ? control.checked : control.value || null;
}

function showWhatApplies() {
  // In page order, since a field depends only on earlier ones.
  for (const box of form.querySelectorAll("[data-when]")) {
    const rules = Object.entries(JSON.parse(box.dataset.when || "{}"));
    box.hidden = !rules.every(([name, values]) => values.includes(valueOf(name)));
  }
  for (const title of form.querySelectorAll(".group-title")) {
    let next = title.nextElementSibling;
    while (next?.hidden && !next.matches(".group-title")) next = next.nextElementSibling;
    title.hidden = !next || next.matches(".group-title");
  }
}

function markRefused(preview) {
  const refused = new Set([...preview.querySelectorAll("[data-path]")].map((item) => `in.${item.dataset.path}`));
  for (const control of form.querySelectorAll("[name^='in.']")) {
    const wasMarked = control.classList.contains("is-invalid");
    control.classList.toggle("is-invalid", refused.has(control.name) && (wasMarked || control.value !== ""));
    if (!refused.has(control.name)) control.closest(".field, td").querySelector(".error")?.remove();
  }
}

// Several cells that are pasted into one box of a table go to the server, which spreads them over its rows.
function pasteBlock(event) {
  const table = event.target.closest(".rows-table");
  const block = event.clipboardData.getData("text/plain");
  if (!table || !block.trim().includes("\t")) return;
  event.preventDefault();
  const paste = table.parentElement.querySelector(".paste");
  paste.querySelector("textarea").value = block;
  event.target.dispatchEvent(new Event("input", { bubbles: true })); // the form now has unsaved changes
  paste.querySelector("button").click();
}

form.addEventListener("paste", pasteBlock);
form.addEventListener("input", showWhatApplies);
document.addEventListener("htmx:afterSwap", (event) => {
  if (event.detail.target.id === "preview") {
    markRefused(event.detail.target);
  } else if (event.detail.target.id === "inputs") {
    showWhatApplies();
    addChoiceSearches(form);
    htmx.trigger(form, "edited");
  }
});
showWhatApplies();
addChoiceSearches(form);
