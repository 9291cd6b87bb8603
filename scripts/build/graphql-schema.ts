import { schema } from "@octokit/graphql-schema";
import type { Plugin } from "esbuild";
import { parse, print, stripIgnoredCharacters, visit } from "graphql";

/** GitHub's schema without its descriptions, which are three quarters of it. */
const bare = visit(parse(schema.idl), { enter: (_, key) => (key === "description" ? null : undefined) });
const contents = `export const schema = { idl: ${JSON.stringify(stripIgnoredCharacters(print(bare)))} };`;

/** Puts the schema's text in place of its package, which reads two large files from disk. */
export const inlineSchema: Plugin = {
  name: "inline-graphql-schema",
  setup: (bundler) => bundler.onLoad({ filter: /@octokit[\\/]graphql-schema[\\/]index\.js$/ }, () => ({ contents })),
};
