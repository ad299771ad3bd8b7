import type loadWabt from "wabt";

let toolkit: ReturnType<typeof loadWabt> | undefined;

/** WebAssembly text to a compiled module. */
export async function assemble(text: string): Promise<WebAssembly.Module> {
  toolkit ??= import("wabt").then((wabt) => wabt.default());
  const parsed = (await toolkit).parseWat("circuit.wat", text, { simd: true, bulk_memory: true });
  try {
    // Names let a profiler tell the kernels apart.
    return new WebAssembly.Module(parsed.toBinary({ write_debug_names: true }).buffer as Uint8Array<ArrayBuffer>);
  } finally {
    parsed.destroy();
  }
}
