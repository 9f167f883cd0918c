import { readFileSync } from "node:fs";
import { packaged } from "./package-root.js";

const manifest: { version: string } = JSON.parse(readFileSync(packaged("package.json"), "utf8"));

export const VERSION = manifest.version;
