// Copies a link or token that is shown only once.

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    const field = document.getElementById(button.dataset.copy);
    field.select();
    try {
      await navigator.clipboard.writeText(field.value);
      button.textContent = "Скопировано";
    } catch {
      button.textContent = "Нажмите Ctrl+C"; // the clipboard is closed to pages served over plain HTTP
    }
  });
}
