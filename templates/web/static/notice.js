// The buttons of the notice for the staff. Without them, the text can be selected and the page printed as any other.
"use strict";

const [text, copyButton, printButton] = ["text", "copy", "print"].map((id) => document.getElementById(id));
copyButton.hidden = !navigator.clipboard;
copyButton.addEventListener("click", async () => {
  text.select();
  await navigator.clipboard.writeText(text.value);
  copyButton.textContent = copyButton.dataset.done;
});
printButton.hidden = false;
printButton.addEventListener("click", () => window.print());
document.getElementById("also")?.addEventListener("change", ({ target }) => target.form.submit());
