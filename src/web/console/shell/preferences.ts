// What this browser remembers. Where storage is forbidden, a choice lasts as long as the page.
export type Language = "en" | "it";
export type Theme = "system" | "light" | "dark";

export function remembered(name: string): string | undefined {
  try {
    return localStorage.getItem(`rigira.${name}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(name: string, value: string): void {
  try {
    localStorage.setItem(`rigira.${name}`, value);
  } catch {}
}

/** The server writes the station's language into the page. */
export const language: Language =
  (remembered("language") ?? document.documentElement.lang) === "it" ? "it" : "en";

export function chooseLanguage(chosen: Language): void {
  remember("language", chosen);
  location.reload();
}

export function currentTheme(): Theme {
  const theme = remembered("theme");
  return theme === "light" || theme === "dark" ? theme : "system";
}

export function applyTheme(theme = currentTheme()): void {
  document.documentElement.dataset.theme = theme;
}
