/** A report is passed on, so it shows no absolute path. */
import { isAbsolute, relative, sep } from "node:path";
import { isDeviceFile } from "../../rtl-model/toolchain/resources/devices/load.js";

/** From the working folder, and never like an option. */
export function shownPath(path: string): string {
  const shown = isAbsolute(path) ? relative(process.cwd(), path).replaceAll(sep, "/") || "." : path;
  return /^-./s.test(shown) ? `./${shown}` : shown;
}

/** A device's name, or a path that cannot be taken for one. */
export function shownDevice(device: string): string {
  const shown = shownPath(device);
  return isDeviceFile(device) && !isDeviceFile(shown) ? `./${shown}` : shown;
}

/** A sentence that may name these files. */
export function withShownPaths(text: string, files: readonly string[]): string {
  return files.filter(isAbsolute).reduce((shown, file) => shown.split(file).join(shownPath(file)), text);
}
