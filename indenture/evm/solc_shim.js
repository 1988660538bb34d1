#!/usr/bin/env node
// Lets the npm package `solc` stand in for the native compiler. It is copied beside that package in the user's cache.
//   --version        as solc prints it, without the second that loading the compiler takes
//   --standard-json  one compilation, from standard input to standard output
//   --serve          one compilation for each line of input, until input ends
"use strict";
const fs = require("fs");
const path = require("path");

// V8 would spend longer optimising the compiler's WebAssembly than that saves. Older versions lack this flag.
if (parseInt(process.versions.v8) >= 10) require("v8").setFlagsFromString("--wasm-tiering-budget=20000000");

const compile = (input) => JSON.stringify(JSON.parse(require("solc").compile(input))) + "\n";

if (process.argv.includes("--version")) {
  process.stdout.write(`Version: ${fs.readFileSync(path.join(__dirname, "version.txt"), "utf8")}\n`);
} else if (process.argv.includes("--serve")) {
  require("readline")
    .createInterface({ input: process.stdin })
    .on("line", (line) => process.stdout.write(compile(line)));
} else if (process.argv.includes("--standard-json")) {
  const chunks = [];
  process.stdin.on("data", (chunk) => chunks.push(chunk));
  process.stdin.on("end", () => process.stdout.write(compile(Buffer.concat(chunks).toString())));
} else {
  process.stderr.write("usage: solc --version | --standard-json | --serve\n");
  process.exitCode = 2;
}
