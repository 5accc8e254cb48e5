// Collects the contents of the .vsix package: the bundled extension, the TextMate grammar and the licences.
const { buildSync } = require("esbuild");
const { copyFileSync, readdirSync, readFileSync, writeFileSync } = require("node:fs");

const { metafile } = buildSync({
  entryPoints: ["extension.js"],
  outdir: "dist",
  bundle: true,
  minify: true,
  platform: "node",
  external: ["vscode"],
  metafile: true,
});
copyFileSync("../../grammar/rel.tmLanguage.json", "dist/rel.tmLanguage.json");
copyFileSync("../../LICENSE", "LICENSE");

const bundled = new Set(Object.keys(metafile.inputs).flatMap((path) => path.match(/.*node_modules\/[^/]+/) ?? []));
const findLicence = (folder) => readdirSync(folder).find((name) => /^licen[sc]e/i.test(name));
const licences = [...bundled].map((folder) => `${folder}\n\n${readFileSync(`${folder}/${findLicence(folder)}`)}`);
writeFileSync("dist/third-party-licences.txt", licences.join("\n\n"));
