// Every form that posts: its draft, one sending for one press, and a warning before unsaved work is left.

const PRESS_MS = 10_000; // a form whose answer is a file stays on the page, and may be sent again after this
const postingForms = () => [...document.querySelectorAll("form[method=post]")];
const addressOf = (form) => new URL(form.getAttribute("action") ?? "", location.href).pathname;
const pressedAt = new WeakMap();
let checkedForm = null;
let isLeaving = false;

function draftIdOf(form) {
  const address = addressOf(form);
  const place = postingForms().filter((one) => addressOf(one) === address).indexOf(form);
  return `${address} ${place}${isFormset(form) ? location.search : ""}`;
}

/** A form with a password or a one-time code has no draft at all, nor has one that asks for none. */
function watchForm(form) {
  const isKept = visit.user && !form.querySelector(SECRET_FIELDS) && !form.hasAttribute("data-no-draft");
  return isKept ? new Draft(form, draftIdOf(form)) : null;
}

function watchNewForms() {
  for (const form of postingForms()) if (!Draft.all.has(form)) watchForm(form)?.offer();
}

/** The server sets a cookie for each form that it has taken. */
function dropSavedDrafts(refusedIds) {
  const saved = [...document.cookie.matchAll(/(?:^|; )saved_(\w+)=/g)].map((found) => found[1]);
  for (const key of saved) document.cookie = `saved_${key}=; max-age=0; path=/`;
  const hasFailed = document.querySelector("main > .alert-danger[role=status]");
  for (const id of draftStore.ids()) {
    draftStore.change(id, (draft) => {
      if (!saved.includes(draft.key) || hasFailed || refusedIds.includes(id)) return;
      for (const field of draft.sent) delete draft.fields[field];
      delete draft.key;
    });
  }
  return saved.length > 0;
}

/** Leads back to work that was on its way to the server and has no form on this page. */
function pointToDrafts() {
  const shown = Draft.onPage().map(({ id }) => id);
  for (const id of draftStore.ids().filter((one) => !shown.includes(one))) {
    const { fields, page, title } = draftStore.read(id);
    const isHere = document.getElementById("map-form") && new URL(page, location.href).pathname === location.pathname;
    if (!isHere && !Object.values(fields).some(isCarried)) continue;
    const open = () => {
      if (!isHere) return location.assign(page);
      note.remove();
      document.dispatchEvent(new CustomEvent("draft:wanted", { detail: { address: id.split(" ")[0] } }));
    };
    const drop = () => {
      draftStore.remove(id);
      note.remove();
    };
    const text = `Введённое на странице «${title.split(" · ")[0]}» не сохранено, но осталось в черновике.`;
    const note = draftNote(text, { "Вернуться к форме": open, [DROP]: drop });
    note.dataset.draft = id;
    document.getElementById("offline").after(note);
  }
}

function startDrafts() {
  const isAnswer = (form) => "posted" in visit && addressOf(form) === location.pathname;
  const refused = postingForms().filter(isAnswer);
  visit.followsPress = dropSavedDrafts(refused.map(draftIdOf)) ? "1" : "";
  // The server has said that this key will never serve, so the next sending takes a new one.
  if (document.querySelector("[data-key-spent]")) {
    for (const id of draftStore.ids()) if (id.startsWith(`${location.pathname} `)) draftStore.change(id, (draft) => delete draft.key);
  }
  for (const form of refused) watchForm(form)?.resumeRefused();
  watchNewForms();
  pointToDrafts();
}

/** Asks the server to refuse this key with any other values: the script renews it when that is right. */
function markStrict(form) {
  if (!form.elements.once_strict) form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "once_strict", value: "1" }));
}

function leave() {
  isLeaving = true;
  setTimeout(() => (isLeaving = false), 1000);
}

function carryDrafts() {
  for (const draft of Draft.onPage()) draft.carry();
  // Only drafts that have really been stored make the warning needless.
  const isKept = (draft) => !draft.isUnsaved || draftStore.ids().includes(draft.id);
  if (Draft.onPage().every(isKept)) leave();
}

async function checkAndSend(form, submitter) {
  const failure = await checkSession();
  const box = document.getElementById("offline");
  pressedAt.delete(form);
  say(failure && `${failure} Ничего не отправлено; введённое осталось в форме.`);
  box.toggleAttribute("data-unsent", Boolean(failure));
  if (failure) return;
  checkedForm = form;
  form.requestSubmit(submitter);
  checkedForm = null;
}

// On the window, so that a form which a script sends by itself has already said so.
window.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented) return;
  if (form.getAttribute("method") !== "post") return addressOf(form) === location.pathname && carryDrafts();
  if (Date.now() - pressedAt.get(form) < PRESS_MS) return event.preventDefault();
  pressedAt.set(form, Date.now());
  if (addressOf(form) === visit.logoutUrl) return draftStore.signOut();
  // A failed sending would replace the page with the browser's error, or with the login.
  if (visit.user && form !== checkedForm && !isInTouch()) {
    event.preventDefault();
    return checkAndSend(form, event.submitter);
  }
  markStrict(form);
  Draft.all.get(form)?.noteSending(form.elements.once_key?.value);
  Draft.all.get(form)?.carry();
  const others = Draft.onPage().filter(({ element }) => element !== form);
  if (others.some((draft) => draft.isUnsaved)) pressedAt.delete(form); // the user may yet choose to stay
  else leave();
});

document.addEventListener("input", ({ target }) => target.form && pressedAt.delete(target.form));
document.addEventListener("click", ({ target }) => target.closest(".pagination a[href]") && carryDrafts());
window.addEventListener("pageshow", () => postingForms().forEach((form) => pressedAt.delete(form)));
window.addEventListener("beforeunload", (event) => !isLeaving && Draft.anyUnsaved() && event.preventDefault());
// A preview or a new row is not the form's sending, so it does not spend the key.
document.addEventListener("htmx:configRequest", ({ detail }) => delete detail.parameters.once_key, true);
// By then the page's own scripts are listening.
document.addEventListener("DOMContentLoaded", startDrafts);
