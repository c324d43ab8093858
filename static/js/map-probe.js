// The air at a click: the readings beside the map, and on it the point, its wind and its leading sources.

import { ask, placeText, setup } from "./map-talk.js";
import { shape } from "./map-view.js";

const panel = document.getElementById("map-probe");
const ARROW = "M0 -62V-14M-6 -25L0 -13L6 -25"; // a north wind

export class Probe {
  place = null;
  #readings = [];
  #request;

  constructor(panes, code) {
    Object.assign(this, { panes, code, view: panes[0].view });
    this.view.addEventListener("change", () => this.draw());
  }

  async at(place = this.place) {
    if (!place) return;
    this.#request?.abort();
    const { signal } = (this.#request = new AbortController());
    const [x, y] = (this.place = place);
    this.#readings = [];
    this.draw();
    const heading = Object.assign(document.createElement("h2"), {
      textContent: `Точка ${placeText(place)}`,
    });
    const show = (text) => panel.replaceChildren(heading, text);
    if (!setup.probe) return show("Концентрация в ней появится после расчёта.");
    if (this.code() === "none") return show("Выберите вещество, чтобы увидеть концентрацию.");
    show("Расчёт…");
    const answers = await Promise.all(
      this.panes.map(({ state }) => ask(setup.probe, { query: { state, code: this.code(), x, y }, signal })),
    );
    if (signal.aborted) return;
    if (answers.includes(null)) return show("Не рассчитано.");
    this.#readings = answers.map(readingOf);
    panel.replaceChildren(heading, ...this.#readings);
    panel.scrollIntoView({ block: "nearest" });
    this.draw();
  }

  draw() {
    if (!this.place) return;
    const [left, top] = this.view.spot(this.place);
    this.panes.forEach((pane, index) => {
      const { wind, sources = "" } = this.#readings[index]?.dataset ?? {};
      const turn = { d: ARROW, transform: `rotate(${wind})` };
      const arrow = wind ? [shape("path", { ...turn, class: "halo" }), shape("path", turn)] : [];
      const rings = sources.split(" ").filter(Boolean).flatMap((number) => this.#ring(pane, number));
      const point = shape("g", { transform: `translate(${left} ${top})` }, ...arrow, shape("circle", { r: 5 }));
      pane.mark("map-probed", [...rings, point]);
    });
  }

  #ring(pane, number) {
    const source = pane.drawing.querySelector(`.plan-source[data-number^="${number}"]`);
    if (!source) return [];
    const { x, y, x2 = x, y2 = y } = source.dataset;
    const [cx, cy] = this.view.spot([(Number(x) + Number(x2)) / 2, (Number(y) + Number(y2)) / 2]);
    return [shape("circle", { cx, cy, r: 9, class: "ring" })];
  }
}

function readingOf({ html, address }) {
  const template = Object.assign(document.createElement("template"), { innerHTML: html });
  // The table's downloads are relative to the address that it came from.
  for (const link of template.content.querySelectorAll("a[href^='?']")) {
    link.setAttribute("href", address.split("?")[0] + link.getAttribute("href"));
  }
  return template.content.firstElementChild;
}
