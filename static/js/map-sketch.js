// Handles on the map for the coordinates in an open form. The form's fields hold the only copy of them.

import { button, inSiteAxes, read, say, written } from "./map-talk.js";
import { fromScan, toScan } from "./map-underlays.js";
import { placeOf, shape } from "./map-view.js";

const MOST_HANDLES = 400; // with more in view, the user zooms in first
const DOUBLE_CLICK_MS = 500;

function type(field, text) {
  field.value = text;
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

function handle(view, place, attributes) {
  const [cx, cy] = view.spot(place);
  return shape("circle", { cx, cy, r: 6, ...attributes, class: `handle ${attributes.class ?? ""}` });
}

const through = (view, places) => places.map((place) => view.spot(place).join(",")).join(" ");

/** A zone's vertices, one on each line of its text area. */
export class Outline {
  #clicked = {};

  constructor(form, view) {
    Object.assign(this, { view, field: form.elements.points, isNew: !form.dataset.id });
  }

  /** Null while some line cannot be read: the map must not write over what was typed. */
  get places() {
    const lines = this.field.value.split("\n").map((line) => line.trim()).filter(Boolean);
    const places = lines.map((line) => line.split(/[;\t]/.test(line) ? /[;\t]/ : /,?\s+/).map(read));
    return places.every((place) => place.length === 2 && place.every(Number.isFinite)) ? places.map(inSiteAxes) : null;
  }

  #splice(index, count, ...added) {
    const { places } = this;
    places.splice(index, count, ...added.map((place) => this.view.rounded(place)));
    type(this.field, places.map((place) => inSiteAxes(place).map(written).join("; ")).join("\n"));
  }

  shapes() {
    const { view } = this;
    const places = this.places ?? [];
    const shapes = [shape("polygon", { points: through(view, places) })];
    if (places.filter((place) => view.holds(place)).length > MOST_HANDLES) return shapes;
    places.forEach((place, index) => {
      const next = places[(index + 1) % places.length];
      const middle = [(place[0] + next[0]) / 2, (place[1] + next[1]) / 2];
      const long = Math.hypot(place[0] - next[0], place[1] - next[1]) * view.scale > 30;
      if (long && places.length > 2 && view.holds(middle)) {
        shapes.push(handle(view, middle, { r: 4.5, class: "middle", "data-before": index + 1 }));
      }
      if (view.holds(place)) shapes.push(handle(view, place, { "data-vertex": index }));
    });
    return shapes;
  }

  grab({ dataset: { vertex, before } }) {
    if (!vertex && !before) return null;
    let replaced = vertex ? 1 : 0;
    return {
      move: (place) => {
        this.#splice(Number(vertex ?? before), replaced, place);
        replaced = 1;
      },
    };
  }

  click(place, target) {
    const { vertex, before } = target?.dataset ?? {};
    const again = vertex === this.#clicked.vertex && performance.now() - this.#clicked.at < DOUBLE_CLICK_MS;
    this.#clicked = again ? {} : { vertex, at: performance.now() };
    if (!this.places) say("В списке вершин есть строка с ошибкой: исправьте её.", { bad: true });
    else if (vertex) again && this.#splice(Number(vertex), 1);
    else if (before) this.#splice(Number(before), 0, place);
    else if (this.isNew || this.places.length < 3) this.#splice(this.places.length, 0, place);
  }
}

/** Single points, each in a pair of fields: a source's ends, a control point, a scan's tie points. */
export class Marks {
  constructor(form, view, scan) {
    Object.assign(this, { view, joined: !scan });
    const ground = (names, label, prompt) => ({ names, label, prompt });
    const tie = (point, label) => [
      { names: [`${point}_left_percent`, `${point}_top_percent`], label, prompt: "Указать на скане", scan },
      { ...ground([`${point}_x_m`, `${point}_y_m`], `${label} на местности`, "Указать на карте"), low: true },
    ];
    const marks = scan
      ? [...tie("a", "А"), ...tie("b", "Б")]
      : [ground(["x_m", "y_m"], ""), ground(["x2_m", "y2_m"], "2", "Указать второй конец на карте")];
    this.marks = marks.filter(({ names }) => form.elements[names[0]]);
    for (const mark of this.marks) {
      mark.fields = mark.names.map((name) => form.elements[name]);
      if (!mark.prompt) continue;
      mark.button = button(mark.prompt, () => this.#arm(mark), "btn-outline-primary whole map-pick");
      (mark.scan ? mark.fields : inSiteAxes(mark.fields))[1].closest(".field").after(mark.button);
    }
    this.#arm();
  }

  /** Which mark the next click sets. */
  #arm(mark) {
    const waiting = (one) => one.scan && !this.#place(one);
    this.armed = mark ?? this.marks.find((one) => !one.prompt || waiting(one));
    for (const one of this.marks) one.button?.classList.toggle("active", one === this.armed);
  }

  #place({ fields, scan }) {
    const pair = fields.map((field) => read(field.value));
    if (!pair.every(Number.isFinite)) return null;
    return scan ? fromScan(scan, pair) : pair;
  }

  #put({ fields, scan }, place, exact) {
    const pair = scan ? toScan(scan, place) : (exact ?? this.view.rounded(place));
    fields.forEach((field, axis) => type(field, written(pair[axis])));
  }

  get places() {
    return this.marks.map((mark) => this.#place(mark)).filter(Boolean);
  }

  shapes() {
    const shapes = this.joined ? [shape("polyline", { points: through(this.view, this.places) })] : [];
    this.marks.forEach((mark, index) => {
      const place = this.#place(mark);
      if (!place) return;
      const [x, y] = this.view.spot(place);
      shapes.push(shape("text", { x: x + 9, y: y + (mark.low ? 18 : -8) }, mark.label));
      shapes.push(handle(this.view, place, { "data-mark": index }));
    });
    return shapes;
  }

  grab({ dataset: { mark } }) {
    return mark ? { move: (place) => this.#put(this.marks[mark], place) } : null;
  }

  click(place, target) {
    if (!this.armed || target?.dataset.mark === String(this.marks.indexOf(this.armed))) return;
    // A scan is usually tied to a stack whose coordinates are known, so a click on one takes them exactly.
    this.#put(this.armed, place, this.joined ? null : placeOf(target));
    this.#arm();
  }
}
