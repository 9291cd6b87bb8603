import { groupBy, kebabCase, pascalCase } from "../names.js";
import type { Method } from "../plan/methods.js";
import { declareMethod } from "./method.js";
import { schemaModules, type Topics, typeModules } from "./models.js";
import { declareOperation } from "./operations.js";
import { declareParams, paramsTypeName } from "./params.js";
import { type Files, file, importsFor, lazy } from "./source.js";

const ROOT = "src/resources/generated";

/** A generated class, with the name and the module of the class that it extends. */
interface Resource {
  fileName: string;
  className: string;
  base: [name: string, module: string];
  methods: Method[];
}

/** Each model's type and each model's schema, by name, with the module that it is in. */
interface Modules {
  types: [string, string][];
  schemas: [string, string][];
}

/** `isExtended` says whether `src/resources` has a hand-written class of that file name. */
export function emitResources(methods: Method[], topics: Topics, isExtended: (fileName: string) => boolean): Files {
  const files: Files = new Map();
  const modules = (up: string): Modules => ({
    types: typeModules(topics, `${up}/../../models`),
    schemas: schemaModules(topics, `${up}/../../models/generated/schemas`),
  });
  const resources = groupBy(methods, ({ resource }) => resource).map(([name, own]) => {
    const fileName = kebabCase(name);
    const className = pascalCase(name);
    const extended = isExtended(fileName);
    if (topics.has(className))
      throw new Error(`${className} would name a resource and a model. Rename the model in modelNames`);
    const base: Resource["base"] = ["Resource", "../resource.js"];
    const resource = { fileName, className: extended ? `${className}Base` : className, base, methods: own };
    for (const [path, text] of resourceFiles(resource, modules)) files.set(`${ROOT}/${path}`, text);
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

/** A resource's files, by their path in a generated folder. `modules` takes a file's way up to that folder. */
export function resourceFiles(resource: Resource, modules: (up: string) => Modules): Files {
  const { fileName, methods } = resource;
  return new Map([
    [`params/${fileName}.ts`, paramsFile(methods, modules(".."))],
    [`operations/${fileName}.ts`, operationsFile(methods, modules(".."))],
    [`${fileName}.ts`, classFile(resource, modules("."))],
  ]);
}

function paramsFile(methods: Method[], { types }: Modules): string {
  const code = methods.map(declareParams).filter(Boolean).join("\n\n") || "export {};";
  const candidates: [string, string][] = [...types, ["RepoParams", "../../../client/request/repository.js"]];
  return file(importsFor(code, candidates, "import type"), code);
}

function operationsFile(methods: Method[], { schemas }: Modules): string {
  const table = `{\n${methods.map(declareOperation).join("\n")}\n} satisfies Record<string, Operation>`;
  const code = `export const operations = /* @__PURE__ */ operationTable("${methods[0]?.resource}", ${lazy(table)});`;
  const imports = [
    'import type { Operation } from "../../../client/contracts/operation.js";',
    'import { operationTable } from "../../../resources/operation-table.js";',
    importsFor(code, schemas, "import"),
    /\bs\.\w+\(/.test(code) ? 'import * as s from "../../../models/shapes.js";' : "",
  ];
  return file(imports.join("\n"), code);
}

function classFile({ fileName, className, base, methods }: Resource, { types }: Modules): string {
  const code = `export class ${className} extends ${base[0]} {\n${methods.map(declareMethod).filter(Boolean).join("\n\n")}\n}`;
  const candidates: [string, string][] = [
    ...types,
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
    importsFor(code, [base], "import"),
    `import { operations } from "./operations/${fileName}.js";`,
  ];
  return file(imports.join("\n"), code);
}
