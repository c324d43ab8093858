// What every page does: suggests substances, and puts the cursor where the work begins.

document.addEventListener("focusin", (event) => {
  const list = event.target.list;
  if (list?.dataset.url) {
    htmx.ajax("GET", list.dataset.url, { source: list, target: list });
    delete list.dataset.url;
  }
});

// The cursor starts in the first refused field, or else in the first empty one of a new record.
const blanks = [...document.querySelectorAll("form[data-new] :is(input, select, textarea):not([type=hidden])")];
(document.querySelector(".is-invalid") ?? blanks.find((control) => !control.value))?.focus();
