// Puts a search box over each long list of choices. The list stays an ordinary select, which is what is posted.

const LONG_LIST = 15;
const MOST_FOUND = 12;

function addChoiceSearches(form) {
  for (const select of form.querySelectorAll("select[id^='in.']")) {
    if (select.length > LONG_LIST && !select.closest(".choice-search")) addChoiceSearch(select);
  }
}

function addChoiceSearch(select) {
  const box = Object.assign(document.createElement("div"), { className: "choice-search" });
  const search = Object.assign(document.createElement("input"), {
    type: "search",
    className: "form-control form-control-sm",
    placeholder: "Найти в списке",
    autocomplete: "off",
  });
  const found = Object.assign(document.createElement("div"), { className: "list-group" });
  search.setAttribute("aria-label", `Найти в списке: ${select.labels[0]?.textContent ?? select.ariaLabel}`);
  select.replaceWith(box);
  box.append(select, search, found);

  function choose(option) {
    select.value = option.value;
    search.value = "";
    found.replaceChildren();
    select.focus();
    for (const type of ["input", "change"]) select.dispatchEvent(new Event(type, { bubbles: true }));
  }

  search.addEventListener("input", (event) => {
    event.stopPropagation(); // searching is not an edit of the form
    found.replaceChildren(...(search.value.trim() ? foundItems(select, search.value, choose) : []));
  });
  // Enter only moves to the first choice: several may fit, and the choice is the user's.
  box.addEventListener("keydown", (event) => {
    const inSearch = event.target === search;
    if (event.target === select) return;
    if (event.key === "ArrowDown" || (event.key === "Enter" && inSearch)) {
      event.preventDefault();
      (inSearch ? found.firstElementChild : event.target.nextElementSibling)?.focus();
    } else if (event.key === "ArrowUp" && !inSearch) {
      event.preventDefault();
      (event.target.previousElementSibling ?? search).focus();
    }
  });
}

function foundItems(select, query, choose) {
  const options = [...select.options].filter((option) => option.value && holdsWords(option.text, query));
  const items = options.slice(0, MOST_FOUND).map((option) => {
    const button = Object.assign(document.createElement("button"), {
      type: "button",
      className: "list-group-item list-group-item-action",
      textContent: option.text,
    });
    button.addEventListener("click", () => choose(option));
    return button;
  });
  if (!options.length || options.length > MOST_FOUND) {
    const textContent = options.length ? `И ещё ${options.length - MOST_FOUND}: уточните запрос` : "Ничего не найдено";
    items.push(Object.assign(document.createElement("div"), { className: "list-group-item text-secondary", textContent }));
  }
  return items;
}
