// Editors show a declaration's doc comment. GitHub's prose is not ours and is never committed, so it goes
// into the declarations here, from the pinned description, on their way into the package.
import type { Node } from "@babel/types";
import { follow, type JsonSchema, loadDescription } from "../../generator/description.js";
import { describeEnterprise } from "../../generator/enterprise/describe.js";
import type { Declarations } from "../declaration-index.js";
import { type Match, Matcher, NAMESAKE } from "./match.js";
import { describedMethods, matchSignature } from "./methods.js";
import { matchWebhooks } from "./webhooks.js";

/** What to put before and after the text of a node's own comment, and among its tags. */
interface Prose {
  before?: string | undefined;
  after?: string | undefined;
  example?: string | undefined;
}

/** A longer example is a key or a document, and no help in a hover. */
const LONGEST_EXAMPLE = 100;

/** The text of each declaration file, with GitHub's descriptions in its doc comments. */
export function withProse(declarations: Declarations): Map<string, string> {
  const common = loadDescription();
  const descriptions = [common, describeEnterprise(common)];
  const matcher = new Matcher(declarations);
  const methods = describedMethods(declarations, descriptions);
  for (const method of methods) matchSignature(matcher, method);
  matchWebhooks(matcher, declarations, common);

  return new Map(
    Array.from(declarations.texts, ([path, text]) => {
      const edits: [Node, Prose][] = [];
      for (const { node, spec } of methods.filter((method) => method.path === path)) {
        edits.push([node, { before: spec.summary, after: spec.description }]);
      }
      for (const [node, matches] of matcher.matches.get(path) ?? []) {
        // A comment of ours says what the field means to us, which may not be what it means to GitHub.
        if (path.includes("/generated/") || !commentBefore(node, text).text) edits.push([node, proseOf(matches)]);
      }
      return [path, insert(text, edits)];
    }),
  );
}

function proseOf(matches: Match[]): Prose {
  const ranked = matches.toSorted((a, b) => b.score - a.score);
  // Where a schema gave the type its name, the others are only its neighbours in some union.
  const sure = ranked.filter(({ score }) => score >= NAMESAKE);
  const schemas = (sure.length > 0 ? sure : ranked).flatMap(({ schema, description }) => [
    schema,
    follow<JsonSchema>(description, schema.allOf?.length === 1 ? (schema.allOf[0] as JsonSchema) : schema),
  ]);
  const example = schemas.map((schema) => schema.example).find((value) => /^(string|number)$/.test(typeof value));
  const shown = JSON.stringify(example);
  return {
    before: schemas.find(({ description }) => description?.trim())?.description,
    example: example !== undefined && shown.length <= LONGEST_EXAMPLE ? shown : undefined,
  };
}

/** The doc comment on the lines above a node: its range, which is empty if there is none, its text and its tags. */
function commentBefore(node: Node, source: string): { start: number; end: number; text: string; tags: string } {
  const end = source.lastIndexOf("\n", node.start as number) + 1;
  if (!source.startsWith("*/\n", end - 3)) return { start: end, end, text: "", tags: "" };
  let start = end;
  do start = source.lastIndexOf("\n", start - 2) + 1;
  while (/^ *\*/.test(source.slice(start, end)));
  const inside = source.slice(start, end).replace(/^ *\/\*\* ?|\s*\*\/\n$|^ *\* ?/gm, "");
  const [text = "", ...tags] = inside.split(/^(?=@)/m);
  return text.startsWith("@")
    ? { start, end, text: "", tags: inside.trim() }
    : { start, end, text: text.trim(), tags: tags.join("").trim() };
}

function insert(source: string, edits: [Node, Prose][]): string {
  let result = "";
  let copied = 0;
  for (const [node, prose] of edits.toSorted(([a], [b]) => (a.start as number) - (b.start as number))) {
    const { start, end, text, tags } = commentBefore(node, source);
    const lead = source.slice(end, node.start as number);
    // A comment above the line would belong to what starts the line.
    if (!/^ *(export )?$/.test(lead) || !(prose.before || prose.after || prose.example)) continue;
    const paragraphs = [markdown(prose.before), text, markdown(prose.after)].filter(Boolean).join("\n\n");
    const comment = [paragraphs, tags, prose.example && `@example ${prose.example.replace(/\s@/g, " \\u0040")}`]
      .filter(Boolean)
      .join("\n");
    result += source.slice(copied, start) + docComment(comment, lead.replace("export ", ""));
    copied = end;
  }
  return result + source.slice(copied);
}

/** GitHub's Markdown, as an editor can show it. */
function markdown(text = ""): string {
  return (
    text
      .trim()
      .replace(/\r\n?/g, "\n")
      .replace(/\]\(\/(?!\/)/g, "](https://docs.github.com/")
      .replace(/\[!([A-Z])([A-Z]+)\]/g, (_, first: string, rest: string) => `**${first}${rest.toLowerCase()}**`)
      // Outside code, a word that starts with `@` would start a tag, and end the text.
      .replace(/(`[^`\n]*`)|(?<=^|\s)@/g, (_, code?: string) => code ?? "\\@")
  );
}

function docComment(text: string, indent: string): string {
  const lines = text.replaceAll("*/", "*\\/").split("\n");
  // On the first line, the asterisks of bold text would be taken for part of the comment's opening.
  if (lines.length === 1 && !text.startsWith("*")) return `${indent}/** ${lines[0]} */\n`;
  return `${indent}/**\n${lines.map((line) => `${`${indent} * ${line}`.trimEnd()}\n`).join("")}${indent} */\n`;
}
