// Mouse, touch and keyboard on a pane.

const SLACK = 4; // pixels that a click may wander
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
export const ZOOM_STEP = 1.6;

/**
 * `on.grab(target, place)` may return { move(place), drop(place), cancel() } to drag a thing and not the map.
 * The others are `click(place, target)`, `hover(place)`, `hold(isHeld)` and `home()`.
 */
export function listen(pane, on) {
  const { element, view } = pane;
  let press = null;

  const placeAt = (event) => {
    const box = element.getBoundingClientRect();
    return view.place([event.clientX - box.left, event.clientY - box.top]);
  };
  const release = () => {
    const ended = press;
    press = null;
    if (ended?.moving) on.hold(false);
    return ended;
  };

  element.addEventListener("pointerdown", (event) => {
    if (event.button > 1 || press) return;
    const held = event.button === 0 && on.grab(event.target, placeAt(event));
    press = { id: event.pointerId, x: event.clientX, y: event.clientY, target: event.target, held };
    element.setPointerCapture(event.pointerId);
  });

  element.addEventListener("pointermove", (event) => {
    on.hover(placeAt(event));
    if (press?.id !== event.pointerId) return;
    const [right, down] = [event.clientX - press.x, event.clientY - press.y];
    if (!press.moving) {
      if (Math.hypot(right, down) < SLACK) return;
      press.moving = true;
      on.hold(true);
    }
    if (press.held) press.held.move(placeAt(event));
    else view.pan(right, down);
    Object.assign(press, { x: event.clientX, y: event.clientY });
  });

  element.addEventListener("pointerup", (event) => {
    if (press?.id !== event.pointerId) return;
    const { moving, held, target } = release();
    if (moving && held) held.drop?.(placeAt(event));
    if (!moving && event.button === 0) on.click(placeAt(event), target);
  });

  const cancel = () => release()?.held?.cancel?.();
  element.addEventListener("pointercancel", cancel);

  element.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      view.zoom(Math.exp(-Math.max(-300, Math.min(pixels, 300)) / 400), placeAt(event));
    },
    { passive: false },
  );

  element.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) view.pan(...ARROWS[event.key].map((sign) => sign * (event.shiftKey ? 5 : 60)));
    else if (["+", "="].includes(event.key)) view.zoom(ZOOM_STEP);
    else if (["-", "_"].includes(event.key)) view.zoom(1 / ZOOM_STEP);
    else if (event.key === "0") on.home();
    else if (event.key === "Escape") cancel();
    else if (event.key === "Enter") {
      const box = element.getBoundingClientRect();
      on.click([view.x, view.y], document.elementFromPoint(box.left + box.width / 2, box.top + box.height / 2));
    } else return;
    event.preventDefault();
  });
}
