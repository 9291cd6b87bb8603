import { methodIndex } from "../emit/method-index.js";
import { declareSchema, declareType, schemaModules, type Topics, typeModules } from "../emit/models.js";
import { resourceFiles } from "../emit/resources.js";
import { type Files, file, importsFor } from "../emit/source.js";
import { groupBy, kebabCase, pascalCase } from "../names.js";
import type { Method } from "../plan/methods.js";
import type { Models } from "../plan/models.js";

const ROOT = "src/enterprise/generated";

/** `topics` has the models that only enterprise operations use. */
export function emitEnterprise(
  methods: Method[],
  models: Models,
  topics: Topics,
  common: { methods: Method[]; topics: Topics },
): Files {
  /** Where each model is, for a file that reaches the generated folder by `up`. */
  const modules = (up: string, own = topics) => ({
    types: [
      ...typeModules(common.topics, `${up}/../../models`),
      ...typeModules(own, `${up}/../../models`, `${up}/types`),
    ],
    schemas: [
      ...schemaModules(common.topics, `${up}/../../models/generated/schemas`),
      ...schemaModules(own, `${up}/schemas`),
    ],
  });
  const files: Files = new Map();
  const exports: string[] = [];

  for (const [topic, names] of groupBy(topics.keys(), (name) => topics.get(name) as string)) {
    const others = modules("..", new Map([...topics].filter(([, other]) => other !== topic)));
    const types = names.map((name) => declareType(name, models)).join("\n\n");
    files.set(`${ROOT}/types/${topic}.ts`, file(importsFor(types, others.types, "import type"), types));
    const schemas = names.map((name) => declareSchema(name, models)).join("\n\n");
    const imports = `import * as s from "../../../models/shapes.js";\n${importsFor(schemas, others.schemas, "import")}`;
    files.set(`${ROOT}/schemas/${topic}.ts`, file(imports, schemas));
    exports.push(`export type * from "./types/${topic}.js";`);
  }

  const imports = ['import { Client } from "../../index.js";'];
  const getters: string[] = [];
  for (const [name, own] of groupBy(methods, ({ resource }) => resource)) {
    const fileName = kebabCase(name);
    const isCommon = common.methods.some(({ resource }) => resource === name);
    const className = pascalCase(name) + (isCommon ? "OnEnterprise" : "");
    if (topics.has(className)) throw new Error(`${className} would name a resource and a model`);
    // Such a resource needs more than the connection, so src/enterprise has its class and its getter.
    const isExtended = own.some(({ via }) => via);
    const base: [string, string] = isCommon
      ? [pascalCase(name), "../../index.js"]
      : isExtended
        ? ["AdminResource", "../admin-resource.js"]
        : ["Resource", "../../resources/resource.js"];
    const resource = { fileName, className: isExtended ? `${className}Base` : className, base, methods: own };
    for (const [path, text] of resourceFiles(resource, modules)) files.set(`${ROOT}/${path}`, text);
    exports.push(`export type * from "./params/${fileName}.js";`);
    if (isExtended) continue;
    exports.push(`export type { ${className} } from "./${fileName}.js";`);
    imports.push(`import { ${className} } from "./${fileName}.js";`);
    getters.push(`${isCommon ? "override " : ""}get ${name}(): ${className} {\nreturn this.resource(${className});\n}`);
  }
  const accessors = `/** The resources that Enterprise adds or extends, each made on first use. */\nexport class EnterpriseResources extends Client {\n${getters.join("\n\n")}\n}`;
  files.set(`${ROOT}/resources.ts`, file(imports.join("\n"), accessors));
  files.set(`${ROOT}/index.ts`, file(exports.join("\n")));

  const operations = methods.filter(({ isExtra }) => !isExtra).length;
  const introduction =
    `[\`EnterpriseClient\`](../enterprise.md) has [all the methods of \`Client\`](methods.md), and these for the ${operations} ` +
    "operations that only Enterprise Cloud or Enterprise Server has.";
  return files.set("docs/reference/enterprise-methods.md", methodIndex("Enterprise methods", introduction, methods));
}
