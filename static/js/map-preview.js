// A file's features over the map, before they are saved. The form holds the only copy of them.

import { boxAround, shape } from "./map-view.js";

export class Preview {
  constructor(form, view) {
    Object.assign(this, { form, view, features: JSON.parse(form.elements.features.value).features });
    view.fit(boxAround(this.features.flatMap(({ vertices }) => vertices)));
    form.querySelector("[data-all]")?.addEventListener("change", ({ target }) => this.#answerAll(target));
  }

  #role(index) {
    return this.form.elements[`role-${index}`];
  }

  #answerAll(all) {
    this.features.forEach((_, index) => {
      const role = this.#role(index);
      if (!role.value && [...role.options].some(({ value }) => value === all.value)) role.value = all.value;
    });
    all.value = "";
    all.dispatchEvent(new Event("input", { bubbles: true }));
  }

  shapes() {
    return this.features.flatMap(({ shape: kind, vertices }, index) => {
      if (this.#role(index).value === "skip") return [];
      const spots = vertices.map((place) => this.view.spot(place));
      const [[x, y]] = spots;
      const drawn =
        kind === "point"
          ? shape("circle", { cx: x, cy: y, r: 5, class: "brought" })
          : shape(kind === "line" ? "polyline" : "polygon", { points: spots.join(" "), class: "brought" });
      return [drawn, shape("text", { x: x + 8, y: y - 7 }, String(index + 1))];
    });
  }

  grab() {
    return null;
  }

  click() {}
}
