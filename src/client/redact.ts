const MASK = "[redacted]";
const SECRET_QUERY = /([?&](?:[\w-]*(?:token|secret|signature|credential)|sig|jwt|code)=)[^&\s"'>]+/gi;
const SECRET_HEADER = /authorization|cookie|secret|password|otp|token$|key$/;
/** Masking anything shorter would garble ordinary words, and no real credential is this short. */
const SHORTEST_SECRET = 6;

/** `text` without the given secrets, and without the values of query fields that sign a URL. */
export function redact(text: string, secrets: readonly string[] = []): string {
  let clean = text.replace(SECRET_QUERY, `$1${MASK}`);
  for (const secret of secrets) if (secret.length >= SHORTEST_SECRET) clean = clean.replaceAll(secret, MASK);
  return clean;
}

/** `url` up to its query, which on a storage host is a signature. */
export function withoutQuery(url: string): string {
  return url.replace(/[?#].*/s, "");
}

export function redactHeaders(headers: Iterable<[string, string]>, secrets: readonly string[]): Headers {
  const clean = new Headers();
  for (const [name, value] of headers) {
    const isSecret = SECRET_HEADER.test(name) && !value.startsWith("required");
    clean.append(name, isSecret ? MASK : redact(name === "location" ? withoutQuery(value) : value, secrets));
  }
  return clean;
}

/** The secrets that a request's headers carry. */
export function secretsIn(headers: Readonly<Record<string, string>>): string[] {
  return Object.keys(headers)
    .filter((name) => SECRET_HEADER.test(name))
    .map((name) => (headers[name] as string).replace(/^\w+ /, ""));
}

/**
 * A copy of an outside error and its causes that is safe to show. The original can hold the whole
 * request, so only its name, message and code carry over.
 */
export function redactError(error: unknown, secrets: readonly string[], depth = 0): Error {
  const { name, message, code, cause } = Object(error) as Record<string, unknown>;
  const text = (typeof message === "string" ? message : String(error)).replace(/https?:\/\/\S+/g, withoutQuery);
  const inner = cause === undefined || depth >= 4 ? undefined : { cause: redactError(cause, secrets, depth + 1) };
  const copy = new Error(redact(text, secrets), inner);
  if (typeof name === "string" && name !== copy.name) copy.name = name;
  return typeof code === "string" ? Object.assign(copy, { code }) : copy;
}
