export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  readonly atLeast?: number;
  readonly atMost?: number;
  readonly detail?: string;
}

export function meetsTarget({ value, atLeast = -Infinity, atMost = Infinity }: Figure): boolean {
  return value >= atLeast && value <= atMost;
}

export function rounded(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString("en-US");
}

export function figureLine(figure: Figure): string {
  const { name, value, unit, atLeast, atMost, detail } = figure;
  const target = atLeast !== undefined ? `at least ${atLeast}` : atMost !== undefined ? `at most ${atMost}` : undefined;
  const verdict = target ? `${meetsTarget(figure) ? "met" : "MISSED"}: ${target}` : "";
  const line = `${name.padEnd(52)} ${`${rounded(value)} ${unit}`.padEnd(20)} ${verdict.padEnd(22)} ${detail ?? ""}`;
  return line.trimEnd();
}
