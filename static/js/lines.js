// A table whose lines save themselves. A line that did not get through is marked and sent again.

const RETRY_MS = 3000;

class SavingLines {
  #failed = new Map(); // by the line's id: { values, isPassing, isEditedSince }
  #flying = new Set();
  #link; // clicked while a line was on its way
  #timer;

  constructor(table) {
    this.draft = new Draft(table, `${location.pathname} lines`);
    table.dataset.ownFailures = "";
    table.addEventListener("htmx:configRequest", ({ detail }) => this.#sending(detail));
    table.addEventListener("htmx:afterRequest", ({ detail }) => this.#answered(detail));
    table.addEventListener("draft:restored", ({ detail }) => {
      for (const line of new Set(detail.restored.map((cell) => cell.closest("[hx-post]")))) htmx.trigger(line, "save");
    });
    document.addEventListener("click", (event) => this.#holdLink(event));
    document.addEventListener("DOMContentLoaded", () => this.draft.offer());
    window.addEventListener("online", () => this.#retry());
  }

  #sending({ elt: line, parameters, triggeringEvent }) {
    if (!line.matches("tbody[hx-post]")) return;
    this.#flying.add(line.id);
    const failed = this.#failed.get(line.id);
    if (failed) {
      // Perhaps only the answer was lost. The very same request goes first, and brings the line's new version.
      Object.assign(parameters, failed.values);
      failed.isEditedSince ||= triggeringEvent?.type === "change";
    } else {
      parameters.once_key = newKey();
    }
  }

  #answered({ xhr, requestConfig }) {
    const { id } = requestConfig.elt;
    if (!this.#flying.delete(id)) return;
    const line = document.getElementById(id);
    const values = Object.fromEntries(requestConfig.formData);
    const { isEditedSince } = this.#failed.get(id) ?? {};
    const failure = failureOfXhr(xhr);
    if (failure) {
      const isPassing = xhr.status === 503 || [NO_NETWORK, SESSION_ENDED].includes(failure);
      if (!isPassing) values.once_key = newKey();
      this.#failed.set(id, { values, isPassing, isEditedSince });
    } else {
      this.#failed.delete(id);
      if (line.querySelector(".status.saved")) this.draft.settle(line, values);
      if (isEditedSince) setTimeout(() => htmx.trigger(line, "save"));
    }
    this.#mark(line, failure);
    this.#retryLater();
    if (!this.#flying.size) {
      const link = this.#link;
      this.#link = null;
      link?.click();
    }
  }

  #mark(line, failure) {
    const changed = failure ? this.draft.changedControls : [];
    for (const cell of line.querySelectorAll("input")) cell.classList.toggle("is-unsent", changed.includes(cell));
    line.querySelector(".unsent-note")?.remove();
    if (!failure) return;
    const next = this.#failed.get(line.id).isPassing ? " Значение сохранится само, как только будет можно." : "";
    const note = Object.assign(document.createElement("div"), { className: "error unsent-note" });
    const again = Object.assign(document.createElement("button"), { type: "button", textContent: "Повторить" });
    again.className = "btn btn-sm btn-link py-0";
    again.addEventListener("click", () => htmx.trigger(line, "save"));
    note.setAttribute("role", "alert");
    note.append(`Не сохранено. ${failure}${next}`, ...signInLink(failure), again);
    line.querySelector(".status").className = "status failed";
    line.querySelector(".status td").append(note);
  }

  #retryLater() {
    clearTimeout(this.#timer);
    if (this.#passing().length) this.#timer = setTimeout(() => this.#retry(), RETRY_MS);
  }

  #passing() {
    return [...this.#failed].filter(([, { isPassing }]) => isPassing).map(([id]) => document.getElementById(id));
  }

  async #retry() {
    if (!this.#passing().length) return;
    const failure = await checkSession();
    for (const line of this.#passing().filter(({ id }) => !this.#flying.has(id))) {
      if (failure) this.#mark(line, failure);
      else htmx.trigger(line, "save");
    }
    this.#retryLater();
  }

  /** Leaving a cell by a click on a link starts its saving, which the link would cut short. */
  #holdLink(event) {
    const link = event.target.closest("a[href]:not([target])");
    if (!link || !this.#flying.size || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    this.#link = link;
  }
}

for (const table of document.querySelectorAll("table:has(> tbody[hx-post])")) new SavingLines(table);
