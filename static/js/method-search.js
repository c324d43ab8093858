// Filters the methods as the user types. Endings are dropped, so that «котлы» finds «котла».

const search = document.getElementById("method-search");
const plain = (text) => text.toLowerCase().replaceAll("ё", "е");
const stem = (word) => (word.length > 4 ? word.replace(/[аеийоуыьюя]+$/, "") : word);

search.addEventListener("input", () => {
  const words = plain(search.value).split(/\s+/).map(stem);
  for (const card of document.querySelectorAll("[data-words]")) {
    card.hidden = !words.every((word) => plain(card.dataset.words).includes(word));
  }
  for (const group of document.querySelectorAll("[data-group]")) {
    group.hidden = !group.querySelector("[data-words]:not([hidden])");
  }
  document.getElementById("no-method").hidden = Boolean(document.querySelector("[data-group]:not([hidden])"));
});
