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
  for (const fold of form.querySelectorAll(".fold")) {
    const labels = fold.querySelectorAll(":scope > .fields > :not([hidden]) > :is(label, legend, .form-check)");
    fold.hidden = !labels.length;
    fold.querySelector(".fold-contents").textContent = [...labels].map((label) => label.textContent.trim()).join("; ");
  }
}

function unfold(element) {
  for (let fold = element?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

function markRefused(preview) {
  const refused = new Set([...preview.querySelectorAll("[data-path]")].map((item) => `in.${item.dataset.path}`));
  for (const control of form.querySelectorAll("[name^='in.']")) {
    const wasMarked = control.classList.contains("is-invalid");
    control.classList.toggle("is-invalid", refused.has(control.name) && (wasMarked || control.value !== ""));
    if (refused.has(control.name)) unfold(control);
    else control.closest(".field, td").querySelector(".error")?.remove();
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

// A draft may have more rows than the stored inputs, or another material, so the server draws its fields first.
function drawForDraft({ detail }) {
  const values = Object.fromEntries(new FormData(form));
  for (const { name, value } of detail.fields) {
    if (value === null) delete values[name];
    else values[name] = value;
  }
  const before = document.getElementById("inputs");
  const request = { source: document.body, target: before, swap: "outerHTML settle:0ms", values: { ...values, action: "pick" } };
  detail.ready = htmx.ajax("POST", location.pathname, request).then(() => !before.isConnected, () => false);
}

function askBeforeExample(event) {
  if (event.target.id !== "fill-example" || event.detail.question) return;
  const inputs = document.getElementById("inputs");
  const isTyped = "posted" in visit || Draft.all.get(form).changedControls.some((control) => inputs.contains(control));
  if (isTyped && !confirm("Заменить введённые исходные данные примером?")) event.preventDefault();
}

form.addEventListener("draft:restoring", drawForDraft);
form.addEventListener("htmx:confirm", askBeforeExample);
form.addEventListener("paste", pasteBlock);
form.addEventListener("input", showWhatApplies);
form.addEventListener("input", (event) => event.target.name && unfold(event.target)); // as when a draft is put back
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
