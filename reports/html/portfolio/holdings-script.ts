/** Runs in the reader's browser, from its own source, so it may use nothing outside itself. */

/** A strategy's months, as its `<option>` holds them: JSON, deflated, in base64. */
export interface PackedStrategy {
  /** For each month, the line above the table. */
  readonly summaries: readonly string[];
  /** For each stock and month: 0 if it is not held, and otherwise 1 more than its weight in thousandths of a percent. */
  readonly codes: readonly (readonly number[])[];
}

export function showHoldings(): void {
  const picker = document.getElementById("holdings-picker") as HTMLElement;
  const [strategy, month] = picker.querySelectorAll("select");
  const tickers = JSON.parse(picker.dataset.tickers as string) as string[];

  function unpack(text: string): Promise<PackedStrategy> {
    const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
  }

  function rowOf(ticker: string, codes: readonly number[]): HTMLTableRowElement {
    const row = document.createElement("tr");
    row.insertCell().textContent = ticker;
    for (const code of codes) {
      const cell = row.insertCell();
      cell.className = "number";
      cell.dataset.value = String(code ? code - 1 : NaN);
      cell.textContent = code ? `${((code - 1) / 1000).toFixed(3)}%` : "–";
    }
    return row;
  }

  async function show(): Promise<void> {
    const [option, place] = [strategy.selectedOptions[0], month.selectedIndex];
    picker.ariaBusy = "true";
    const { summaries, codes } = await unpack(option.dataset.months as string);
    if (!option.selected || place !== month.selectedIndex) return;
    const held = [...tickers.keys()].filter((stock) => codes[stock][place] > 0);
    held.sort((a, b) => codes[b][place] - codes[a][place]);
    const rows = held.map((stock) => rowOf(tickers[stock], [codes[stock][place], codes[stock][place - 1]]));
    picker.querySelector("tbody")!.replaceChildren(...rows);
    picker.querySelector("output")!.textContent = summaries[place];
    for (const heading of picker.querySelectorAll("th")) heading.ariaSort = null;
    picker.ariaBusy = null;
  }

  picker.addEventListener("change", () => void show());
}
