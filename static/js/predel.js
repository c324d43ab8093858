// What every page does: says when a background request fails, guards unsaved forms, suggests substances.

function say(text) {
  const box = document.getElementById("offline");
  box.textContent = text;
  box.hidden = !text;
}

document.addEventListener("htmx:sendError", () => say("Нет связи с сервером. Последнее действие не выполнено."));
document.addEventListener("htmx:responseError", (event) => {
  const status = event.detail.xhr.status;
  say(`Сервер отклонил запрос (код ${status}). Последнее действие не выполнено.`);
});
document.addEventListener("htmx:beforeSwap", (event) => {
  const { xhr } = event.detail;
  if (xhr.status >= 400) return;
  // An ended session redirects to the login page, which must not replace a part of this one.
  if (xhr.responseURL && new URL(xhr.responseURL).searchParams.has("next")) {
    event.detail.shouldSwap = false;
    say("Сеанс завершён. Войдите снова в другой вкладке, затем продолжите здесь.");
  } else {
    say("");
  }
});

let unsaved = false;
document.addEventListener("input", (event) => {
  if (event.target.closest("form[data-guard]")) unsaved = true;
});
document.addEventListener("submit", () => (unsaved = false));
window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});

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
