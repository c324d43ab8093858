// What has been typed into one form or table and is not saved yet.

const UNKEPT_TYPES = ["hidden", "file", "password", "search", "submit", "button", "reset"];
const DROP = "Удалить черновик";
const SECRET_FIELDS = "[type=password], [autocomplete=one-time-code]";
const SEEN_FIELDS = "input[type=hidden][name^=seen]"; // the version of the data that the user started from

const isTick = (control) => ["checkbox", "radio"].includes(control.type);

/** Django's formset names its fields by their place on the page, so each search and page has its own draft. */
const isFormset = (form) => Boolean(form.querySelector("[name$='-TOTAL_FORMS']"));

function typedIn(control) {
  if (isTick(control)) return control.checked ? control.value : null;
  return control.multiple ? [...control.selectedOptions].map(({ value }) => value).join("\n") : control.value;
}

/** What the server put there. A browser may have filled in other values on a reload. */
function servedIn(control) {
  if (isTick(control)) return control.defaultChecked ? control.value : null;
  if (!control.options) return control.defaultValue.replaceAll("\r\n", "\n");
  const chosen = [...control.options].filter((option) => option.defaultSelected).map(({ value }) => value);
  return control.multiple ? chosen.join("\n") : (chosen.at(-1) ?? control.options[0]?.value ?? "");
}

/** False if the control cannot take the value, as a list that has lost that choice cannot. */
function putInto(control, value) {
  if (isTick(control)) control.checked = value !== null;
  else if (control.multiple) for (const option of control.options) option.selected = value.split("\n").includes(option.value);
  else if (!control.options || [...control.options].some((option) => option.value === value)) control.value = value;
  return typedIn(control) === value;
}

/** A line of text with buttons; `actions` maps each button's label to what it does. */
function draftNote(text, actions) {
  const note = Object.assign(document.createElement("div"), { className: "alert alert-warning py-2 draft-note" });
  note.setAttribute("role", "status");
  note.append(Object.assign(document.createElement("span"), { textContent: text }));
  for (const [textContent, run] of Object.entries(actions)) {
    const className = `btn btn-sm ${textContent === DROP ? "btn-outline-secondary" : "btn-primary"}`;
    note.append(Object.assign(document.createElement("button"), { type: "button", className, textContent }));
    note.lastChild.addEventListener("click", run);
  }
  return note;
}

class Draft {
  static all = new Map(); // by element

  #served = new Map(); // by field: the stored value, against which a change is told
  #typed = {}; // the changed fields that this page shows
  #note;
  #isRefused = false;
  #isDiscarded = false;

  /** `id` names the draft in the store. A page with a search shows only a part of its draft's fields. */
  constructor(element, id) {
    const isPartial = Boolean(document.querySelector("main form[role=search]")) && !isFormset(element);
    Object.assign(this, { element, id, isPartial });
    Draft.all.set(element, this);
    for (const [field, control] of this.#controls()) this.#served.set(field, servedIn(control));
    for (const type of ["input", "change", "htmx:afterSettle"]) element.addEventListener(type, () => this.keep());
  }

  static onPage = () => [...Draft.all.values()].filter(({ element }) => element.isConnected);
  static anyUnsaved = () => Draft.onPage().some((draft) => draft.isUnsaved);

  get isUnsaved() {
    const hasFile = [...this.element.querySelectorAll("[type=file]")].some(({ files }) => files.length);
    return this.#isRefused || hasFile || Object.keys(this.#typed).length > 0;
  }

  get changedControls() {
    return [...this.#controls()].filter(([field]) => field in this.#typed).map(([, control]) => control);
  }

  /** By field. The counts of a method's rows are hidden, but they are the user's doing too. */
  #controls(within = this.element) {
    const found = new Map();
    const rowOf = this.#rowNaming();
    for (const control of within.querySelectorAll(":is(input, select, textarea)[name]")) {
      if (control.readOnly || (UNKEPT_TYPES.includes(control.type) && !control.name.startsWith("rows."))) continue;
      found.set([rowOf(control), control.name, isTick(control) ? control.value : ""].join("|"), control);
    }
    return found;
  }

  /** A control's name may be only a place in a list, and a value must never land in another row. */
  #rowNaming() {
    if (!this.element.matches("form")) return (control) => control.closest("[hx-post]")?.id;
    if (!isFormset(this.element)) return (control) => control.getAttribute("aria-label");
    return (control) => [...(control.closest("tr")?.querySelectorAll("input, select") ?? [])].map(servedIn).join();
  }

  #seenFor(control) {
    let box = control.parentElement;
    while (box !== this.element && !box.querySelector(SEEN_FIELDS)) box = box.parentElement;
    return box.querySelector(SEEN_FIELDS);
  }

  /** Stores what differs from the served values. Fields that this page has not touched stay as they are. */
  keep() {
    if (this.#isDiscarded) return;
    const before = this.#typed;
    this.#typed = {};
    for (const [field, control] of this.#controls()) {
      const [value, was] = [typedIn(control), this.#served.get(field)];
      if (value !== was) this.#typed[field] = { name: control.name, value, was, seen: this.#seenFor(control)?.value };
    }
    if (!Object.keys({ ...before, ...this.#typed }).length) return;
    draftStore.change(this.id, (draft) => {
      for (const field in before) delete draft.fields[field];
      Object.assign(draft.fields, this.#typed);
      Object.assign(draft, { at: Date.now(), page: location.pathname + location.search, title: document.title });
    });
  }

  /** The page is about to be replaced. */
  carry() {
    this.keep();
    draftStore.change(this.id, (draft) => {
      for (const field in this.#typed) if (draft.fields[field]) draft.fields[field].carried = Date.now();
    });
  }

  /** A form that is put back keeps its key, so that a sending whose answer was lost is not doubled. */
  noteSending(key) {
    this.keep();
    draftStore.change(this.id, (draft) => {
      Object.assign(draft, { key, sent: Object.keys(this.isPartial ? this.#typed : draft.fields) });
    });
  }

  /** Takes the values that were sent from one line of a table as stored. */
  settle(line, sent) {
    for (const [field, control] of this.#controls(line)) {
      if (control.name in sent) this.#served.set(field, sent[control.name]);
      control.classList.remove("is-restored");
    }
    this.keep();
    if (!this.isUnsaved && this.#note?.dataset.restored) this.#note.remove();
  }

  discard() {
    this.#isDiscarded = true;
    this.#typed = {};
    this.#isRefused = false;
    this.#note?.remove();
    draftStore.remove(this.id);
  }

  /** The server has shown the form again with what was sent, so its values are not the stored ones. */
  resumeRefused() {
    const { fields, sent = [] } = draftStore.read(this.id);
    for (const field of sent) {
      if (!fields[field] || !this.#served.has(field)) continue;
      this.#served.set(field, fields[field].was);
      this.#typed[field] = fields[field];
    }
    this.#isRefused = true;
    this.keep();
    draftStore.change(this.id, (draft) => delete draft.key);
  }

  /** Puts back what was carried here, and offers the rest. */
  async offer({ unasked = false } = {}) {
    const controls = this.#controls();
    draftStore.change(this.id, ({ fields }) => {
      // These were saved after all, though the answer never came.
      for (const field in fields) if (fields[field].value === this.#served.get(field)) delete fields[field];
    });
    const carried = this.#waiting().filter(([, kept]) => unasked || isCarried(kept));
    if (carried.some(([field]) => controls.has(field))) await this.#restore(carried);
    else this.#explain();
  }

  #waiting() {
    return Object.entries(draftStore.read(this.id).fields).filter(([field]) => !(field in this.#typed));
  }

  async #restore(entries) {
    // A form whose fields depend on its values first has itself drawn for them.
    const detail = { fields: entries.map(([, kept]) => kept), ready: true };
    this.element.dispatchEvent(new CustomEvent("draft:restoring", { detail }));
    if (!(await detail.ready)) return this.#explain();
    const controls = this.#controls();
    const [restored, unfit] = [[], []];
    for (const [field, { value, seen }] of entries) {
      const control = controls.get(field);
      if (!control || !putInto(control, value)) {
        if (control || !this.isPartial) unfit.push([field, value]);
        continue;
      }
      // The server then notices what a colleague has saved since, as if this page had stayed open.
      if (seen !== undefined && this.#seenFor(control)) this.#seenFor(control).value = seen;
      control.classList.add("is-restored");
      for (let fold = control.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
      restored.push(control);
    }
    const { key } = draftStore.read(this.id);
    if (key && this.element.elements?.once_key) this.element.elements.once_key.value = key;
    draftStore.change(this.id, ({ fields }) => unfit.forEach(([field]) => delete fields[field]));
    this.keep();
    restored[0]?.dispatchEvent(new Event("input", { bubbles: true }));
    const lost = unfit.map(([, value]) => value).filter(Boolean);
    const said = lost.length ? ` Для этих значений в форме больше нет места: ${lost.join("; ")}.` : "";
    const state = key ? "Сервер не подтвердил его сохранение: сохраните ещё раз." : "Оно ещё не сохранено.";
    this.#explain(`Введённое вами возвращено и отмечено жёлтым. ${state}${said}`);
    this.element.dispatchEvent(new CustomEvent("draft:restored", { detail: { restored } }));
  }

  #explain(restoredText = "") {
    const controls = this.#controls();
    const waiting = this.#waiting();
    const hidden = this.isPartial ? waiting.filter(([field]) => !controls.has(field)).length : 0;
    const [parts, actions] = [[restoredText], {}];
    if (waiting.length > hidden) {
      const at = new Date(draftStore.read(this.id).at).toLocaleString("ru", { dateStyle: "short", timeStyle: "short" });
      parts.push(`Здесь остался ваш несохранённый черновик от ${at}.`);
      actions["Вернуть введённое"] = () => this.#restore(this.#waiting());
    }
    if (hidden) parts.push(`Несохранённых значений в строках, которые сейчас не показаны: ${hidden}. Они вернутся вместе со своими строками.`);
    actions[DROP] = () => this.#drop(Boolean(restoredText));
    this.#note?.remove();
    if (!parts.some(Boolean)) return;
    this.#note = draftNote(parts.join(" ").trim(), actions);
    if (restoredText && !waiting.length) this.#note.dataset.restored = "1";
    if (this.element.matches("form")) this.element.prepend(this.#note);
    else this.element.parentElement.before(this.#note);
  }

  /** Values that are already in the form go only with the page. */
  #drop(isInForm) {
    if (isInForm && !confirm("Удалить всё, что введено здесь и не сохранено?")) return;
    const waiting = this.#waiting();
    this.#note.remove();
    if (!isInForm) return draftStore.change(this.id, ({ fields }) => waiting.forEach(([field]) => delete fields[field]));
    this.discard();
    location.reload();
  }
}
