// Talking to the server and to the user.

export const setup = JSON.parse(document.getElementById("map-setup").textContent);
const headers = JSON.parse(document.body.getAttribute("hx-headers"));
const box = document.getElementById("map-message");

/** Shows a message over the map, with an optional button; with no text, hides it. */
export function say(text = "", { bad = false, action } = {}) {
  box.replaceChildren(text);
  box.hidden = !text;
  box.classList.toggle("bad", bad);
  if (action) box.append(button(action.label, action.run));
  if (text) box.append(button("Закрыть", () => say()));
}

export function button(label, run, kind = "btn-link") {
  const made = Object.assign(document.createElement("button"), { type: "button", textContent: label });
  made.className = `btn btn-sm ${kind}`;
  made.addEventListener("click", run);
  return made;
}

/** Resolves to { json } or { html }, or to null when the request failed, and then the user has been told. */
export async function ask(url, { query, body, signal } = {}) {
  const address = query ? `${url}?${new URLSearchParams(query)}` : url;
  try {
    const response = await fetch(address, { method: body ? "POST" : "GET", body, headers, signal });
    if (response.redirected) return fail("Сеанс завершён. Войдите снова в другой вкладке и повторите.");
    if (response.status === 404) return fail("Запись не найдена: возможно, её удалили. Обновите страницу.");
    if (!response.ok && ![400, 409].includes(response.status)) {
      return fail(`Сервер отклонил запрос (код ${response.status}). Действие не выполнено.`);
    }
    if (!response.headers.get("Content-Type").includes("json")) return { html: await response.text(), address };
    const json = await response.json();
    return json.error ? fail(json.error) : { json };
  } catch (error) {
    return error.name === "AbortError" ? null : fail("Нет связи с сервером. Действие не выполнено.");
  }
}

function fail(text) {
  say(text, { bad: true });
  return null;
}

export const written = (value) => String(value).replace(".", ",");

/** A place as the site writes it, X first. The same swap takes a written place back to east and north. */
export const inSiteAxes = ([a, b]) => (setup.northFirst ? [b, a] : [a, b]);

export function placeText(place) {
  const [x, y] = inSiteAxes(place).map(written);
  return `X = ${x} м, Y = ${y} м`;
}

/** A typed number, or NaN. */
export function read(text) {
  const plain = text.replace(/\s/g, "").replace(",", ".").replace(/[−–]/, "-");
  return plain ? Number(plain) : NaN;
}
