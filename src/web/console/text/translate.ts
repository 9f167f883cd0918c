// A phrase is its English text. The compiler refuses one that has no Italian.
import { language } from "../shell/preferences.js";
import type { italian } from "./italian.js";

export type Phrase = keyof typeof italian;

document.documentElement.lang = language;
const translations = new Map<string, string>(
  language === "it" ? Object.entries((await import("./italian.js")).italian) : [],
);

/** For text from the server, which stays as it is if it is not known. */
export function translated(text: string): string {
  return translations.get(text) ?? text;
}

export function t(phrase: Phrase, values: Record<string, string | number> = {}): string {
  return translated(phrase).replace(/\{(\w+)\}/g, (_, name: string) => String(values[name]));
}

/** The server's messages start in lower case, to be parts of longer ones. A name keeps its case. */
export function sentence(text: string): string {
  if (/^(ffmpeg|https?:|\w+\.\w)/.test(text)) return text;
  return text.charAt(0).toUpperCase() + text.slice(1);
}
