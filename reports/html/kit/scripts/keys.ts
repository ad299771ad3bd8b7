/** A drawing, or a table whose rows can be picked, is one stop for Tab, and the arrow keys move within it. */
export function walkByKeys(): void {
  for (const area of document.querySelectorAll<HTMLElement>(".drawing svg, .table")) {
    // Sorting changes their order.
    const items = (): HTMLElement[] => [...area.querySelectorAll<HTMLElement>("[data-tip], tr[data-key]")];
    const all = items();
    // The stop is the first mark, or the first within the class `first`.
    const first = area.querySelector(".first [data-tip]") ?? all[0];
    for (const item of all) {
      item.tabIndex = item === first ? 0 : -1;
      if (item.dataset.tip) item.setAttribute("aria-describedby", "tip");
    }
    area.addEventListener("keydown", (event) => {
      const list = items();
      const at = list.indexOf(event.target as HTMLElement);
      const [before, after, last] = [at - 1, at + 1, list.length - 1];
      const moves = { ArrowLeft: before, ArrowUp: before, ArrowRight: after, ArrowDown: after, Home: 0, End: last };
      const next = list[moves[event.key as keyof typeof moves]];
      if (at < 0 || !next) return;
      event.preventDefault();
      for (const item of list) if (item.tabIndex === 0) item.tabIndex = -1;
      next.tabIndex = 0;
      next.focus();
    });
  }
}
