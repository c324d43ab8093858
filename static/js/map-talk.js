// Talking to the server and to the user.

export const setup = JSON.parse(document.getElementById("map-setup").textContent);
const box = document.getElementById("map-message");

/** Shows a message over the map, with an optional button; with no text, hides it. */
export function say(text = "", { bad = false, action } = {}) {
  box.replaceChildren(text, ...signInLink(text));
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

/**
 * Resolves to { json } or { html }, or to null when the request failed, and then the user has been told.
 * `again` is offered to them as a way to repeat it. `onSpent` is called if the request's key can serve no more.
 */
export async function ask(url, { query, body, signal, again, onSpent } = {}) {
  const address = query ? `${url}?${new URLSearchParams(query)}` : url;
  const failed = (cause) => {
    loseTouch();
    return fail(body ? `Не сохранено. ${cause}` : cause, again && { label: "Повторить", run: again });
  };
  const trouble = body && !isInTouch() && (await checkSession());
  if (trouble) return failed(trouble);
  body?.delete("csrfmiddlewaretoken"); // the header has the newest token
  try {
    const response = await fetch(address, { method: body ? "POST" : "GET", body, headers: csrfHeaders(), signal });
    const text = await response.text();
    if (response.headers.get("Content-Type")?.includes("json")) {
      noteAnswer();
      const json = JSON.parse(text);
      return json.error ? fail(json.error) : { json };
    }
    if (!response.ok && parsedPage(text).querySelector("[data-key-spent]")) {
      onSpent?.();
      return fail(failureOf(response.status, response.url, text));
    }
    const cause = [400, 409].includes(response.status) ? "" : failureOf(response.status, response.url, text);
    return cause ? failed(cause) : { html: text, address };
  } catch (error) {
    return error.name === "AbortError" ? null : failed(NO_NETWORK);
  }
}

function fail(text, action) {
  say(text, { bad: true, action });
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
