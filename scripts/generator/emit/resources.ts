import { groupBy, kebabCase, pascalCase } from "../names.js";
import type { Method } from "../plan/methods.js";
import { declareMethod } from "./method.js";
import { schemaModules, type Topics, typeModules } from "./models.js";
import { declareOperation } from "./operations.js";
import { declareParams, paramsTypeName } from "./params.js";
import { type Files, file, importsFor, lazy } from "./source.js";

const ROOT = "src/resources/generated";

/** `isExtended` says whether `src/resources` has a hand-written class of that file name. */
export function emitResources(methods: Method[], topics: Topics, isExtended: (fileName: string) => boolean): Files {
  const files: Files = new Map();
  const resources = groupBy(methods, ({ resource }) => resource).map(([name, own]) => {
    const fileName = kebabCase(name);
    const className = pascalCase(name);
    const extended = isExtended(fileName);
    if (topics.has(className))
      throw new Error(`${className} would name a resource and a model. Rename the model in modelNames`);
    files.set(`${ROOT}/params/${fileName}.ts`, paramsFile(own, topics));
    files.set(`${ROOT}/operations/${fileName}.ts`, operationsFile(own, topics));
    files.set(`${ROOT}/${fileName}.ts`, classFile(extended ? `${className}Base` : className, fileName, own, topics));
    return { name, className, fileName, module: `${extended ? ".." : "."}/${fileName}.js` };
  });

  const exports = resources.flatMap(({ className, fileName, module }) => [
    `export { ${className} } from "${module}";`,
    `export * from "./params/${fileName}.js";`,
  ]);
  files.set(`${ROOT}/index.ts`, file(exports.join("\n")));

  const imports = resources.map(({ className, module }) => `import { ${className} } from "${module}";`);
  const getters = resources.map(
    ({ name, className }) => `get ${name}(): ${className} {\nreturn this.resource(${className});\n}`,
  );
  const accessors = `/** Every resource, each made on first use. */\nexport class Resources extends ResourceCache {\n${getters.join("\n\n")}\n}`;
  files.set(
    `${ROOT}/resources.ts`,
    file(['import { ResourceCache } from "../resource.js";', ...imports].join("\n"), accessors),
  );
  return files;
}

function paramsFile(methods: Method[], topics: Topics): string {
  const code = methods.map(declareParams).filter(Boolean).join("\n\n") || "export {};";
  const candidates: [string, string][] = [
    ...typeModules(topics, "../../../models"),
    ["RepoParams", "../../../client/request/repository.js"],
  ];
  return file(importsFor(code, candidates, "import type"), code);
}

function operationsFile(methods: Method[], topics: Topics): string {
  const table = `{\n${methods.map(declareOperation).join("\n")}\n} satisfies Record<string, Operation>`;
  const code = `export const operations = /* @__PURE__ */ once(${lazy(table)});`;
  const imports = [
    'import type { Operation } from "../../../client/contracts/operation.js";',
    'import { once } from "../../../models/once.js";',
    importsFor(code, schemaModules(topics, "../../../models/generated/schemas"), "import"),
    /\bs\.\w+\(/.test(code) ? 'import * as s from "../../../models/shapes.js";' : "",
  ];
  return file(imports.join("\n"), code);
}

function classFile(className: string, fileName: string, methods: Method[], topics: Topics): string {
  const code = `export class ${className} extends Resource {\n${methods.map(declareMethod).filter(Boolean).join("\n\n")}\n}`;
  const candidates: [string, string][] = [
    ...typeModules(topics, "../../models"),
    ...methods.map((method): [string, string] => [paramsTypeName(method) ?? "", `./params/${fileName}.js`]),
    ["RequestOptions", "../../client/contracts/options.js"],
    ["StarMediaOptions", "../../client/contracts/options.js"],
    ["Paginator", "../../client/pagination/page.js"],
    ["Call", "../../client/contracts/results.js"],
    ["Download", "../../client/contracts/results.js"],
    ["RepoRef", "../../client/request/repository.js"],
  ];
  const imports = [
    importsFor(code, candidates, "import type"),
    'import { Resource } from "../resource.js";',
    `import { operations } from "./operations/${fileName}.js";`,
  ];
  return file(imports.join("\n"), code);
}
