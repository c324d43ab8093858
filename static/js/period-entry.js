// A column copied from a spreadsheet fills the visible fields from the focused one down.

document.getElementById("entries")?.addEventListener("paste", (event) => {
  const lines = event.clipboardData.getData("text").replace(/\r?\n$/, "").split(/\r?\n/);
  if (lines.length < 2 || !event.target.matches("input[inputmode]")) return;
  event.preventDefault();
  const shown = [...event.currentTarget.querySelectorAll("input[inputmode]")].filter(
    (field) => !field.closest("details:not([open])"),
  );
  const fields = shown.slice(shown.indexOf(event.target));
  if (lines.some((line) => line.includes("\t"))) {
    say("Вставлено несколько столбцов. Для целой таблицы есть кнопка «Загрузить или вставить таблицу».");
  } else if (lines.length > fields.length) {
    say(`Ничего не вставлено: строк ${lines.length}, а полей до конца страницы ${fields.length}.`);
  } else {
    say("");
    lines.forEach((line, index) => (fields[index].value = line.trim()));
    event.target.dispatchEvent(new Event("input", { bubbles: true }));
  }
});
