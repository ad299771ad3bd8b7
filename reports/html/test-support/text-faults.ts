import { parseHTML } from "linkedom";

const RAW_VALUE = /(?<![\w./-])(?:null|undefined|NaN|Infinity)(?![\w/-]|\.\w)|\[object /g;
const ABSOLUTE_PATH = /(?<=^|[\s"'=(,])(?:file:\/\/)?(?:\/[\w.-]+){2,}|\b[A-Z]:\\\w/g;

/** Absolute paths and raw values in what a reader can see, the marks' details included. Commands and source may say null. */
export function textFaults(html: string): string[] {
  const { document } = parseHTML(html);
  const faults = new Set<string>();
  const check = (text: string, isCode: boolean) => {
    for (const pattern of isCode ? [ABSOLUTE_PATH] : [ABSOLUTE_PATH, RAW_VALUE]) {
      for (const { 0: found, index } of text.matchAll(pattern)) {
        faults.add(`${found} in "${text.slice(Math.max(0, index - 30), index + 60)}"`);
      }
    }
  };
  for (const element of document.querySelectorAll("title, body *:not(script)")) {
    for (const node of element.childNodes) {
      if (node.nodeType === node.TEXT_NODE) check(node.textContent!, element.closest("code, pre") !== null);
    }
    for (const { name, value } of element.attributes) if (name !== "data-value") check(value, false);
    const details = element.getAttribute("data-tip");
    if (details !== null && !details.startsWith('["')) faults.add(`"${details}" was not made by tip()`);
  }
  return [...faults];
}
