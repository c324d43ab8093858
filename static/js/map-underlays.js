// Scans and drawings, on a canvas below the map, so that they are fetched once and never flicker.

import { ask, say } from "./map-talk.js";

export class Underlays {
  edited = null; // it is drawn even when hidden or not yet placed

  constructor(layers, pane) {
    Object.assign(this, { layers, view: pane.view, canvas: pane.element.querySelector(".map-scans") });
    if (layers.length) this.view.addEventListener("change", () => this.draw());
  }

  find(id) {
    return this.layers.find((layer) => layer.id === Number(id));
  }

  /** A scan that has no place yet is laid across the present view, to pick its points on. */
  edit(id) {
    if (this.edited?.unplaced) delete this.edited.corner;
    const layer = (this.edited = this.find(id));
    if (layer?.kind === "scan" && !layer.corner) {
      const [, , width, height] = layer.bounds;
      const { view } = this;
      const step = (0.95 * Math.min(view.width / width, view.height / height)) / view.scale;
      const corner = [view.x - (step * width) / 2, view.y + (step * height) / 2];
      Object.assign(layer, { corner, step: [step, 0], unplaced: true });
    } else if (layer) {
      this.reveal(layer);
    }
    this.draw();
    return layer;
  }

  reveal(layer) {
    const box = extent(layer);
    if (box && !this.view.holds([(box[0] + box[2]) / 2, (box[1] + box[3]) / 2])) this.view.fit(box);
  }

  draw() {
    const { canvas, view } = this;
    if (!this.layers.length) return;
    const dots = window.devicePixelRatio;
    [canvas.width, canvas.height] = [view.width * dots, view.height * dots];
    const pen = canvas.getContext("2d");
    for (const layer of this.layers) {
      if (!(layer.shown || layer === this.edited) || !extent(layer)) continue;
      if (!layer.picture) this.#load(layer);
      else if (layer.kind === "scan") drawScan(pen, layer, view, dots, layer === this.edited);
      else drawLines(pen, layer, view, dots);
    }
  }

  async #load(layer) {
    if (layer.asked) return;
    layer.asked = true;
    if (layer.kind === "scan") {
      const image = Object.assign(new Image(), { src: layer.url });
      const fault = () => say("Файл подложки не загрузился.", { bad: true });
      await image.decode().then(() => (layer.picture = image), fault);
    } else {
      const answer = await ask(layer.url);
      if (answer?.json) layer.picture = pathOf(answer.json.coordinates, layer.bounds);
    }
    this.draw();
  }
}

function drawScan(pen, layer, view, dots, bright) {
  const [along, up] = layer.step.map((part) => part * view.scale * dots);
  pen.setTransform(along, -up, up, along, ...view.spot(layer.corner).map((part) => part * dots));
  pen.globalAlpha = bright ? Math.max(layer.opacity, 0.9) : layer.opacity;
  pen.imageSmoothingQuality = "medium";
  pen.drawImage(layer.picture, 0, 0);
}

function drawLines(pen, layer, view, dots) {
  const scale = view.scale * dots;
  pen.setTransform(scale, 0, 0, -scale, ...view.spot(layer.bounds).map((part) => part * dots));
  Object.assign(pen, { globalAlpha: layer.opacity, strokeStyle: "#39424b", lineWidth: 0.99 / scale });
  pen.stroke(layer.picture);
}

// From the drawing's own corner, since a canvas keeps only seven digits.
function pathOf(lines, [west, south]) {
  const path = new Path2D();
  for (const line of lines) line.forEach(([x, y], index) => path[index ? "lineTo" : "moveTo"](x - west, y - south));
  return path;
}

/** The place of a point of a scan, given in per cent from its top left corner. */
export function fromScan({ corner, step: [along, up], bounds }, [left, top]) {
  const [right, down] = [(left * bounds[2]) / 100, (top * bounds[3]) / 100];
  return [corner[0] + right * along + down * up, corner[1] + right * up - down * along];
}

export function toScan({ corner, step: [along, up], bounds }, [x, y]) {
  const [east, north, square] = [x - corner[0], y - corner[1], along ** 2 + up ** 2];
  const pixels = [(east * along + north * up) / square, (east * up - north * along) / square];
  return pixels.map((part, axis) => Number(Math.min(Math.max((100 * part) / bounds[2 + axis], 0), 100).toFixed(3)));
}

/** West, south, east, north; null for a scan with no place. */
export function extent(layer) {
  if (layer.kind !== "scan") return layer.bounds;
  if (!layer.corner) return null;
  const corners = [[0, 0], [100, 0], [0, 100], [100, 100]].map((corner) => fromScan(layer, corner));
  return [Math.min, Math.max].flatMap((pick) => [0, 1].map((axis) => pick(...corners.map((one) => one[axis]))));
}
