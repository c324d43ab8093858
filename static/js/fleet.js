// The table of an enterprise's sites: ticking many at once, and keeping the search in the address.

const siteBoxes = (within) => [...within.querySelectorAll("input[name=s]")];
let lastTicked = null;

function showTicks() {
  const form = document.getElementById("site-choice");
  if (!form) return;
  for (const head of form.querySelectorAll("[data-ticks]")) {
    const boxes = siteBoxes(head.closest(head.dataset.ticks));
    head.checked = boxes.every((box) => box.checked);
    head.indeterminate = !head.checked && boxes.some((box) => box.checked);
  }
  const count = siteBoxes(form).filter((box) => box.checked).length;
  document.getElementById("ticked").textContent = count ? `Отмечено: ${count}` : "Отметьте объекты";
  for (const button of form.querySelectorAll("[data-needs-ticks]")) button.disabled = !count;
}

document.addEventListener("click", (event) => {
  const box = event.target;
  if (!box.matches("#site-choice [type=checkbox]")) return;
  let others = [];
  if (box.dataset.ticks) {
    others = siteBoxes(box.closest(box.dataset.ticks));
  } else if (event.shiftKey && lastTicked?.isConnected) {
    const boxes = siteBoxes(box.form);
    const ends = [boxes.indexOf(lastTicked), boxes.indexOf(box)];
    others = boxes.slice(Math.min(...ends), Math.max(...ends) + 1);
  }
  for (const other of others) other.checked = box.checked;
  lastTicked = box.dataset.ticks ? null : box;
  showTicks();
});

document.addEventListener("htmx:afterSwap", (event) => {
  if (event.detail.target.id !== "site-table") return;
  history.replaceState(null, "", event.detail.xhr.responseURL);
  showTicks();
});
window.addEventListener("pageshow", showTicks);
