import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { decodeText } from "../../../shared/text/decode.js";

const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/;
const HIGH_BYTES = new RegExp(`${UTF8_SEQUENCE.source}|[\\x80-\\xff]`, "g");
const WINDOWS_1252 = iconv.decode(Buffer.from([...Array(256).keys()]), "windows-1252");

/** UTF-8 into which someone has pasted Windows text. */
function decodeMixed(bytes: Buffer): string {
  return bytes
    .toString("latin1")
    .replace(HIGH_BYTES, (high) =>
      high.length > 1
        ? Buffer.from(high, "latin1").toString()
        : WINDOWS_1252.charAt(high.charCodeAt(0)),
    );
}

/** Declarations are often wrong, so they count only for bytes that cannot be UTF-8 or UTF-16. */
export function decodeXml(bytes: Buffer, contentType = ""): string {
  if (bytes.subarray(0, 4).includes(0)) return decodeText(bytes);
  if (isUtf8(bytes)) return bytes.toString();
  const declared = [
    /<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/i.exec(bytes.toString("latin1", 0, 1024))?.[1],
    /charset\s*=\s*"?([\w-]+)/i.exec(contentType)?.[1],
  ].find((name = "") => iconv.encodingExists(name) && !/^(utf|(us-)?ascii)/i.test(name));
  if (declared === undefined) return decodeMixed(bytes);
  return iconv.decode(
    bytes,
    /^(iso-?8859-1|latin-?1)$/i.test(declared) ? "windows-1252" : declared,
  );
}
