/** UTF-8 without TextEncoder and TextDecoder, which engines such as React Native's Hermes may lack. */

export function encodeUtf8(text: string): Uint8Array {
  const bytes = text
    // A surrogate with no partner has no encoding, and becomes the replacement character.
    .replace(/[\ud800-\udbff][\udc00-\udfff]|[\ud800-\udfff]/g, (found) =>
      found.length === 2 ? found : '\ufffd',
    )
    .replace(/[\u0080-\uffff]+/g, (run) =>
      encodeURIComponent(run).replace(/%(..)/g, (_, hex: string) =>
        String.fromCharCode(parseInt(hex, 16)),
      ),
    );
  const encoded = new Uint8Array(bytes.length);
  for (let i = 0; i < bytes.length; i++) encoded[i] = bytes.charCodeAt(i);
  return encoded;
}

/** Throws a URIError if the bytes are not UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string {
  let escaped = '';
  for (let i = 0; i < bytes.length; i++) {
    const plain = bytes[i] < 0x80 && bytes[i] !== '%'.charCodeAt(0);
    escaped += plain ? String.fromCharCode(bytes[i]) : `%${bytes[i].toString(16)}`;
  }
  return decodeURIComponent(escaped);
}
