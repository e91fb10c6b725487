// Turns the package's web worker into a module and a library on disk.
"use strict";
const fs = require("node:fs");
const path = require("node:path");

const DIST = path.join(__dirname, "node_modules/minizinc/dist");
const UNPACKED = path.join(__dirname, "unpacked");

function replaced(text, pattern, replacement) {
  if (!pattern.test(text)) throw new Error(`minizinc-worker.js has changed: nothing matches ${pattern}`);
  return text.replace(pattern, replacement);
}

function copy(FS, from, to) {
  if (!FS.isDir(FS.stat(from).mode)) return fs.writeFileSync(to, FS.readFile(from));
  fs.mkdirSync(to, { recursive: true });
  for (const name of FS.readdir(from)) {
    if (!name.startsWith(".")) copy(FS, `${from}/${name}`, path.join(to, name));
  }
}

async function main() {
  fs.rmSync(UNPACKED, { recursive: true, force: true });
  fs.mkdirSync(UNPACKED);
  const worker = fs.readFileSync(path.join(DIST, "minizinc-worker.js"), "utf8");
  const whole = replaced(worker, /let s=null;addEventListener\("message".*/s, "module.exports=i}();");
  const loaded = { exports: {} };
  new Function("module", "require", "__dirname", whole)(loaded, require, DIST);
  const { FS } = await loaded.exports({ noInitialRun: true, locateFile: (name) => path.join(DIST, name) });
  copy(FS, "/usr/share/minizinc", path.join(UNPACKED, "share"));

  // With the library on disk, no run needs to load its packed copy.
  const bare = replaced(whole, /t\.expectedDataFileDownloads\|\|.*remote_package_size:\d+\}\)\}\}\)\(\);/s, "");
  fs.writeFileSync(path.join(UNPACKED, "runtime.js"), bare);

  const preferences = {
    tagDefaults: [["", "org.minizinc.gecode_presolver"]],
    solverDefaults: [["org.minizinc.gecode_presolver", "--backend-flags", "--allow-unbounded-vars"]],
  };
  fs.writeFileSync(path.join(UNPACKED, "share/Preferences.json"), JSON.stringify(preferences));
}

main();
