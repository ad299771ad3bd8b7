/** What the circuit takes of its device, and which modules take it. */
import { sum } from "../../../rtl-model/support/basics/numbers.js";
import { deviceLabel } from "../../../rtl-model/toolchain/resources/devices/load.js";
import {
  type ModuleResources,
  RESOURCE_KEYS,
  type ResourceReport,
  type Resources,
} from "../../../rtl-model/toolchain/resources/report.js";
import { demandsOf, resourceName } from "../../resources/demands.js";
import {
  amount,
  type Bar,
  bars,
  COLORS,
  type Content,
  figure,
  folded,
  FULL_WIDTH,
  HALF_WIDTH,
  markup,
  paragraph,
  percent,
  sideBySide,
  table,
  tip,
} from "../kit/index.js";

type Key = keyof Resources;

const LARGEST_USERS = 6;

interface Placed {
  readonly path: string;
  readonly depth: number;
  readonly module: ModuleResources;
}

export function resourceFigures(report: ResourceReport): Content {
  const modules = flattened(report.modules);
  return [
    deviceFigure(report),
    paragraph("By module, over all its copies and without the modules inside it:"),
    sideBySide(...RESOURCE_KEYS.map((key) => usersFigure(modules, key, report))),
    folded("Every module, with all that it holds", moduleTable(modules, report)),
  ];
}

function deviceFigure(report: ResourceReport): Content {
  const { device, basis } = report;
  const demands = demandsOf(report);
  const rows = demands.map(({ key, unit, used, shell, capacity, share }): Bar => ({
    name: resourceName(key, unit),
    from: (100 * shell) / Math.max(1, capacity),
    to: 100 * share,
    label: `${percent(share)}: ${shell > 0 ? `${amount(shell)} + ` : ""}${amount(used)} of ${amount(capacity)}`,
    color: share > 1 ? COLORS.red : COLORS.blue,
    leadColor: COLORS.grey,
    tip: tip(resourceName(key, unit), [
      ["circuit", amount(used), basis],
      ["shell", amount(shell)],
      ["device", amount(capacity)],
    ]),
  }));
  const caption = [
    "Counted by walking the netlist, not by a vendor's tools.",
    demands.some(({ shell }) => shell > 0) &&
      " The grey part, and the first term of a sum, is the board's shell, as the device file gives it.",
  ];
  return figure(
    { title: `Against ${deviceLabel(device)}`, basis, caption },
    bars(rows, { axis: "% of the device", width: FULL_WIDTH, limit: 100 }),
  );
}

function usersFigure(modules: readonly Placed[], key: Key, { resources, device, basis }: ResourceReport): Content {
  if (resources[key] === 0) return null;
  const own = ({ resources, children }: ModuleResources): number =>
    children.reduce((rest, child) => rest - child.resources[key], resources[key]);
  const users = modules
    .map(({ path, module }) => ({
      path,
      name: module.instances > 1 ? module.name.replace(/\d+$/, "") : module.name,
      used: own(module),
    }))
    .filter(({ used }) => used > 0)
    .sort((a, b) => b.used - a.used);
  const rest = users.length > LARGEST_USERS + 1 ? users.splice(LARGEST_USERS) : [];
  const others = `${rest.length} others`;
  if (rest.length > 0) users.push({ path: others, name: others, used: sum(rest.map(({ used }) => used)) });
  const rows = users.map(({ path, name, used }) => ({
    name,
    to: (100 * used) / resources[key],
    label: amount(used),
    color: path === others ? COLORS.grey : COLORS.blue,
    tip: tip(path, [[`${device.units[key]}, all copies, without the modules inside`, amount(used), basis]]),
  }));
  return figure(
    { title: `${resourceName(key, device.units[key])} by module`, basis },
    bars(rows, { axis: `% of ${amount(resources[key])}`, width: HALF_WIDTH }),
  );
}

function moduleTable(modules: readonly Placed[], { device, basis }: ResourceReport): Content {
  return table(modules, [
    {
      heading: "Instance",
      text: ({ depth, module }) => markup`<span style="margin-left:${depth}em">${module.name}</span>`,
      sortBy: (row) => modules.indexOf(row),
    },
    { heading: "Module", text: ({ module }) => module.moduleName },
    { heading: "Copies", number: ({ module }) => module.instances },
    ...RESOURCE_KEYS.map((key) => ({
      heading: resourceName(key, device.units[key]),
      basis,
      number: ({ module }: Placed) => module.resources[key],
    })),
  ]);
}

function flattened(module: ModuleResources, parents: readonly string[] = []): Placed[] {
  const names = [...parents, module.name];
  const path = names.slice(1).join(".") || module.name;
  return [{ path, depth: parents.length, module }, ...module.children.flatMap((child) => flattened(child, names))];
}
