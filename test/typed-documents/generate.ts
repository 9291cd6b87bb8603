// Has each tool write its documents into generated/, beside a copy of usage.ts that calls the client with them.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { minifyIntrospection, outputIntrospectionFile } from "@gql.tada/internal";
import { codegen } from "@graphql-codegen/core";
import * as typedDocumentNode from "@graphql-codegen/typed-document-node";
import * as operations from "@graphql-codegen/typescript-operations";
import { buildSchema, introspectionFromSchema, parse } from "graphql";

const here = (path: string) => new URL(path, import.meta.url);
export const schemaText = readFileSync(here("schema.graphql"), "utf8");

const FRAGMENT = "fragment Heading on Issue { number title }";
const PAGE = "pageInfo { hasNextPage endCursor }";
const OPERATIONS = {
  Viewer: "query Viewer { viewer { login } }",
  Stars: "query Stars($owner: String!, $name: String!) { repository(owner: $owner, name: $name) { stargazerCount } }",
  Issues: `query Issues($name: String!, $states: [IssueState!], $cursor: String) {
    repository(owner: "acme", name: $name) {
      createdAt
      issues(first: 2, after: $cursor, states: $states) { nodes { ...Heading } ${PAGE} }
    }
  }`,
  Both: `query Both($cursor: String) {
    repository(owner: "acme", name: "widget") {
      issues(first: 2) { nodes { number } ${PAGE} }
      labels(first: 2, after: $cursor) { edges { node { name } } ${PAGE} }
    }
  }`,
  Comment: "mutation Comment($input: AddCommentInput!) { addComment(input: $input) { clientMutationId } }",
};

function fromCodegen(config: object): Promise<string> {
  return codegen({
    filename: "documents.ts",
    schema: parse(schemaText),
    documents: [{ document: parse([FRAGMENT, ...Object.values(OPERATIONS)].join("\n")) }],
    config: { ...config, useTypeImports: true, skipTypename: true },
    plugins: [{ operations: {} }, { typedDocumentNode: {} }],
    pluginMap: { operations, typedDocumentNode },
  });
}

function fromTada(): string {
  const introspection = minifyIntrospection(introspectionFromSchema(buildSchema(schemaText)));
  const declarations = outputIntrospectionFile(introspection, { fileType: ".d.ts", shouldPreprocess: true });
  writeFileSync(here("generated/introspection.d.ts"), declarations);
  return [
    'import { graphql } from "gql.tada";',
    `const Heading = graphql(\`${FRAGMENT.replace("{", "@_unmask {")}\`);`,
    ...Object.entries(OPERATIONS).map(
      ([name, text]) =>
        `export const ${name}Document = graphql(\`${text}\`${text.includes("...") ? ", [Heading]" : ""});`,
    ),
  ].join("\n");
}

export const FORMS = {
  "gql-tada": fromTada,
  "codegen-node": () => fromCodegen({}),
  "codegen-string": () => fromCodegen({ documentMode: "string" }),
};

export async function generate(): Promise<void> {
  rmSync(here("generated"), { recursive: true, force: true });
  for (const [form, documents] of Object.entries(FORMS)) {
    mkdirSync(here(`generated/${form}`), { recursive: true });
    writeFileSync(here(`generated/${form}/documents.ts`), await documents());
    writeFileSync(here(`generated/${form}/usage.ts`), readFileSync(here("usage.ts")));
  }
}
