type ViewConstructor = new (buffer: SharedArrayBuffer) => ArrayBufferView;

/** The same plain data with its typed arrays in shared memory, which a message to a thread does not copy. */
export function inSharedMemory(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) {
    if (value.buffer instanceof SharedArrayBuffer) return value;
    const memory = new SharedArrayBuffer(value.byteLength);
    new Uint8Array(memory).set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return new (value.constructor as ViewConstructor)(memory);
  }
  if (Array.isArray(value)) return value.map(inSharedMemory);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, inSharedMemory(field)]));
}
