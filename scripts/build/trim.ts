// We use each of these libraries in one narrow way. A bundler cannot know that, and would keep all that their options
// can switch on. So the build puts in what the conditions come to, and the bundler drops the rest.
import { readFileSync } from "node:fs";
import { dirname, relative, sep } from "node:path";
import { type Node, traverseFast } from "@babel/types";
import type { Plugin } from "esbuild";
import { parseModule, sourceOf } from "./syntax.js";

/** Puts `replacement` in the place of each node of this type whose source matches. */
type Rule = [type: Node["type"], source: RegExp, replacement: string];

interface Library {
  /** The version that the rules were checked against. For a new one, read its files beside the rules. */
  version: string;
  /** The files of ours that may import it, each with what must be true of its source. */
  callers: Record<string, (source: string) => boolean>;
  files: Record<string, Rule[]>;
}

const LIBRARIES: Record<string, Library> = {
  // ky sends each request and runs the user's hooks. It gets no defaults, no other options, and its result is only awaited.
  ky: {
    version: "1.14.3",
    callers: {
      "src/client/transport/ky.ts": (source) =>
        ["retry: 0,", "timeout: false,", "afterResponse,", "throwHttpErrors: false,", "async fetch(input) {"].every(
          (text) => source.includes(text),
        ) &&
        !/ky\(url, \{[^[]*headers/.test(source) &&
        !/\bky\.|Progress|prefixUrl|searchParams|signal|[jJ]son\b/.test(source),
    },
    files: {
      "distribution/index.js": [
        ["CallExpression", /^createInstance\(\)$/, "(input, options) => Ky.create(input, options)"],
      ],
      "distribution/core/Ky.js": [
        ["CallExpression", /^ky\.#retry\(function_\)$/, "function_()"],
        ["ClassPrivateMethod", /^(static |async )?#(retry|calculate(Retry)?Delay|normalizeSearchParams)\(/, ""],
        ["IfStatement", /^if \((this|ky)\.#options\.(prefixUrl|json|parseJson|on(Up|Down)loadProgress)\b/, ";"],
        ["IfStatement", /^if \((hasSearchParameters\(|!response\.ok && |typeof ky\.#options\.timeout )/, ";"],
        ["CallExpression", /^mergeHooks\(/, "options.hooks"],
        ["CallExpression", /^mergeHeaders\(/, "new Headers()"],
        // ky's own signal serves only its timeout, and a request that follows a signal is slow to make and to collect.
        ["IfStatement", /^if \((supportsAbortController && |this\.#abortController\?\.signal\.aborted\))/, ";"],
        ["IfStatement", /^if \(modifiedResponse instanceof RetryMarker\)/, ";"],
        ["ForOfStatement", /^for \(const \[type, mimeType\] of /, ";"],
        ["CallExpression", /^(findUnknownOptions|streamRequest|timeout)\(/, "undefined"],
      ],
    },
  },
  // It is given links without a URL, so it needs none of Node's modules to read one. Browsers have no `process` either.
  "parse-link-header": {
    version: "2.0.0",
    callers: { "src/support/link-header.ts": (source) => !/parseLinkHeader\((?!`<>; )/.test(source) },
    files: {
      "index.js": [
        ["VariableDeclaration", /^var qs = require\(/, "const xtend = (first, second) => ({ ...first, ...second });"],
        ["CallExpression", /^(url|qs)\.parse\(/, "{}"],
        ["CallExpression", /^parseInt\(process\.env\./, "0"],
        ["BinaryExpression", /^process\.env\.\w+ != null$/, "false"],
        ["MemberExpression", /^module\.exports$/, "export { parse as default }; const parse"],
      ],
    },
  },
  // Our schemas have no checks, coercion or patterns, nothing in them is asynchronous, and we ask only yes or no.
  zod: {
    version: "4.6.7",
    callers: {
      "src/models/shapes.ts": (source) => !/checks|coerce|Template/.test(source),
      "src/models/policy.ts": (source) => source.includes('import { validate } from "zod/v4/core"'),
    },
    files: {
      "v4/core/schemas.js": [
        ["ConditionalExpression", /^inst\._zod\.traits\.has\("\$ZodCheck"\)/, "[]"],
        ["BinaryExpression", /^checks\.length === 0$/, "true"],
        ["ExpressionStatement", /^capSize\(/, ";"],
        ["MemberExpression", /^def\.coerce$/, "false"],
        ["ExpressionStatement", /^(util\.defineLazyInternal\(inst, "pattern"|inst\._zod\.pattern = )/, ";"],
        ["BinaryExpression", /^\w+ instanceof Promise$/, "false"],
        ["MemberExpression", /^proms\.length$/, "0"],
        ["MemberExpression", /^core\.globalConfig\.memoizer$/, "undefined"],
        ["ObjectExpression", /^\{\s*(\/\/.*\s*)*get "~standard"/, "undefined"],
        ["CallExpression", /^util\.finalizeIssue\(iss, ctx, core\.config\(\)\)$/, "iss"],
        // The copy that zod makes of each object is never read, and making it takes longer than the checks.
        ["IfStatement", /^if \(result\.value === undefined\) \{[^}]*final\.value\[key\] = undefined/, ";"],
        ["ExpressionStatement", /^final\.value\[index\] = result\.value;$/, ";"],
      ],
    },
  },
};

function applyRules(path: string, rules: Rule[]): string {
  const source = readFileSync(path, "utf8");
  const edits: [Node, Rule][] = [];
  for (const statement of parseModule(path, source)) {
    traverseFast(statement, (node) => {
      const rule = rules.find(([type, pattern]) => node.type === type && pattern.test(sourceOf(node, source)));
      if (rule) edits.push([node, rule]);
      return rule && traverseFast.skip;
    });
  }
  const idle = rules.filter((rule) => !edits.some(([, used]) => used === rule));
  if (idle.length > 0) throw new Error(`${path} has nothing that matches ${idle.map(([, pattern]) => pattern)}`);
  return edits
    .sort(([a], [b]) => (b.start as number) - (a.start as number))
    .reduce(
      (text, [node, rule]) => text.slice(0, node.start as number) + rule[2] + text.slice(node.end as number),
      source,
    );
}

/** Several bundles hold the same files. */
const trimmed = new Map<string, string>();

export const trimLibraries: Plugin = {
  name: "trim-libraries",
  setup(bundler) {
    for (const [name, { version, callers, files }] of Object.entries(LIBRARIES)) {
      if (bundler.initialOptions.external?.includes(name)) continue;
      const installed = JSON.parse(readFileSync(`node_modules/${name}/package.json`, "utf8")).version;
      if (installed !== version) throw new Error(`Check scripts/build/trim.ts against ${name} ${installed}`);

      bundler.onResolve({ filter: new RegExp(`^${name}(/|$)`) }, ({ importer }) => {
        const isAsExpected = callers[relative(".", importer).replaceAll(sep, "/")];
        if (isAsExpected?.(readFileSync(importer, "utf8").replace(/\/\/.*|\/\*[\s\S]*?\*\//g, ""))) return undefined;
        throw new Error(`${importer} may use a part of ${name} that scripts/build/trim.ts leaves out`);
      });
      for (const [file, rules] of Object.entries(files)) {
        const filter = new RegExp(`/node_modules/${name}/${file}$`.replaceAll("/", "[\\\\/]"));
        bundler.onLoad({ filter }, ({ path }) => {
          if (!trimmed.has(path)) trimmed.set(path, applyRules(path, rules));
          return { contents: trimmed.get(path) as string, resolveDir: dirname(path) };
        });
      }
    }
  },
};
