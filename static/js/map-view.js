// The window on the world, and the panes that show it. Places are [x, y] in metres; spots are in pixels.

import { ask } from "./map-talk.js";

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** Shared by the panes, so that "before" and "after" move together. It fires "change". */
export class View extends EventTarget {
  x = 0;
  y = 0;
  scale = 1; // pixels in a metre

  constructor(element) {
    super();
    const measure = () => {
      this.width = clamp(element.clientWidth, 100, 4000);
      this.height = clamp(element.clientHeight, 100, 4000);
    };
    measure();
    new ResizeObserver(() => {
      if (this.width === element.clientWidth && this.height === element.clientHeight) return;
      measure();
      this.set(this.x, this.y, this.scale);
    }).observe(element);
  }

  set(x, y, scale) {
    Object.assign(this, { x: clamp(x, -1e8, 1e8), y: clamp(y, -1e8, 1e8), scale: clamp(scale, 0.001, 50) });
    this.dispatchEvent(new Event("change"));
  }

  fit([west, south, east, north]) {
    const scale = Math.min(this.width / (east - west), this.height / (north - south));
    this.set((west + east) / 2, (south + north) / 2, scale);
  }

  pan(right, down) {
    this.set(this.x - right / this.scale, this.y + down / this.scale, this.scale);
  }

  zoom(times, [x, y] = [this.x, this.y]) {
    const scale = clamp(this.scale * times, 0.001, 50);
    const kept = this.scale / scale;
    this.set(x + (this.x - x) * kept, y + (this.y - y) * kept, scale);
  }

  place([left, top]) {
    return [this.x + (left - this.width / 2) / this.scale, this.y - (top - this.height / 2) / this.scale];
  }

  spot([x, y]) {
    return [(x - this.x) * this.scale + this.width / 2, (this.y - y) * this.scale + this.height / 2];
  }

  holds(place) {
    const [left, top] = this.spot(place);
    return left >= 0 && left <= this.width && top >= 0 && top <= this.height;
  }

  /** With no more digits than a pixel can tell. */
  rounded(place) {
    const digits = clamp(Math.ceil(Math.log10(this.scale)), 0, 2);
    return place.map((value) => Number(value.toFixed(digits)) + 0);
  }

  get frame() {
    const { x, y, scale, width, height } = this;
    return { x, y, scale, width, height };
  }
}

/** The server draws a frame; until the next one comes, the last is moved and scaled here. */
export class Pane {
  drawn = null; // the server's last answer
  #request;

  constructor(element, view) {
    Object.assign(this, { element, view, state: element.dataset.state });
    this.drawing = element.querySelector(".map-drawing");
    this.overlay = element.querySelector(".map-overlay");
    view.addEventListener("change", () => this.#follow());
  }

  async redraw(url, query) {
    this.abort();
    this.#request = new AbortController();
    const answer = await ask(url, {
      query: { ...query, state: this.state, ...this.view.frame },
      signal: this.#request.signal,
    });
    if (!answer?.json) return false;
    this.drawn = answer.json;
    this.drawing.innerHTML = this.drawn.map;
    this.element.querySelector(".map-stale").hidden = !this.drawn.stale;
    this.#follow();
    return true;
  }

  abort() {
    this.#request?.abort();
  }

  /** How many of the drawing's own units make a metre. */
  get units() {
    return Number(this.drawing.querySelector(".plan-world").dataset.scale);
  }

  #follow() {
    const world = this.drawing.querySelector(".plan-world");
    if (!world) return;
    const pixels = world.ownerSVGElement.width.baseVal.value / world.ownerSVGElement.viewBox.baseVal.width;
    const [left, top] = this.view.spot([Number(world.dataset.west), Number(world.dataset.north)]);
    const times = this.view.scale / pixels / this.units;
    const zoomed = Math.abs(times - 1) > 1e-4;
    world.setAttribute("transform", `translate(${left / pixels} ${top / pixels}) scale(${times})`);
    this.drawing.classList.toggle("zoomed", zoomed);
    this.drawing.classList.toggle("moved", zoomed || Math.hypot(left, top) > 0.5);
    if (zoomed) this.drawing.style.setProperty("--pin", 1 / times);
  }

  /** Replaces one named layer of what the page draws over the map, in pixels. */
  mark(name, shapes) {
    this.overlay.querySelector(`.${name}`)?.remove();
    this.overlay.append(shape("g", { class: name }, ...shapes));
  }
}

/** West, south, east and north of some places, with a margin. */
export function boxAround(places) {
  const edge = (pick, axis) => places.reduce((found, place) => pick(found, place[axis]), places[0][axis]);
  const [west, south, east, north] = [Math.min, Math.max].flatMap((pick) => [edge(pick, 0), edge(pick, 1)]);
  const margin = Math.max(0.1 * Math.max(east - west, north - south), 50);
  return [west - margin, south - margin, east + margin, north + margin];
}

export function shape(name, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

/** The exact place of the stack or point under the mouse, if there is one. */
export function placeOf(target) {
  const found = target?.closest(".plan-point, .plan-source[data-shape=stack]");
  return found ? [Number(found.dataset.x), Number(found.dataset.y)] : null;
}
