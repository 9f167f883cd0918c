import { generateClient } from "../../scripts/setup/build-steps.js";
import { sweep } from "./reaper.js";
import { runDir } from "./temp-dir.js";

export default function setup() {
  generateClient();
  const dir = runDir();
  return () => sweep(dir);
}
