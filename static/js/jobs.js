// When a job that the page shows has finished, the page is brought up to date where it stands.

/** The page as the server would give it now, or null. */
async function freshPage(url) {
  try {
    const response = await fetch(url);
    return response.ok && !response.redirected ? parsedPage(await response.text()) : null;
  } catch {
    return null;
  }
}

/** Puts a part of a fresh page in the place of the same part of this one. */
function adoptPart(old, fresh) {
  old.replaceChildren(...fresh.childNodes);
  htmx.process(old);
}

async function refreshContent() {
  const fresh = (await freshPage(location.href))?.querySelector("main");
  if (!fresh) return;
  const main = document.querySelector("main");
  const [focused, left, top] = [document.activeElement, scrollX, scrollY];
  const titleOf = (details) => details.querySelector("summary")?.textContent;
  const opened = [...main.querySelectorAll("details[open]")].map(titleOf);
  for (const details of fresh.querySelectorAll("details")) details.open ||= opened.includes(titleOf(details));
  // A form that the user is working in stays as it is.
  const alike = (root, form) =>
    [...root.querySelectorAll("form")].filter((one) => ["action", "method"].every((name) => one.getAttribute(name) === form.getAttribute(name)));
  const isChanged = (control) => typedIn(control) !== servedIn(control);
  const inUse = [...main.querySelectorAll("form")].filter((form) => [...form.querySelectorAll("input, select, textarea")].some(isChanged));
  const places = inUse.map((form) => alike(fresh, form)[alike(main, form).indexOf(form)]);
  inUse.forEach((form, index) => places[index]?.replaceWith(form));
  adoptPart(main, fresh);
  watchNewForms();
  focused.focus({ preventScroll: true });
  scrollTo({ left, top, behavior: "instant" });
}

/** A page may put its own function here, as the map does. */
const jobWatch = { refresh: refreshContent, isRefreshing: false };

// The server answers the last poll with the address of the job's result.
document.addEventListener("htmx:beforeOnLoad", async (event) => {
  const { xhr, elt } = event.detail;
  const result = xhr.getResponseHeader("HX-Redirect");
  if (!result || !elt.closest("[data-job-status]") || elt.closest("[data-job-page]")) return;
  // Whoever has just pressed the button and is waiting goes on to the result that they asked for.
  const isElsewhere = new URL(result, location.href).pathname !== location.pathname;
  if (visit.followsPress && isElsewhere && !Draft.anyUnsaved() && jobWatch.refresh === refreshContent) return;
  event.preventDefault();
  if (jobWatch.isRefreshing) return;
  // If this fails, the job's card is still there, and its next poll tries again.
  jobWatch.isRefreshing = true;
  await jobWatch.refresh().finally(() => (jobWatch.isRefreshing = false));
});
