const MASK = "[redacted]";
const SECRET_QUERY =
  /([?&](?:amp;)?(?:[\w-]*(?:token|secret|signature|credential|password)|sig|jwt|code)=)[^&\s"'<>]+/gi;
/** GitHub's tokens announce themselves, so one is caught even where it was never a credential. */
const TOKEN = /(?:gh[pousr]|github_pat)_\w{20,}(?:[.-]+\w+)*|ghs_\d+_[\w.-]{20,}/g;
const SECRET_HEADER =
  /authorization|cookie|secret|password|credential|session|signature|jwt|otp|(^|-)auth$|token$|key$/;
const SECRET_FIELD = /(token|secret|password|credentials)$|^(device_)?code(_verifier)?$/i;
/** Masking anything shorter would garble ordinary words, and no real credential is this short. */
const SHORTEST_SECRET = 6;

/** `text` without the given secrets, GitHub's tokens, and the values of query fields that sign a URL. */
export function redact(text: string, secrets: readonly string[] = []): string {
  let clean = text;
  for (const secret of secrets) if (secret.length >= SHORTEST_SECRET) clean = clean.replaceAll(secret, MASK);
  return clean.replace(SECRET_QUERY, `$1${MASK}`).replace(TOKEN, MASK);
}

/** `url` up to its query, which on a storage host is a signature. */
export function withoutQuery(url: string): string {
  return url.replace(/[?#].*/s, "");
}

export function redactHeaders(headers: Iterable<[string, string]>, secrets: readonly string[]): Headers {
  const clean = new Headers();
  for (const [name, value] of headers) {
    const isSecret = SECRET_HEADER.test(name) && !(name === "x-github-otp" && value.startsWith("required"));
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

/** The secrets among a call's parameters, as deep as a GraphQL input's `variables.input.accessToken`. */
export function secretFields(value: unknown, name = "", depth = 0): string[] {
  if (typeof value === "string") return SECRET_FIELD.test(name) ? [value] : [];
  if (typeof value !== "object" || value === null || depth > 3) return [];
  return Object.entries(value).flatMap(([key, field]) =>
    secretFields(field, Array.isArray(value) ? name : key, depth + 1),
  );
}

/** An outside error as it is passed on: Node's `code` and `syscall` say what failed. */
export type SystemError = Error & { code?: string; syscall?: string };

/**
 * A copy of an outside error and its causes that is safe to show. The original can hold the whole
 * request, so only its name, message, code and system call carry over.
 */
export function redactError(error: unknown, secrets: readonly string[] = [], depth = 0): SystemError {
  const { name, message, code, syscall, errors, cause } = Object(error) as Record<string, unknown>;
  // Node tries each address of a host, and gathers the failures in an `AggregateError`.
  const reason = cause ?? (Array.isArray(errors) ? errors[0] : undefined);
  const inner = reason === undefined || depth >= 4 ? undefined : { cause: redactError(reason, secrets, depth + 1) };
  const text = typeof message === "string" ? message : typeof error === "object" ? "" : String(error);
  const withBareUrls = text.replace(/:\/\/\S+/g, (url) => withoutQuery(url).replace(/^:\/\/[^/]*@/, "://"));
  const copy: SystemError = new Error(redact(withBareUrls, secrets), inner);
  if (typeof name === "string" && name !== copy.name) copy.name = name;
  if (typeof code === "string") copy.code = code;
  if (typeof syscall === "string") copy.syscall = syscall;
  return copy;
}
