/** The cards of a ring, with their spins and what joins them. */
import type { Design } from "../../../rtl-model/spec/design/design.js";
import { directionsOf, shareOf } from "../../../rtl-model/spec/design/ring.js";
import { range } from "../../../rtl-model/support/basics/numbers.js";
import { amount, type Content, drawing, eitherForm, figure, markup } from "../kit/index.js";
import { FAINT, FILLS, INK } from "./draw.js";

/** Of a ring with more cards than `places`, the first and the last are drawn. */
const WIDE = { places: 6, width: 126, pitch: 164, margin: 44 };
const NARROW = { places: 3, width: 72, pitch: 96, margin: 32 };
const CARD = { height: 60, top: 46 };
const HOST = { top: 140, height: 26 };

export function ringDiagram(design: Design, size: number): Content {
  const { fpgas, ringGbps, ringLatencyNs } = design;
  const caption =
    `Each card has the spins shown, and their rows of J. A link carries ${amount(ringGbps)} Gb/s and takes ` +
    `${amount(ringLatencyNs)} ns. The diagrams below, the resources and the clock are those of one card.`;
  return figure(
    { title: `The ring of ${fpgas} cards`, basis: "derived", caption },
    eitherForm(drawRing(design, size, WIDE), drawRing(design, size, NARROW)),
  );
}

function drawRing(design: Design, size: number, { places: most, width, pitch, margin }: typeof WIDE): Content {
  const { fpgas, pcieGeneration, pcieLanes } = design;
  const share = shareOf(design, size);
  const places = fpgas > most ? [...range(most - 2), undefined, fpgas - 1] : range(fpgas);
  const leftOf = (place: number): number => margin + place * pitch;
  const right = leftOf(places.length - 1) + width;

  const drawCard = (card: number | undefined, place: number): Content => {
    const [x, middle] = [leftOf(place), leftOf(place) + width / 2];
    if (card === undefined) {
      return markup`<text x="${middle}" y="${CARD.top + 34}">${fpgas - most + 1} more</text>`;
    }
    const [first, last] = [card * share, Math.min(size, (card + 1) * share) - 1];
    return markup`<path d="M${middle},${CARD.top + CARD.height} V${HOST.top}" stroke="${FAINT}"/>
<rect x="${x}" y="${CARD.top}" width="${width}" height="${CARD.height}" rx="4" fill="${FILLS.module}" stroke="${INK}"/>
<text x="${middle}" y="${CARD.top + 20}" font-weight="600">card ${card}</text>
<text x="${middle}" y="${CARD.top + 36}" font-size="11">${first > last ? "padding" : `${amount(first)} to`}</text>
<text x="${middle}" y="${CARD.top + 50}" font-size="11">${first > last ? "only" : amount(last)}</text>`;
  };

  /** The link that closes the ring runs over the cards. */
  const drawLinks = (isUp: boolean): Content => {
    const [y, reach, over] = isUp ? [CARD.top + 20, 15, 30] : [CARD.top + 40, 29, 14];
    const head = (x: number): Content => markup`<path d="M${x},${y} l${isUp ? -8 : 8},-4 v8 z" fill="${INK}"/>`;
    const between = range(places.length - 1).map((place) => `M${leftOf(place) + width},${y} H${leftOf(place + 1)}`);
    const closing = `M${right},${y} h${reach} V${over} H${margin - reach} V${y} H${margin}`;
    return [
      markup`<path d="${[...between, closing].join(" ")}" fill="none" stroke="${INK}" stroke-width="1.5"/>`,
      places.map((_, place) => head(leftOf(place) + (isUp ? 0 : width))),
    ];
  };

  const host = markup`<rect x="${margin}" y="${HOST.top}" width="${right - margin}" height="${HOST.height}" rx="13" fill="${FILLS.plain}" stroke="${INK}"/>
<text x="${(margin + right) / 2}" y="${HOST.top + 17}">host: PCIe Gen${pcieGeneration} x${pcieLanes} to each card</text>`;
  const links = directionsOf(design).map((direction) => drawLinks(direction === "up"));
  return drawing({ width: right + margin, height: HOST.top + HOST.height + 4 }, [links, places.map(drawCard), host]);
}
