import parseLinkHeader from "parse-link-header";
import { parseUrl } from "./url.js";

/** What a `Link` header (RFC 8288) says. */
export interface LinkHeader {
  /** The target of each relation's first link, as it was written. Relations are in lower case. */
  targets: Map<string, string>;
  /** False if some part of the header could not be read. */
  isWhole: boolean;
}

/** The form in which GitHub writes the header. */
const PLAIN = /^(?:<[^<>\s]+>; rel="[a-z]+"(?:, |$))+$/;
/** One link of the list. Its URL and its quoted strings may hold commas. */
const LINK = /(?:<[^<>]*>|"(?:[^"\\]|\\.)*"|[^,])+/g;
const PARAMETER = /;\s*([^\s;="<>]*)\s*(?:=\s*(?:"((?:[^"\\]|\\.)*)"|([^;"<>]*)))?\s*/g;
/** One or more relations, each a registered name or a URI. */
const RELATIONS = /^(?:[a-z][\w.+-]*(?::\S*)?(?:\s+|$))+$/;

/** Reads the links whose context is `base`. */
export function readLinkHeader(header: string | null | undefined, base: string): LinkHeader {
  if (!header) return { targets: new Map(), isWhole: true };
  return readPlain(header) ?? readAnyForm(header, base);
}

function readPlain(header: string): LinkHeader | undefined {
  if (!PLAIN.test(header)) return undefined;
  const links = Object.entries(parseLinkHeader(header) ?? {});
  // parse-link-header drops a header of over 2,000 characters, and the first of two links with one relation.
  if (links.length !== header.split("<").length - 1) return undefined;
  return { targets: new Map(links.map(([relation, link]) => [relation, link?.url as string])), isWhole: true };
}

/** For what a gateway may write. parse-link-header misreads quoted marks, anchors and relations that are URIs. */
function readAnyForm(header: string, base: string): LinkHeader {
  const result: LinkHeader = { targets: new Map(), isWhole: true };
  for (const link of header.match(LINK) ?? []) {
    if (link.trim() === "") continue;
    const [, target = "", parameters = link] = /^\s*<([^<>]*)>\s*(.*)/s.exec(link) ?? [];
    const values = new Map<string, string>();
    const unread = parameters.replace(PARAMETER, (_, name: string, quoted?: string, bare?: string) => {
      if (!values.has(name.toLowerCase())) values.set(name.toLowerCase(), (quoted ?? bare ?? "").trim());
      return "";
    });
    const rel = values.get("rel")?.toLowerCase() ?? "";
    const anchor = values.get("anchor");
    if (unread !== "" || !RELATIONS.test(rel)) result.isWhole = false;
    else if (!anchor || parseUrl(anchor, base)?.href === base) {
      for (const relation of rel.split(/\s+/)) if (!result.targets.has(relation)) result.targets.set(relation, target);
    }
  }
  return result;
}
