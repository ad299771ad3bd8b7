import { createHash } from "node:crypto";
import type { Input, Replacements } from "../../command/rerun.js";
import { basisLabel } from "./blocks.js";
import { type Content, markup, verbatim } from "./markup.js";
import { type Script, scriptOf } from "./scripts/index.js";
import { STYLE } from "./style.js";

export interface Section {
  readonly title: string;
  readonly content: Content;
}

/** What a page needs to know that its result does not hold. */
export interface Provenance {
  readonly origin?: string;
  readonly warnings: readonly string[];
  /** Unknown for a problem in memory. */
  readonly input?: Input;
  readonly replace?: Replacements;
}

export interface Page {
  readonly title: string;
  /** One line, or several. */
  readonly subtitle: string | readonly (string | false | undefined)[];
  /** Key figures and warnings, above the first section. */
  readonly summary?: Content;
  readonly sections: readonly (Section | false | undefined)[];
  /** The page's own CSS. Never data. */
  readonly style?: string;
  /** Each is sent as its own source, so it may use nothing outside itself. */
  readonly scripts?: readonly Script[];
}

/** The browser itself then refuses every request, and every script but ours. */
function policy(script: string): string {
  const hash = createHash("sha256").update(script).digest("base64");
  return `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;
}

export function section(title: string, ...content: Content[]): Section {
  return { title, content };
}

/** A whole file, which needs no other. Equal inputs give equal bytes. */
export function page({ title, subtitle, summary, sections, style = "", scripts = [] }: Page): string {
  const script = scriptOf(scripts);
  const present = sections.filter((entry) => !!entry);
  const anchor = (entry: Section): string => entry.title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-");
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy(script)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${verbatim(STYLE + style)}</style>
</head>
<body>
<header><h1>${title}</h1>${[subtitle].flat().map((line) => line && markup`<p>${line}</p>`)}
<nav>${present.map((entry) => markup`<a href="#${anchor(entry)}">${entry.title}</a>`)}</nav></header>
<main>${summary}
${present.map((entry) => markup`<section id="${anchor(entry)}"><h2>${entry.title}</h2>${entry.content}</section>\n`)}</main>
<footer>${basisLabel("simulated")} counted on the model ${basisLabel("derived")} worked out from other figures
${basisLabel("assumed")} rests on a stated parameter<br>
Made by sbm-sim. Point at a mark or tap it for its details, or reach a drawing with Tab and use the arrow keys. A table sorts by any heading.</footer>
<div id="tip" role="tooltip" hidden></div>
<script>${verbatim(script)}</script>
</body>
</html>
`.source;
}
