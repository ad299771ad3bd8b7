/** Shows a mark's details on hover, tap and focus. Another tap or click on the same spot goes to the next mark there. */
export function showTips(): void {
  const REACH = 16;
  const SAME_SPOT = 4;
  const GAP = 14;
  type Point = { x: number; y: number };
  const box = document.getElementById("tip") as HTMLElement;
  let shown: SVGElement | undefined;
  let pressed: (Point & { marks: SVGElement[]; at: number }) | undefined;

  function show(mark?: SVGElement, pointer?: Point, hint = ""): void {
    shown?.classList.remove("pointed");
    mark?.classList.add("pointed");
    shown = mark;
    box.hidden = !mark;
    if (!mark) return;
    fill(mark.dataset.tip as string, hint);
    const { x, y } = pointer ?? centre(mark.getBoundingClientRect());
    const place = (at: number, size: number, room: number): string =>
      `${Math.max(0, at + GAP + size <= room ? at + GAP : at - GAP - size)}px`;
    box.style.left = place(x, box.offsetWidth, document.documentElement.clientWidth);
    box.style.top = place(y, box.offsetHeight, document.documentElement.clientHeight);
  }

  function fill(details: string, hint: string): void {
    const [heading, ...rows] = JSON.parse(details) as [string, ...string[][]];
    const table = document.createElement("table");
    table.createCaption().textContent = heading;
    for (const cells of rows) {
      const row = table.insertRow();
      for (const text of cells) row.insertCell().textContent = text;
    }
    box.replaceChildren(table, Object.assign(document.createElement("small"), { textContent: hint }));
  }

  function centre({ x, y, width, height }: DOMRect): Point {
    return { x: x + width / 2, y: y + height / 2 };
  }

  function distance(a: Point, b: Point): number {
    return Math.hypot(a.x - b.x, a.y - b.y);
  }

  /** Dots within reach, then what lies under the pointer, then thin marks within reach; among equals, the top one. */
  function marksAt(event: PointerEvent): SVGElement[] {
    const { x, y } = event;
    const under = new Set(document.elementsFromPoint(x, y).map((element) => element.closest("[data-tip]")));
    const rank = (mark: SVGElement): number => {
      const frame = mark.getBoundingClientRect();
      const away = distance(event, centre(frame));
      if (mark.localName === "circle" && away <= REACH) return Math.round(away);
      if (under.has(mark)) return REACH + 1;
      const { left, right, top, bottom, width, height } = frame;
      const gap = Math.hypot(Math.max(left - x, x - right, 0), Math.max(top - y, y - bottom, 0));
      return Math.min(width, height) < REACH && gap <= REACH / 2 ? REACH + 2 + gap : Infinity;
    };
    const area =
      (event.target as Element).closest("svg") ?? (event.target as Element).closest("[data-tip]")?.parentNode;
    return [...(area?.querySelectorAll<SVGElement>("[data-tip]") ?? [])]
      .reverse()
      .map((mark) => ({ mark, rank: rank(mark) }))
      .filter(({ rank }) => rank < Infinity)
      .sort((a, b) => a.rank - b.rank)
      .map(({ mark }) => mark);
  }

  document.addEventListener("pointermove", (event) => {
    if (event.pointerType === "touch" || (pressed && distance(event, pressed) <= SAME_SPOT)) return;
    pressed = undefined;
    const marks = marksAt(event);
    show(marks[0], event, marks.length > 1 ? `${marks.length} marks here: click to go through them` : "");
  });

  // A finger that scrolls the page sends no pointerup.
  document.addEventListener("pointerup", (event) => {
    const { x, y, button, pointerType } = event;
    if (button !== 0) return;
    const found = marksAt(event);
    if (pressed && (distance(event, pressed) <= SAME_SPOT || found[0] === pressed.marks[0])) {
      pressed = { ...pressed, x, y, at: (pressed.at + 1) % pressed.marks.length };
    } else pressed = found.length > 0 ? { x, y, marks: found, at: 0 } : undefined;
    if (!pressed) return show();
    const { marks, at } = pressed;
    const again = `${at + 1} of ${marks.length} here: ${pointerType === "touch" ? "tap" : "click"} again for the next`;
    show(marks[at], event, marks.length > 1 ? again : "");
    const { key } = marks[at].dataset;
    if (key !== undefined) document.dispatchEvent(new CustomEvent("pick", { detail: key }));
  });

  // A tap moves the focus too, after its pointerup, so only the keyboard's focus counts.
  const focused = (): SVGElement | undefined =>
    document.querySelector<SVGElement>("[data-tip]:focus-visible") ?? undefined;
  document.addEventListener("keydown", ({ key }) => {
    pressed = undefined;
    if (key === "Escape" || key === "Tab") show();
  });
  document.addEventListener("focusin", () => !pressed && focused() && show(focused()));
  // Picking scrolls a table, which moves no mark.
  const onScroll = ({ target }: Event): void => {
    if (!shown || !(target as Node).contains(shown)) return;
    show(pressed ? undefined : focused());
    pressed = undefined;
  };
  document.addEventListener("scroll", onScroll, true);
}
