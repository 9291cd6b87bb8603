/** Node's `querystring.parse` for parse-link-header, in every runtime. */
export function parse(query: string | undefined): Record<string, string> {
  return Object.fromEntries(new URLSearchParams(query));
}
