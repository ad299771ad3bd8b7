/** Picking a mark or a row marks all that share its `data-key`. The event "pick" carries the key. */
export function markPicked(): void {
  function pickAt({ target }: Event, selector: string): void {
    const key = (target as Element).closest<HTMLElement>(selector)?.dataset.key;
    if (key !== undefined) document.dispatchEvent(new CustomEvent("pick", { detail: key }));
  }

  /** Only its table scrolls, so that the page stays under the pointer. */
  function reveal(row: Element): void {
    const frame = row.closest(".table");
    if (!frame) return;
    const [inner, outer] = [row.getBoundingClientRect(), frame.getBoundingClientRect()];
    const top = outer.top + (frame.querySelector("thead")?.offsetHeight ?? 0);
    if (inner.top < top || inner.bottom > outer.bottom) frame.scrollTop += inner.top - (top + outer.bottom) / 2;
  }

  document.addEventListener("click", (event) => pickAt(event, "tr[data-key]"));
  document.addEventListener("keydown", (event) => event.key === "Enter" && pickAt(event, "[data-key]"));
  document.addEventListener("pick", (event) => {
    for (const element of document.querySelectorAll<HTMLElement>("[data-key]")) {
      if (element.classList.toggle("picked", element.dataset.key === (event as CustomEvent).detail)) reveal(element);
    }
  });
}
