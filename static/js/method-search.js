// Filters the methods as the user types. Endings are dropped, so that «котлы» finds «котла».

const search = document.getElementById("method-search");
const plain = (text) => text.toLowerCase().replaceAll("ё", "е");
const firstFound = () => document.querySelector("[data-words]:not([hidden])");
const stem = (word) => (word.length > 4 ? word.replace(/[аеийоуыьюя]+$/, "") : word);

search.addEventListener("input", () => {
  const words = plain(search.value).split(/\s+/).map(stem);
  for (const card of document.querySelectorAll("[data-words]")) {
    card.hidden = !words.every((word) => plain(card.dataset.words).includes(word));
  }
  document.getElementById("no-method").hidden = Boolean(firstFound());
});

// Enter only moves to the first card: several methods may fit, and the choice is the user's.
search.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  firstFound()?.focus();
});
