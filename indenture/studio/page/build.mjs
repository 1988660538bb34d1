// Builds the page in the folder that is its argument, with the licence of each package that goes into it.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const out = process.argv[2];
const { metafile } = await build({
  entryPoints: [
    { in: "src/main.ts", out: "studio" },
    { in: "src/studio.css", out: "studio" },
  ],
  outdir: out,
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  metafile: true,
  banner: { js: "/* It includes packages whose licences are in licences.txt. */" },
});

function noticeOf(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${name} has no licence file`);
  return `${name} ${version}\n\n${readFileSync(join(folder, file), "utf8").trim()}\n`;
}

const folders = Object.keys(metafile.inputs).flatMap((path) => path.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
writeFileSync(join(out, "licences.txt"), [...new Set(folders)].sort().map(noticeOf).join("\n----\n\n"));
for (const name of ["index.html", "icon.svg"]) copyFileSync(name, join(out, name));
