/** The panel that opens at the edge of the window when a point is picked, with the commands that run it alone. */
import type { Command } from "../../command/rerun.js";
import { commandBox, type Content, markup, type Page } from "../kit/index.js";

export interface Pickable {
  /** That of its marks and rows. */
  readonly key: string;
  readonly heading: string;
  readonly summary: Content;
  /** A `tip`, which its marks then share: in a large sweep their copies would be most of the page. */
  readonly details?: string;
  readonly commands: readonly Command[];
}

export function pickedPanel(all: readonly Pickable[]): Content {
  const entry = ({ key, heading, summary, details, commands }: Pickable): Content =>
    markup`<div data-key="${key}"${details && markup` data-details="${details}"`}><h3>${heading}</h3><p>${summary}</p>${commands.map(commandBox)}</div>\n`;
  return markup`<aside id="picked" aria-label="The picked point" hidden>${all.map(entry)}<button type="button" aria-label="Close">×</button></aside>`;
}

/** Runs in the reader's browser, so it may use nothing outside itself. */
function showPicked(): void {
  const panel = document.getElementById("picked");
  if (!panel) return;
  const details = new Map<string | undefined, string | undefined>();
  for (const { dataset } of panel.querySelectorAll<HTMLElement>("[data-details]")) {
    details.set(dataset.key, dataset.details);
  }
  for (const { dataset } of document.querySelectorAll<SVGElement>("[data-tip][data-key]")) {
    dataset.tip = details.get(dataset.key) ?? dataset.tip;
  }

  const close = (): boolean => document.dispatchEvent(new CustomEvent("pick"));
  panel.lastElementChild!.addEventListener("click", close);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && close());
  let pickedAt = 0;
  const notePlace = (target: EventTarget | null, y: number): unknown =>
    panel.contains(target as Node) || (pickedAt = y);
  document.addEventListener("pointerdown", ({ target, y }) => notePlace(target, y));
  document.addEventListener(
    "keydown",
    ({ target }) => notePlace(target, (target as Element).getBoundingClientRect().bottom),
    true,
  );
  document.addEventListener("pick", (event) => {
    panel.hidden = (event as CustomEvent).detail === null;
    // So that Tab goes from the picked point to its command.
    document.activeElement?.closest("figure, .table")?.after(panel);
    // It never covers what was picked, nor the end of the page.
    panel.classList.toggle("above", pickedAt > innerHeight - panel.offsetHeight - 20);
    document.body.style.marginBottom = `${panel.offsetHeight}px`;
  });
}

export const PICKING: Pick<Page, "style" | "scripts"> = {
  scripts: [showPicked],
  style: `
#picked { position: fixed; inset: auto 0 0; z-index: 1; max-width: 1088px; max-height: 36vh; margin: 0 auto; padding: 8px 14px 0;
  overflow-y: auto; border-top: 3px solid var(--orange); background: var(--paper); box-shadow: 0 0 14px #0005; }
#picked.above { inset: 0 0 auto; }
#picked > div:not(.picked) { display: none; }
#picked h3, #picked > div > p { margin: 0 36px 0 0; overflow-wrap: anywhere; }
#picked .command { margin: 6px 0 10px; padding: 4px 8px; }
#picked > button { position: absolute; top: 0; right: 0; width: 44px; height: 44px; border: 0; background: none;
  color: inherit; font-size: 22px; cursor: pointer; }
.misfit { padding: 0 5px; border-radius: 4px; background: var(--red-wash); }
/* The objectives come first, and the rest would hide the plot. */
@media (max-width: 760px) { #tip tr:nth-child(n + 6) { display: none; } }
@media print { #picked { display: none; } }
`,
};
