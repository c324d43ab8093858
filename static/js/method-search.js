// Filters the methods as the user types.

const search = document.getElementById("method-search");
const firstFound = () => document.querySelector("[data-words]:not([hidden])");

search.addEventListener("input", () => {
  for (const card of document.querySelectorAll("[data-words]")) {
    card.hidden = !holdsWords(card.dataset.words, search.value);
  }
  document.getElementById("no-method").hidden = Boolean(firstFound());
});

// Enter only moves to the first card: several methods may fit, and the choice is the user's.
search.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  firstFound()?.focus();
});
