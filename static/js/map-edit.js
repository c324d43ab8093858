// Changing the site on the map: dragging, and the forms that open beside it.

import { Preview } from "./map-preview.js";
import { Marks, Outline } from "./map-sketch.js";
import { ask, placeText, say, setup } from "./map-talk.js";
import { boxAround } from "./map-view.js";

const panel = document.getElementById("map-form");
const THINGS = {
  source: ".plan-source, .plan-source-label",
  controlpoint: ".plan-point, .plan-point-label",
  zone: ".plan-zone, .plan-zone-label",
};
const route = (name, id) => setup.routes[name].replace("/0/", `/${id}/`);
const tellPreview = (detail) => document.dispatchEvent(new CustomEvent("source-dragged", { detail }));

export class Editor {
  editing = false;
  sketch = null;
  #unsaved = false;
  #draft = null;
  #saving = false; // until the new drawing comes, the old one holds old places and versions

  /** `redraw` resolves when the pane shows what is stored. */
  constructor(pane, underlays, redraw) {
    Object.assign(this, { pane, underlays, redraw, view: pane.view });
    this.view.addEventListener("change", () => this.#drawSketch());
    document.addEventListener("click", (event) => this.#pressed(event));
    panel.addEventListener("submit", (event) => this.#submit(event));
    panel.addEventListener("input", () => {
      this.#unsaved = true;
      this.#drawSketch();
    });
    window.addEventListener("beforeunload", (event) => this.#unsaved && event.preventDefault());
    document.addEventListener("draft:wanted", ({ detail }) => this.open(detail.address, { unasked: true }));
    if (setup.opened) this.open(setup.opened);
  }

  #pressed(event) {
    const { tool, form, close, delete: doomed } = event.target.closest("button, a")?.dataset ?? {};
    if (form) {
      event.preventDefault();
      this.open(form);
    } else if (tool && this.#mayLeave()) {
      this.#close();
      this.editing = tool === "edit";
      this.pane.element.classList.toggle("editing", this.editing);
      document.getElementById("map-tool-hint").hidden = !this.editing;
      for (const one of document.querySelectorAll("[data-tool]")) {
        one.setAttribute("aria-pressed", one.classList.toggle("active", one.dataset.tool === tool));
      }
    } else if (close !== undefined) {
      this.#close();
    } else if (doomed && confirm("Удалить? Запись можно будет восстановить из истории.")) {
      this.#send(doomed, "Удалено.");
    }
  }

  #mayLeave() {
    return !this.#unsaved || confirm("Правки в открытой форме не сохранены. Отказаться от них?");
  }

  /** With `unasked`, the form's draft is put back at once, and not only offered. */
  async open(url, { unasked = false } = {}) {
    if (!this.#mayLeave()) return;
    const answer = await ask(url);
    if (!answer) return;
    this.#dropDraft();
    this.#unsaved = false;
    say();
    this.#show(answer.html);
    await this.#draft?.offer({ unasked });
  }

  /** A draft that was only offered, and never taken, stays. */
  #dropDraft() {
    if (this.#draft?.isUnsaved) this.#draft.discard();
    this.#draft = null;
  }

  #show(html) {
    panel.innerHTML = html;
    panel.hidden = false;
    panel.parentElement.scrollTop = 0;
    const form = panel.querySelector("form");
    const { kind, id } = form.dataset;
    markStrict(form);
    // A preview comes only from a file, so it could not be opened again for its draft.
    this.#draft = kind === "preview" ? null : watchForm(form);
    document.querySelector(`[data-draft="${this.#draft?.id}"]`)?.remove();
    const layer = ["scan", "drawing"].includes(kind) ? id : null;
    if (this.underlays.edited?.id !== Number(layer)) this.underlays.edit(layer);
    const scan = kind === "scan" ? this.underlays.edited : null;
    const Sketch = { zone: Outline, preview: Preview }[kind] ?? Marks;
    this.sketch = new Sketch(form, this.view, scan);
    if (kind === "preview") this.#unsaved = true;
    this.pane.element.classList.add("sketching");
    this.#drawSketch();
    (form.querySelector(".is-invalid, [data-fault]") ?? form.querySelector("input:not([type=hidden]), select")).focus();
  }

  #close() {
    this.#dropDraft();
    tellPreview(null);
    panel.replaceChildren();
    panel.hidden = true;
    this.sketch = null;
    this.#unsaved = false;
    this.underlays.edit(null);
    this.pane.element.classList.remove("sketching");
    this.#drawSketch();
  }

  #drawSketch() {
    this.pane.mark("map-sketch", this.sketch?.shapes() ?? []);
  }

  #submit(event) {
    event.preventDefault();
    this.#send(event.target.getAttribute("action"), "Сохранено.");
  }

  async #send(url, done) {
    if (this.#saving) return;
    const form = panel.querySelector("form");
    this.#saving = true;
    const key = form.elements.once_key;
    this.#draft?.noteSending(key.value);
    const answer = await ask(url, { body: new FormData(form), onSpent: () => (key.value = newKey()) });
    if (answer?.html) {
      if (parsedPage(answer.html).querySelector("[data-kind=preview]")) this.#dropDraft();
      say();
      this.#show(answer.html);
      this.#draft?.resumeRefused();
      // A refused file stays chosen, so that the user need only correct what was said about it.
      for (const { name, files } of form.querySelectorAll("input[type=file]")) {
        const again = panel.querySelector(`input[type=file][name="${name}"]`);
        if (again) again.files = files;
      }
    } else if (answer) {
      const { kind, id } = form.dataset;
      this.#draft?.discard();
      this.#close();
      // The page itself lists the underlays, so it is fetched again.
      if (kind === "upload") return location.assign(answer.json.url + location.search + location.hash);
      if (kind === "scan" || kind === "drawing") {
        const hash = `${location.hash}&underlay=${id}`;
        history.replaceState(null, "", setup.page + location.search + hash);
        return location.reload();
      }
      if (form.elements.x_m?.value) document.querySelector(`#map-unplaced [data-form="${url}"]`)?.parentElement.remove();
      const { equipment, show } = answer.json;
      if (show) this.view.fit(boxAround(show));
      say(answer.json.done ?? done, { action: equipment && { label: "Добавить оборудование", run: () => location.assign(equipment) } });
      this.pane.element.focus();
    }
    // A drawing that failed too would put its own message over that of the saving.
    if (answer || isInTouch()) await this.redraw();
    this.#saving = false;
  }

  /** The stored row behind a drawn thing. A run's own points have none. */
  #rowAt(target) {
    for (const [kind, selector] of Object.entries(THINGS)) {
      const { number, index, for: labelled } = target?.closest(selector)?.dataset ?? {};
      const key = number ?? index ?? labelled;
      const [id, version] = this.pane.drawn?.rows[kind][key] ?? [];
      if (id) return { kind, key, id, version };
    }
    return null;
  }

  /** Whether the click was taken. */
  click(place, target) {
    const row = this.editing && this.#rowAt(target);
    if (this.sketch) this.sketch.click(place, target);
    else if (row) this.open(route(`${row.kind}-map`, row.id));
    return Boolean(this.sketch || row);
  }

  grab(target, start) {
    if (this.sketch) return this.sketch.grab(target);
    const row = this.editing && !this.#saving && this.#rowAt(target);
    if (!row || row.kind === "zone") return null;
    const name = row.kind === "source" ? "plan-source" : "plan-point";
    const find = (selector) => this.pane.drawing.querySelector(selector);
    const symbol = find(`.${name}[data-number="${row.key}"]`);
    const label = find(`.${name}-label[data-for="${row.key}"]`);
    const from = [Number(symbol.dataset.x), Number(symbol.dataset.y)];
    const to = (place) => this.view.rounded(from.map((value, axis) => value + place[axis] - start[axis]));
    const shift = ([x, y]) => {
      const { units } = this.pane;
      for (const one of [symbol, label]) one?.style.setProperty("translate", `${(x - from[0]) * units}px ${(from[1] - y) * units}px`);
    };
    return {
      move: (place) => {
        shift(to(place));
        if (row.kind === "source") tellPreview({ id: row.id, from, to: to(place) });
      },
      cancel: () => {
        shift(from);
        tellPreview(null);
      },
      drop: (place) => this.#move(row, to(place), from).then(() => shift(from)),
    };
  }

  async #move(row, [x, y], from, key = newKey()) {
    this.#saving = true;
    const body = new URLSearchParams({ x, y, version: row.version, once_key: key });
    const again = () => this.#move(row, [x, y], from, key);
    const answer = await ask(route(`${row.kind}-map-move`, row.id), { body, again });
    if (answer?.json) {
      const what = row.kind === "source" ? `Источник ${row.key}` : `Точка ${row.key}`;
      const back = () => this.#move({ ...row, version: answer.json.version }, from);
      if (!from) tellPreview(null); // the move was taken back
      say(`${what}: ${placeText([x, y])}. Сохранено.`, { action: from && { label: "Вернуть", run: back } });
    }
    if (answer || isInTouch()) await this.redraw();
    this.#saving = false;
  }
}
