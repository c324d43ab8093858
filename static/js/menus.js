// A folded menu closes as a drop-down list does, and the key "/" goes to the search box.

function closeMenusApartFrom(element) {
  for (const menu of document.querySelectorAll(".submenu[open]")) menu.open = menu.contains(element);
}

document.addEventListener("click", (event) => closeMenusApartFrom(event.target));
document.addEventListener("focusin", (event) => closeMenusApartFrom(event.target));

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    event.target.closest(".submenu[open]")?.querySelector("summary").focus();
    closeMenusApartFrom(null);
  }
  // In the Russian layout the same key types a full stop.
  const isSlash = event.key === "/" || event.code === "Slash";
  if (isSlash && !event.ctrlKey && !event.metaKey && !event.target.closest("input, select, textarea")) {
    event.preventDefault();
    document.querySelector(".finder [type=search]")?.select();
  }
});
