const MOST_ENTRIES = 256;
/** Stands for the list of keys, which a spread reads. */
const KEY_LIST = Symbol("keys");
/** Asks watched parameters for their `Watch`. */
const WATCH = Symbol("watch");

interface Watch<Parameters> {
  readonly parameters: Parameters;
  readonly keysRead: Set<string | symbol>;
}

/** Remembers what a function made, by the values of only those keys of its parameters that it has ever read. */
export class ParameterCache<Made> {
  private readonly keysRead = new Set<string | symbol>();
  /** A result is kept from its second making: holding on to what never recurs would double the time of a sweep. */
  private readonly made = new Map<string, Made | undefined>();
  /** Neighbours in a grid are the likeliest to share a module. */
  private latest: { readonly key: string; readonly made: Made } | undefined;

  get<Parameters>(parameters: Parameters, make: (parameters: Parameters) => Made): Made {
    // Parameters that a caller hands on unchanged are watched once, not through a proxy for each caller above.
    const outer = (parameters as { [WATCH]?: Watch<Parameters> } | undefined)?.[WATCH];
    const made = this.findOrMake(outer ? outer.parameters : parameters, make);
    if (outer) for (const key of this.keysRead) outer.keysRead.add(key);
    return made;
  }

  private findOrMake<Parameters>(parameters: Parameters, make: (parameters: Parameters) => Made): Made {
    const keysBefore = this.keysRead.size;
    let key = this.keyOf(parameters);
    const known = key === this.latest?.key ? this.latest.made : this.made.get(key);
    if (known) return known;

    const made = make(isPlain(parameters) ? this.watch(parameters) : parameters);
    if (this.keysRead.size > keysBefore) {
      this.made.clear();
      key = this.keyOf(parameters);
    }
    this.latest = { key, made };
    this.made.set(key, this.made.has(key) ? made : undefined);
    if (this.made.size > MOST_ENTRIES) this.made.delete(this.made.keys().next().value!);
    return made;
  }

  private watch<Parameters extends object>(parameters: Parameters): Parameters {
    const { keysRead } = this;
    return new Proxy(parameters, {
      get: (target, key) => {
        if (key === WATCH) return { parameters, keysRead } satisfies Watch<Parameters>;
        keysRead.add(key);
        return target[key as keyof Parameters];
      },
      has: (target, key) => (keysRead.add(key), key in target),
      ownKeys: (target) => (keysRead.add(KEY_LIST), Reflect.ownKeys(target)),
    });
  }

  private keyOf(parameters: unknown): string {
    if (!isPlain(parameters)) return fingerprint(parameters);
    let text = "";
    for (const key of this.keysRead) {
      text += `${fingerprint(key === KEY_LIST ? Object.keys(parameters) : parameters[key])},`;
    }
    return text;
  }
}

function isPlain(value: unknown): value is Record<string | symbol, unknown> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

const identities = new WeakMap<object, number>();
let identitiesGiven = 0;

/** Plain data goes by value; functions and instances of classes go by identity. */
function fingerprint(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (value === null || (typeof value !== "object" && typeof value !== "function")) return String(value);
  if (Array.isArray(value)) return `[${value.map(fingerprint).join()}]`;
  if (isPlain(value)) {
    return `{${Object.keys(value)
      .map((key) => `${key}:${fingerprint(value[key])}`)
      .join()}}`;
  }
  if (!identities.has(value)) identities.set(value, identitiesGiven++);
  return `#${identities.get(value)}`;
}
