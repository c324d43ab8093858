// The page's link to the server: who is signed in, why a request failed, and how the user is told.

const visit = document.querySelector("meta[name=visit]").dataset;
const NO_NETWORK = "Нет связи с сервером.";
const SESSION_ENDED = "Сеанс завершён. Войдите снова в другой вкладке и продолжите здесь.";
const TRUSTED_MS = 20_000;
const PATIENCE_MS = 15_000;
const otherTabs = new BroadcastChannel("visit");
let answeredAt = Date.now();

/** Shows a failure in a box that stays in view; with no text, hides it. */
function say(text) {
  const box = document.getElementById("offline");
  box.replaceChildren(text, ...signInLink(text));
  box.hidden = !text;
}

function signInLink(text) {
  if (!text.includes(SESSION_ENDED)) return [];
  const link = { href: visit.loginUrl, target: "_blank", textContent: "Войти", className: "alert-link ms-2" };
  return [Object.assign(document.createElement("a"), link)];
}

const csrfHeaders = () => JSON.parse(document.body.getAttribute("hx-headers"));

function useToken(token) {
  document.body.setAttribute("hx-headers", JSON.stringify({ ...csrfHeaders(), "X-CSRFToken": token }));
  for (const field of document.getElementsByName("csrfmiddlewaretoken")) field.value = token;
}

function newKey() {
  return [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

const parsedPage = (html) => new DOMParser().parseFromString(html, "text/html");

/** Why a request failed, in words, or "" if it did not. Status 0 means that there was no answer. */
function failureOf(status, url, text = "") {
  if (!status || [502, 504].includes(status)) return NO_NETWORK;
  if (url && new URL(url).pathname === visit.loginUrl) return SESSION_ENDED;
  if (status < 400) return "";
  const answer = parsedPage(text);
  if (answer.querySelector("[data-stale-token]")) return SESSION_ENDED;
  const usual = status === 404 ? "Запись не найдена: возможно, её удалили." : `Сервер отклонил запрос (код ${status}).`;
  return answer.querySelector("[data-cause]")?.textContent ?? usual;
}

const failureOfXhr = (xhr) => failureOf(xhr.status, xhr.responseURL, xhr.responseText);

/** Whether the server has answered so lately that a form can be sent without asking it first. */
const isInTouch = () => navigator.onLine && Date.now() - answeredAt < TRUSTED_MS;

const noteAnswer = () => (answeredAt = Date.now());
const loseTouch = () => (answeredAt = 0);

/** Resolves to "" if a form can be sent now, and else to the reason. Renews the page's token. */
async function checkSession() {
  loseTouch();
  try {
    const response = await fetch(visit.sessionUrl, { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (response.redirected) return SESSION_ENDED;
    if (!response.ok) return failureOf(response.status, response.url, await response.text());
    const { user, token } = await response.json();
    if (String(user) !== visit.user) return `В этом браузере вошёл другой пользователь. ${SESSION_ENDED}`;
    useToken(token);
    noteAnswer();
    return "";
  } catch {
    return NO_NETWORK;
  }
}

// Signing in changes the token, so each new page passes its own to the tabs that are still open.
if (visit.user) otherTabs.postMessage({ user: visit.user, token: csrfHeaders()["X-CSRFToken"] });
otherTabs.addEventListener("message", ({ data }) => {
  if (data.user === visit.user && data.token) useToken(data.token);
  else loseTouch();
});

// An element with `data-own-failures` tells the user by itself.
function reportFailure({ detail: { xhr, elt } }) {
  loseTouch();
  if (!elt.closest("[data-own-failures]")) say(`${failureOfXhr(xhr)} Последнее действие не выполнено.`);
}

document.addEventListener("htmx:sendError", reportFailure);
document.addEventListener("htmx:responseError", reportFailure);
document.addEventListener("htmx:beforeSwap", (event) => {
  const { xhr, requestConfig } = event.detail;
  if (xhr.status >= 400) return;
  // An ended session redirects to the login page, which must not replace a part of this one.
  if (failureOfXhr(xhr)) {
    event.detail.shouldSwap = false;
    reportFailure({ detail: { xhr, elt: requestConfig.elt } });
  } else if (!document.querySelector("#offline[data-unsent]")) {
    say("");
  }
});
