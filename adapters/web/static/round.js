// A round by keyboard, and out of signal. The sheet also works without this file.
{
  const form = document.querySelector("#round");
  const boxes = [...form.querySelectorAll("[data-reading]")];
  const awayOf = (box) => box.parentNode.querySelector("[type=checkbox]");

  form.addEventListener("keydown", (event) => {
    const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    const place = boxes.indexOf(event.target);
    if (!step || place < 0 || event.isComposing) return;
    const onward = boxes[place + step];
    // Enter in the last box, or Ctrl+Enter in any, checks the sheet.
    if (event.key === "Enter" && (event.ctrlKey || (!onward && step > 0))) {
      event.preventDefault();
      return event.repeat || form.querySelector("[value=preview]").click();
    }
    event.preventDefault();
    onward?.focus();
    onward?.select();
  });

  // What is typed stays in this tab until the ledger has it, in case a sending is lost.
  const keyOf = (name) => `${form.dataset.kept} ${name}`;
  for (const line of form.querySelectorAll("[data-read]")) sessionStorage.removeItem(keyOf(line.dataset.read));
  for (const box of boxes) {
    const [text, away] = JSON.parse(sessionStorage.getItem(keyOf(box.name))) ?? [];
    const tick = awayOf(box);
    if (!box.value && !tick?.checked && (text || away)) {
      box.value = text;
      if (tick) tick.checked = away;
    }
    box.parentNode.addEventListener("input", () => {
      sessionStorage.setItem(keyOf(box.name), JSON.stringify([box.value, tick?.checked ?? false]));
    });
  }
}
