import { schema } from "@octokit/graphql-schema";
import type { Plugin } from "esbuild";
import { parse, print, stripIgnoredCharacters, visit } from "graphql";

/** GitHub's schema without its descriptions, which are three quarters of it. */
function bareSchema(): string {
  const bare = visit(parse(schema.idl, { noLocation: true }), {
    enter: (_, key) => (key === "description" ? null : undefined),
  });
  return stripIgnoredCharacters(print(bare));
}

let text: string | undefined;

/** Puts the schema's text in place of its package, which reads two large files from disk. */
export const inlineSchema: Plugin = {
  name: "inline-graphql-schema",
  setup(bundler) {
    bundler.onResolve({ filter: /^@octokit\/graphql-schema$/ }, ({ path }) => ({ path, namespace: "schema" }));
    bundler.onLoad({ filter: /./, namespace: "schema" }, () => {
      text ??= bareSchema();
      return { contents: `export const schema = { idl: ${JSON.stringify(text)} };` };
    });
  },
};
