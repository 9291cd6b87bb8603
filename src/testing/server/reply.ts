/** What a route answers, before the headers that every reply has. */
export interface Reply {
  status: number;
  headers?: Record<string, string>;
  json?: unknown;
  /** In place of `json`. */
  content?: Uint8Array | string;
}

export const NO_CONTENT: Reply = { status: 204 };

export function ok(json: unknown, headers: Record<string, string> = {}): Reply {
  return { status: 200, json, headers };
}

export function created(json: object): Reply {
  return { status: 201, json, headers: "url" in json ? { location: String(json.url) } : {} };
}

export function raw(content: Uint8Array | string, type: string): Reply {
  return { status: 200, content, headers: { "content-type": type } };
}

/** One of GitHub's own refusals. */
export class Refusal extends Error {
  readonly reply: Reply;
  /** The message with the field errors. */
  readonly detail: string;

  constructor(status: number, message: string, errors?: (object | string)[]) {
    super(message);
    const json = { message, errors, documentation_url: "https://docs.github.com/rest", status: String(status) };
    this.reply = { status, json };
    this.detail = errors ? `${message} ${JSON.stringify(errors)}` : message;
  }
}

/** Something that GitHub may well do, and the fake does not. The message names it. */
export class Unsupported extends Error {}

export function found<T>(value: T | undefined | false, message = "Not Found"): T {
  if (value === undefined || value === false) throw new Refusal(404, message);
  return value;
}

export function validationFailed(resource: string, field: string | undefined, code: string, message?: string): Refusal {
  return new Refusal(422, "Validation Failed", [{ resource, code, field, message }]);
}

/** A body that does not fit the operation's description. */
export function invalidRequest(reason: string): Refusal {
  return new Refusal(422, `Invalid request.\n\n${reason}`);
}

export function checkChoice(name: string, value: unknown, choices: readonly string[]): void {
  if (value === undefined || value === null || choices.includes(value as string)) return;
  throw invalidRequest(
    `For 'properties/${name}', ${JSON.stringify(value)} is not a member of ${JSON.stringify(choices)}.`,
  );
}

/** For the fields of an object inside a body, which the check of the parameters does not reach. */
export function checkTexts(given: object, names: readonly string[]): void {
  const wrong = names.find((name) => typeof (Reflect.get(given, name) ?? "") !== "string");
  if (wrong)
    throw invalidRequest(`For 'properties/${wrong}', ${JSON.stringify(Reflect.get(given, wrong))} is not a string.`);
}

export function checkLength(resource: string, field: string, value: string | null | undefined, most: number): void {
  if (!value || value.length <= most || [...value].length <= most) return;
  throw validationFailed(resource, field, "custom", `${field} is too long (maximum is ${most} characters)`);
}

export function checkWebUrl(resource: string, field: string, value: string | null | undefined): void {
  if (value && !/^https?:\/\/\S+$/i.test(value)) {
    throw validationFailed(resource, field, "custom", `${field} must use http(s) scheme`);
  }
}

/** Content in the media type that was asked for. GitHub repeats the caller's own spelling of it. */
export function asAccepted({ headers }: { headers: Headers }, content: Uint8Array | string): Reply {
  const types = headers.get("accept")?.match(/application\/vnd\.github[\w.+-]*/g) ?? [];
  const type = types.find((one) => /\.(raw|diff|patch|sha|html)\b/.test(one)) ?? "text/plain";
  return raw(content, `${type}; charset=utf-8`);
}
