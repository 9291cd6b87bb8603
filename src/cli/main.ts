#!/usr/bin/env node
import { run } from "./program.js";

// A write to stdout hears of its own failure. One to stderr must not end the work: a deployment
// still has to be closed after its terminal has gone.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

process.exitCode = await run(process.argv.slice(2));
