// The map page: joins the panes, the controls, the probe and, on a site's own map, the editor.

import { Editor } from "./map-edit.js";
import { listen, ZOOM_STEP } from "./map-gestures.js";
import { Probe } from "./map-probe.js";
import { placeText, setup } from "./map-talk.js";
import { BaseMap } from "./map-tiles.js";
import { extent, Underlays } from "./map-underlays.js";
import { Pane, placeOf, View } from "./map-view.js";

const SETTLE_MS = 150;
const byId = (id) => document.getElementById(id);
const map = byId("map");
let choice = byId("map-choice");
const elements = [...map.querySelectorAll(".map-pane")];
const view = new View(elements[0]);
const panes = elements.map((element) => new Pane(element, view));
const underlays = new Underlays(setup.underlays ?? [], panes[0]);
const baseMaps = byId("map-base") ? panes.map((pane) => new BaseMap(pane)) : [];
const probe = new Probe(panes, () => choice.elements.code.value);
const chosen = () => (choice ? { code: choice.elements.code.value, background: choice.elements.background.value } : {});

let timer;
let held = false; // a new drawing would take away what the mouse is dragging
let latest;

function redrawSoon() {
  map.setAttribute("aria-busy", "true");
  clearTimeout(timer);
  latest = null;
  if (!held) timer = setTimeout(redraw, SETTLE_MS);
}

async function redraw() {
  clearTimeout(timer);
  map.setAttribute("aria-busy", "true");
  history.replaceState(null, "", `#view=${view.x.toFixed(2)},${view.y.toFixed(2)},${view.scale.toPrecision(6)}`);
  const mine = (latest = Promise.all(panes.map((pane) => pane.redraw(setup.drawing, chosen()))));
  if ((await mine).every(Boolean)) explain();
  if (mine === latest) map.setAttribute("aria-busy", "false");
}

/** The title, legend and notes of what was drawn. */
function explain() {
  const titled = panes[0].drawing.firstElementChild.getAttribute("aria-label");
  byId("map-title").textContent = titled;
  // Side by side, the fuller legend serves both maps.
  byId("map-legend").innerHTML = panes.map(({ drawn }) => drawn.legend).sort((a, b) => b.length - a.length)[0];
  const notes = panes.flatMap(({ drawn }, index) =>
    drawn.notes.map((note) => (panes.every((pane) => pane.drawn.notes.includes(note)) ? note : `${index ? "Справа" : "Слева"}. ${note}`)),
  );
  const items = [...new Set(notes)].map((note) => Object.assign(document.createElement("li"), { textContent: note }));
  byId("map-notes").replaceChildren(...items);
  byId("map-key").hidden = !byId("map-legend").querySelector("text") && !items.length;
  probe.draw();
  for (const baseMap of baseMaps) baseMap.draw();
  // What the user has added since the page was opened counts too.
  const { plant, whole } = panes[0].drawn;
  Object.assign(setup, { plant, empty: !whole, whole: whole ?? setup.whole });
  byId("map-empty")?.toggleAttribute("hidden", !setup.empty);
}

/** Null on a site with nothing on it: its origin may be thousands of kilometres from the plant. */
const everything = () => (setup.empty ? underlays.layers.map(extent).find(Boolean) : setup.whole);

function home() {
  if (everything()) view.fit(everything());
}

function startView() {
  const hash = new URLSearchParams(location.hash.slice(1));
  const kept = hash.get("view")?.split(",").map(Number);
  if (kept?.length === 3 && kept.every(Number.isFinite)) view.set(...kept);
  else view.fit(everything() ?? setup.whole);
  const saved = underlays.find(hash.get("underlay"));
  if (saved?.shown) underlays.reveal(saved);
}

function choose({ target }) {
  const query = new URLSearchParams(new FormData(choice));
  // Another state has other substances and perhaps another number of panes, so it is another page.
  if (["state", "compare"].includes(target.name)) {
    // The user may refuse to leave, or come back here, so the controls keep naming what this page draws.
    if (target.name === "state") target.value = panes.at(-1).state;
    else target.checked = !target.checked;
    return location.assign(`?${query}${location.hash}`);
  }
  history.replaceState(null, "", `?${query}${location.hash}`);
  linkDownloads();
  redraw();
  probe.at();
}

function linkDownloads() {
  const downloads = byId("map-downloads");
  downloads.hidden = chosen().code === "none";
  for (const link of downloads.querySelectorAll("a")) {
    link.search = new URLSearchParams({ state: panes.at(-1).state, ...chosen() });
  }
}

view.addEventListener("change", redrawSoon);
startView();
const editor = setup.routes && new Editor(panes[0], underlays, redraw);

for (const pane of panes) {
  listen(pane, {
    home,
    grab: (target, place) => editor?.grab(target, place),
    click: (place, target) => editor?.click(place, target) || probe.at(placeOf(target) ?? view.rounded(place)),
    hover(place) {
      byId("map-cursor").textContent = placeText(view.rounded(place));
    },
    hold(isHeld) {
      held = isHeld;
      if (held) panes.forEach((one) => one.abort());
      redrawSoon();
    },
  });
}

const zooms = {
  in: () => view.zoom(ZOOM_STEP),
  out: () => view.zoom(1 / ZOOM_STEP),
  plant: () => (setup.plant ? view.fit(setup.plant) : home()),
  whole: home,
};
for (const one of map.querySelectorAll("[data-zoom]")) one.addEventListener("click", zooms[one.dataset.zoom]);

function watchChoice() {
  if (!choice) return;
  choice.addEventListener("change", choose);
  linkDownloads();
}

/** Takes a new run. The view, the substance, the state and an open form stay as they are. */
async function showNewRun() {
  const query = choice ? `?${new URLSearchParams(new FormData(choice))}` : location.search;
  const fresh = await freshPage(setup.page + query);
  if (!fresh) return;
  const { drawing, probe: probeUrl } = JSON.parse(fresh.getElementById("map-setup").textContent);
  Object.assign(setup, { drawing, probe: probeUrl });
  // The new run may lack the state that was shown. The server has then chosen another, and says so in a note.
  const freshPanes = [...fresh.querySelectorAll(".map-pane")];
  panes.forEach((pane, index) => {
    const twin = freshPanes[index] ?? freshPanes[0];
    pane.state = pane.element.dataset.state = twin.dataset.state;
    pane.element.querySelector(".map-badges").replaceWith(twin.querySelector(".map-badges").cloneNode(true));
  });
  for (const id of ["map-head", "map-earth", ...(probe.place ? [] : ["map-probe"])]) {
    adoptPart(byId(id), fresh.getElementById(id));
  }
  adoptPart(document.querySelector(".heading .actions"), fresh.querySelector(".heading .actions"));
  choice = byId("map-choice");
  watchChoice();
  await Promise.all([redraw(), probe.at()]);
}

watchChoice();
if (editor) jobWatch.refresh = showNewRun;
