// GraphQL reports rate limits and other refusals inside a 200 reply, where part of a mutation may already have run.
import { isTooQuick } from "../../errors/classify.js";
import type { GraphQLErrorEntry } from "../../errors/index.js";
import { isRecord } from "../../support/values.js";

interface Body {
  data: Record<string, unknown> | undefined;
  errors: GraphQLErrorEntry[];
}

export function readBody(body: unknown): Body {
  const { data, errors } = isRecord(body) ? body : ({} as Record<string, unknown>);
  return {
    data: isRecord(data) ? data : undefined,
    errors: [errors ?? []].flat().map((entry: unknown) => {
      if (!isRecord(entry)) return { message: String(entry) };
      return { ...entry, message: typeof entry.message === "string" ? entry.message : "" };
    }),
  };
}

/** The kind of rate limit that a reply reports, if any. */
export function limitIn(text: string): "primary" | "secondary" | undefined {
  if (!text.includes('"errors"')) return undefined;
  const { errors } = parseBody(text);
  const isSecondary = ({ message, path }: GraphQLErrorEntry): boolean =>
    isTooQuick(message) || (!path && /exceeded a secondary rate limit/i.test(message));
  if (errors.some(isSecondary)) return "secondary";
  return errors.some(({ type }) => type === "RATE_LIMITED" || type === "RATE_LIMIT") ? "primary" : undefined;
}

/** Whether any part of a mutation that met a limit may have run. `tokens` are those of its document. */
export function mayHaveRun(text: string, tokens: string[]): boolean {
  const { data, errors } = parseBody(text);
  if (!data && errors.every(({ path }) => path === undefined)) return false;
  return !errors.every(({ message }) => isTooQuick(message)) || !refusedAll({ data, errors }, tokens);
}

/** The errors of a reply in which every mutation was refused, and otherwise none. */
export function refusalsIn(text: string, tokens: string[]): GraphQLErrorEntry[] {
  if (!text.includes('"errors"')) return [];
  const body = parseBody(text);
  return refusedAll(body, tokens) ? body.errors : [];
}

function refusedAll({ data, errors }: Body, tokens: string[]): boolean {
  // An error further down is about the result of a mutation that ran.
  if (errors.some(({ path }) => path && path.length > 1)) return false;
  // Without data, only the document shows how many mutations there were. Each of GitHub's takes one `input`.
  if (!data) return tokens.filter((token) => token === "input").length === 1;
  const fields = Object.keys(data).filter((field) => field !== "__typename");
  const wasRefused = (field: string): boolean =>
    errors.some(({ path }) => (path ? path[0] === field : fields.length === 1)) &&
    !Object.values(data[field] ?? {}).some(isRecord);
  return fields.every(wasRefused);
}

function parseBody(text: string): Body {
  try {
    return readBody(JSON.parse(text));
  } catch {
    return readBody(undefined);
  }
}
