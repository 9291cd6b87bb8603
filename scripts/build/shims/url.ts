// Stands in for Node's `url` inside parse-link-header, so that the bundles run anywhere.
export function parse(url: string): { query: string } {
  return { query: /\?([^#]*)/.exec(url)?.[1] ?? "" };
}
