// ky sends each request and runs the user's hooks, with its own retries, timeout, errors and progress off.
// A bundler cannot know that, so this leaves their modules out, and the merging of defaults, of which there are none.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "esbuild";

const CALLER = "src/client/transport/ky.ts";
const SETTINGS = ["retry: 0,", "timeout: false,", "throwHttpErrors: false,"];

/** The modules that those settings never reach. */
const UNREACHED = /[\\/]ky[\\/]distribution[\\/](errors[\\/]\w+|utils[\\/](body|delay|timeout|type-guards))\.js$/;

export const leanKy: Plugin = {
  name: "lean-ky",
  setup(bundler) {
    const caller = readFileSync(CALLER, "utf8").replace(/\/\/.*|\/\*[\s\S]*?\*\/|^import .*/gm, "");
    if (SETTINGS.some((setting) => !caller.includes(setting)) || /Progress|\bky\./.test(caller)) {
      throw new Error(`${CALLER} may use a part of ky that scripts/build/lean-ky.ts leaves out`);
    }
    bundler.onLoad({ filter: /[\\/]ky[\\/]distribution[\\/]index\.js$/ }, ({ path }) => ({
      contents: 'import { Ky } from "./core/Ky.js"; export default (input, options) => Ky.create(input, options);',
      resolveDir: join(path, ".."),
    }));
    bundler.onLoad({ filter: UNREACHED }, ({ path }) => {
      const names = readFileSync(path, "utf8").matchAll(/^export (?:(default)|(?:const|class|function) (\w+))/gm);
      const exported = Array.from(names, ([, isDefault, name]) => `unreached as ${isDefault ?? name}`);
      return { contents: `export { ${exported} } from "./scripts/build/shims/unreached.ts";`, resolveDir: "." };
    });
  },
};
