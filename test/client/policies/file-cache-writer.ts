// A process that fills a file cache, and checks whatever it finds there. It may be told to die in mid-write.
import "../../support/loopback-only.js";
import fs from "node:fs";
import { fileCache } from "../../../src/client/policies/file-cache.js";

const [dir, maxBytes, fate] = process.argv.slice(2);
const cache = fileCache(dir, { maxBytes: Number(maxBytes) });
if (fate === "killed") {
  const write = fs.writeFileSync;
  fs.writeFileSync = (path, content, options) => {
    if (typeof content === "string") return write(path, content, options);
    write(path, (content as Uint8Array).subarray(0, 100), options);
    process.kill(process.pid, "SIGKILL");
  };
}
for (let step = 0; step < 400; step++) {
  const key = `key-${step % 60}`;
  const found = cache.get(key);
  if (found !== undefined && found !== key.repeat(500)) throw new Error(`${key} holds something else`);
  await cache.set(key, key.repeat(500));
}
