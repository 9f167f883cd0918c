import { accessSync, constants, existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";

type Installer = "apt-get" | "dnf" | "pacman" | "zypper" | "apk" | "brew";

const INSTALL: Record<Installer, string> = {
  "apt-get": "apt-get install -y --no-install-recommends",
  dnf: "dnf install",
  pacman: "pacman -S",
  zypper: "zypper install",
  apk: "apk add",
  brew: "brew install",
};

export interface SystemPackage {
  /** Debian's name for it. */
  name: string;
  /** It is there if any of these is a program on PATH, or an absolute path that exists. */
  provides: string[];
  otherNames?: Partial<Record<Installer, string>>;
}

export const MPD: SystemPackage = { name: "mpd", provides: ["mpd"] };
export const FFMPEG: SystemPackage = { name: "ffmpeg", provides: ["ffmpeg"] };
export const REDIS: SystemPackage = {
  name: "redis-server",
  provides: ["redis-server"],
  otherNames: { dnf: "redis", pacman: "valkey", zypper: "redis", apk: "redis", brew: "redis" },
};

export function isInstalled(program: string): boolean {
  if (program.startsWith("/")) return existsSync(program);
  return (process.env.PATH ?? "").split(delimiter).some((dir) => {
    try {
      accessSync(join(dir, program), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

export function missingOf(packages: SystemPackage[]): SystemPackage[] {
  return packages.filter(({ provides }) => !provides.some(isInstalled));
}

export function isUbuntu(): boolean {
  return (
    existsSync("/etc/os-release") && /^ID="?ubuntu/m.test(readFileSync("/etc/os-release", "utf8"))
  );
}

/** What the user should type to get `packages` on this system. */
export function installAdvice(packages: SystemPackage[]): string {
  const installer = (Object.keys(INSTALL) as Installer[]).find(isInstalled);
  const names = packages.map(
    ({ name, otherNames }) => (installer && otherNames?.[installer]) ?? name,
  );
  const missing = `${names.join(", ")} ${names.length === 1 ? "is" : "are"} not installed`;
  if (!installer) return `${missing}. Use this system's package manager, then try again`;
  const sudo = process.getuid?.() === 0 || installer === "brew" ? "" : "sudo ";
  const refresh = installer === "apt-get" ? `${sudo}apt-get update && ` : "";
  return `${missing}. Run this, then try again:\n  ${refresh}${sudo}${INSTALL[installer]} ${names.join(" ")}`;
}

/** What `rigira start` runs, given which servers are its own. */
export function packagesForStart(own: { mpd: boolean; redis: boolean }): SystemPackage[] {
  return [...(own.mpd ? [MPD] : []), ...(own.redis ? [REDIS] : []), FFMPEG];
}
