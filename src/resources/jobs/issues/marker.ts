import { ArgumentError } from "../../../errors/index.js";

/** Comments outlive releases, so this must never change. */
const OWN_PREFIX = "<!-- hubwright:v1 ";

/** The HTML comment that stands for `marker` in a comment's text. */
export function tagFor(marker: string): string {
  const inside = /^<!--(.*\S.*)-->$/.exec(marker)?.[1];
  if (/--!?>|\p{Cc}/u.test(inside ?? marker)) {
    throw new ArgumentError("marker", '"marker" must be one line: a name without "-->", or one whole HTML comment.');
  }
  return inside === undefined ? `${OWN_PREFIX}${marker} -->` : marker;
}

/**
 * Whether `body` is that of an earlier script, which put its own tag on the last line. Text that starts with
 * another tag belongs to that one and only quotes this, and our own tags are never written last.
 */
export function endsWithTag(body: string, tag: string): boolean {
  return !tag.startsWith(OWN_PREFIX) && !body.trimStart().startsWith("<!--") && body.trimEnd().endsWith(`\n${tag}`);
}
