// The live answer: while a source's form is typed in or the source is dragged, shows the air before and after.

const PAUSE_MS = 200;
const FAILED = "Оценку получить не удалось. На сохранение это не влияет.";
const box = document.getElementById("air-preview");
const inside = box.querySelector("div");
let question = null; // the latest one: { url, body }
let isAsking = false;
let timer;

const urlOf = (id) => (id ? box.dataset.postUrl.replace("/0/", `/${id}/`) : box.dataset.postUrl);

/** One request at a time: what changes meanwhile is asked about when its answer comes. */
async function ask() {
  if (isAsking || !question) return;
  const asked = question;
  isAsking = true;
  let html = null;
  try {
    const response = await fetch(asked.url, { method: "POST", body: asked.body, headers: csrfHeaders() });
    if (response.ok && !response.redirected) html = await response.text();
  } catch {
    // It is told below, as a refusal is.
  }
  isAsking = false;
  if (asked.url === question?.url) {
    if (html === null) inside.textContent = FAILED;
    else inside.innerHTML = html;
    box.hidden = html === "";
  }
  box.setAttribute("aria-busy", asked !== question);
  if (asked !== question) ask();
}

function follow(next, pause) {
  if (next?.url !== question?.url) box.hidden = true;
  question = next;
  box.setAttribute("aria-busy", true);
  clearTimeout(timer);
  timer = setTimeout(ask, pause);
}

function typed({ target }) {
  const form = target.closest?.(box.dataset.watch);
  if (!form) return;
  const body = new FormData(form);
  for (const name of ["once_key", "once_strict"]) body.delete(name); // they are for saving
  follow({ url: urlOf(form.dataset.id), body }, PAUSE_MS);
}

document.addEventListener("input", typed);
document.addEventListener("edited", typed);
// The map sends { id, from, to } as a source is dragged, and nothing once there is no edit to speak of.
document.addEventListener("source-dragged", ({ detail }) => {
  if (!detail) return follow(null, 0);
  const { id, from, to } = detail;
  const body = new URLSearchParams({ "from-x": from[0], "from-y": from[1], "to-x": to[0], "to-y": to[1] });
  follow({ url: urlOf(id), body }, 0);
});
box.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-ask]") || !question) return;
  question.body.set("asked", "1");
  follow({ ...question }, 0);
});
