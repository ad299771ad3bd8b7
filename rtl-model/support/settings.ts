/** Checking of the flat objects that describe a design or a host. */
import type { z } from "zod";
import { suggest } from "./basics/suggest.js";
import { checkOptionKeys } from "./checks.js";
import { DesignError } from "./errors.js";

/**
 * Later layers go on top of earlier ones, and keys set to undefined count as left out.
 * Each key's error text in the schema must complete "KEY must be …".
 */
export function parseSettings<Schema extends z.ZodObject>(
  what: string,
  schema: Schema,
  ...layers: unknown[]
): z.output<Schema> {
  const entries = layers.flatMap((layer) => {
    if (typeof layer === "object" && layer !== null && !Array.isArray(layer)) return Object.entries(layer);
    throw new DesignError(`a ${what} must be an object of settings`);
  });
  const given: Record<PropertyKey, unknown> = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  checkOptionKeys({ key: `${what} key` }, given, Object.keys(schema.shape), DesignError);
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  const { path, message } = parsed.error.issues[0];
  const value = given[path[0]];
  throw new DesignError(
    `${String(path[0])} must be ${message}, not ${typeof value === "string" ? `"${value}"` : value}`,
  );
}

export function presetNamed<T>(what: string, presets: Readonly<Record<string, T>>, name: string): T {
  if (Object.hasOwn(presets, name)) return presets[name];
  throw new DesignError(`unknown ${what} "${name}"; ${suggest(name, Object.keys(presets))}`);
}
