// Stands in for Node's `querystring` inside parse-link-header, so that the bundles run anywhere.
export function parse(query: string): Record<string, string> {
  return Object.fromEntries(new URLSearchParams(query));
}
