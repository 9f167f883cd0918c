import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { defineConfig, type Plugin } from "vite";

const here = import.meta.dirname;
const outDir = join(here, "../../../dist/web/console");

/** Compressing here spares the process that also has to keep the station's time. */
const precompress: Plugin = {
  name: "precompress",
  writeBundle(_, bundle) {
    for (const name of Object.keys(bundle).filter((file) => /\.(js|css)$/.test(file))) {
      const path = join(outDir, name);
      const content = readFileSync(path);
      writeFileSync(`${path}.gz`, gzipSync(content, { level: 9 }));
      writeFileSync(`${path}.br`, brotliCompressSync(content));
    }
  },
};

export default defineConfig({
  // Relative to the pages' <base>, which the server sets to ROUTE_PREFIX.
  base: "./",
  plugins: [precompress],
  build: {
    outDir,
    emptyOutDir: true,
    manifest: "manifest.json",
    license: { fileName: "licenses.md" },
    target: ["chrome123", "firefox120", "safari17.5"],
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    rolldownOptions: {
      input: [join(here, "index.html"), join(here, "login.html")],
      output: {
        codeSplitting: {
          groups: [
            // What the login page shares with the console, then what all of the console's pages do.
            {
              name: "base",
              test: /node_modules\/preact\/|api\/client|text\/translate|preferences/,
            },
            {
              name: "parts",
              test: /lucide|signals|console\/(api|time|ui|text\/names|shell\/router)/,
            },
          ],
        },
      },
    },
  },
});
