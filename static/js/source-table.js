// The table of sources: Enter moves down a column, and a refused value is marked in its cell.

const table = document.querySelector(".source-table");

table?.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.name) return;
  const line = event.target.closest("tbody");
  const next = event.shiftKey ? line.previousElementSibling : line.nextElementSibling;
  next?.querySelector(`[name="${event.target.name}"]`)?.focus();
});

table?.addEventListener("click", (event) => {
  if (event.target.matches("[data-save]")) htmx.trigger(event.target.closest("tbody[id]"), "save");
});

table?.addEventListener("htmx:afterSwap", () => {
  for (const status of table.querySelectorAll("[data-computed]")) {
    const computed = JSON.parse(status.dataset.computed);
    for (const cell of status.closest("tbody").querySelectorAll("[placeholder]")) cell.placeholder = computed[cell.name] ?? "";
  }
  for (const cell of table.querySelectorAll("input")) {
    const refusal = cell.closest("tbody").querySelector(`[data-field="${cell.name}"]`);
    cell.classList.toggle("is-invalid", Boolean(refusal));
  }
});
