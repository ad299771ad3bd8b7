export function sortTables(): void {
  const collator = new Intl.Collator("en", { numeric: true });
  for (const button of document.querySelectorAll(".table th button")) {
    button.addEventListener("click", () => {
      const heading = button.parentElement as HTMLTableCellElement;
      const table = heading.closest("table") as HTMLTableElement;
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of table.querySelectorAll("th")) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      const order = (a: HTMLElement, b: HTMLElement): number => {
        if (a.dataset.value === undefined) return sign * collator.compare(a.textContent, b.textContent);
        const [x, y] = [Number(a.dataset.value), Number(b.dataset.value)];
        // Missing numbers go last either way.
        return Number(Number.isNaN(x)) - Number(Number.isNaN(y)) || sign * (x - y) || 0;
      };
      const [body] = table.tBodies;
      const column = heading.cellIndex;
      body.replaceChildren(...[...body.rows].sort((a, b) => order(a.cells[column], b.cells[column])));
    });
  }
}
