// The base map. The server says which tiles cover the view and where they lie; only the browser fetches them.

const MOST_KEPT = 400;
const pictures = new Map(); // by address, the oldest first
const toggle = document.getElementById("map-base");

export class BaseMap {
  constructor(pane) {
    this.pane = pane;
    this.canvas = Object.assign(document.createElement("canvas"), { className: "map-tiles" });
    pane.element.prepend(this.canvas);
    pane.view.addEventListener("change", () => this.draw());
    toggle.addEventListener("change", () => this.draw());
  }

  draw() {
    const { canvas, pane } = this;
    const { view } = pane;
    [canvas.width, canvas.height] = [view.width, view.height];
    const pen = canvas.getContext("2d");
    const tiles = (toggle.checked && pane.drawn?.tiles) || [];
    for (const { url, corners } of tiles) {
      const picture = this.#picture(url);
      if (!picture.naturalWidth) continue;
      const [[left, top], right, below] = corners.map((corner) => view.spot(corner));
      pen.setTransform(right[0] - left, right[1] - top, below[0] - left, below[1] - top, left, top);
      pen.drawImage(picture, 0, 0, 1.004, 1.004); // a pixel of overlap hides the seams
    }
    const failed = tiles.length && tiles.every(({ url }) => pictures.get(url)?.failed);
    document.getElementById("map-base-fault").hidden = !failed;
  }

  #picture(url) {
    if (!pictures.has(url)) {
      if (pictures.size >= MOST_KEPT) pictures.delete(pictures.keys().next().value);
      // Public servers refuse a request with no referrer. They learn our host, and no page.
      const picture = Object.assign(new Image(), { referrerPolicy: "strict-origin", src: url });
      picture.addEventListener("error", () => (picture.failed = true));
      pictures.set(url, picture);
    }
    const picture = pictures.get(url);
    picture.watchers ??= new Set();
    if (!picture.watchers.has(this)) {
      picture.watchers.add(this);
      for (const event of ["load", "error"]) picture.addEventListener(event, () => this.draw());
    }
    return picture;
  }
}
