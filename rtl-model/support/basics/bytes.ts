export const MIB = 2 ** 20;

/** The same memory, for Buffer's native comparisons and copies. */
export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}
