import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../api/cli/test-support/sbm.js";
import { deviceNames, loadDevice, pcieBlockOf } from "./load.js";

const folder = scratchFolder();

function load(text: string) {
  writeFileSync(join(folder, "board.json"), text);
  return loadDevice(join(folder, "board.json"));
}

const extending = (lines: string) => `{\n"version": 1,\n"title": "Board",\n"extends": "alveo-u250",\n${lines}\n}`;
const dsp = (count) => extending(`"dsp": { "unit": "DSP", "basis": "assumed",\n"count": ${count} }`);

test("a file replaces sections of the device that it extends, and is read afresh when it changes", () => {
  const { logic, delays } = loadDevice("alveo-u250");
  expect(load(`\uFEFF${dsp(7)}`)).toMatchObject({ name: "board", title: "Board", dsp: { count: 7 }, logic, delays });
  expect(load(dsp(8)).dsp).toEqual({ unit: "DSP", count: 8, basis: "assumed" });
});

test.for(deviceNames())("the quick read of %s's PCIe block equals the checked one", (name) => {
  const { links, completionBuffer } = loadDevice(name);
  expect(pcieBlockOf(name)).toEqual({ links, completionBuffer });
});

test("the U250's shell leaves free what its four dies are said to", () => {
  const { logic, dsp, ram, shell } = loadDevice("alveo-u250");
  const free = [logic.count - shell.logic.count, dsp.count - shell.dsp.count, ram[0].count - shell.ramBlocks.count];
  expect(free).toEqual([1_379_740, 11_508, 2000]);
});

const blocks = (second) =>
  `"ram": [{ "unit": "URAM", "count": 1, "basis": "assumed" },\n{ ${second}, "basis": "assumed" }]`;

test.for([
  [dsp(-1), ":6: dsp.count must be a whole number from 0 to 1000000000, not -1"],
  [dsp('"12"'), ':6: dsp.count must be a whole number from 0 to 1000000000, not "12"'],
  [dsp("1,"), ":6: this is not valid JSON"],
  [
    extending('"dsp": { "unit": "DSP", "count": 1 }'),
    ":5: dsp.basis must be one of measured, published, second-hand, derived, assumed, but is missing",
  ],
  [
    extending('"links": [{ "generation": 3, "lanes": 12, "basis": "assumed" }]'),
    ":5: links.0.lanes must be one of 1, 2, 4, 8, 16, not 12",
  ],
  [
    extending('"completionBuffer": { "bytes": 512, "headers": 64, "basis": "assumed" }'),
    ":5: completionBuffer.bytes must be a whole number from 4096",
  ],
  [extending('"dps": {}'), ':5: unknown device key "dps"; did you mean dsp?'],
  [extending(blocks('"unit": "URAM", "cuont": 1')), ':6: unknown device key "ram.1.cuont"; did you mean count?'],
  [extending(blocks('"unit": "BRAM", "count": 1')), ':6: ram.1.unit "BRAM" is not in ramPorts'],
  [
    extending('"floats": { "hard": true, "fp16": { "ad": 1 } }'),
    ':5: unknown device key "floats.fp16.ad"; did you mean add?',
  ],
  [
    dsp(1).replace('"version": 1', '"version": 2'),
    ":2: version must be 1, the only device format this release knows, not 2",
  ],
  [dsp(1).replace("u250", "u205"), ':4: "extends" names no shipped device: did you mean alveo-u250?'],
  ['{ "version": 1, "title": "Board" }', ": logic must be an object with unit, count, basis, source, but is missing"],
  ["[]", ": a device file holds one object"],
  ["", ":1: this is not valid JSON"],
])("a bad file is refused with its line and the cause: %#", ([text, message]) => {
  expect(() => load(text)).toThrow(`board.json${message}`);
});

test.for([
  ["stratix10-sx280", "did you mean stratix10-sx2800?"],
  ["Arria 10", "did you mean arria10-gx1150?"],
  ["agilex", "did you mean agilex7-agf023 or agilex7-agf027?"],
  ["zynq", "stratix10-sx2800, or give the path of a .json file"],
  ["none.json", "none.json: cannot read the device file: there is no such file"],
  [join(folder, "folder"), "it is not a regular file"],
])("an unknown device is refused with advice: %#", ([device, message]) => {
  mkdirSync(join(folder, "folder"), { recursive: true });
  expect(() => loadDevice(device)).toThrow(message);
});
