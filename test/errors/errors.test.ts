import fc from "fast-check";
import * as hubwright from "hubwright";
import { describe, expect, test, vi } from "vitest";
import { api } from "../support/nock.js";
import { failureOf, json, quota, R, repo, scripted, TOKEN } from "../support/scripted.js";

const { Client, GitHubError, NotFoundError } = hubwright;
const GET = `GET https://api.github.com${R}`;

function errorFor(status: number, body: unknown, headers: Record<string, string> = {}, auth: string | null = TOKEN) {
  api()
    .get(R)
    .reply(status, typeof body === "string" ? body : JSON.stringify(body), headers);
  return failureOf(new Client(auth ?? undefined, { retry: false }).repos.get(repo));
}

/** An error's class and those above it, without the `Error` that ends each name. */
function lineage(error: object): string {
  const link = Object.getPrototypeOf(error);
  if (link === GitHubError.prototype) return "";
  const { name } = link.constructor;
  expect(link.constructor).toBe((hubwright as any)[name]);
  return `${name.replace(/Error$/, "")} ${lineage(link)}`.trim();
}

describe("the class", () => {
  test.each<[number, string, string, Record<string, string>?]>([
    [400, "Problems parsing JSON", "BadRequest Client Http"],
    [401, "Bad credentials", "Unauthorized Client Http"],
    [
      401,
      "Must specify OTP code.",
      "OneTimePasswordRequired Unauthorized Client Http",
      { "x-github-otp": "required; app" },
    ],
    [403, "Resource not accessible by integration", "Forbidden Client Http"],
    [403, "Resource protected by organization SAML enforcement.", "SsoRequired Forbidden Client Http"],
    [403, "", "SsoRequired Forbidden Client Http", { "x-github-sso": "required; url=https://github.com/sso" }],
    [403, "Maximum number of login attempts exceeded.", "TooManyLoginAttempts Forbidden Client Http"],
    [403, "This API returns blobs up to 1 MB in size.", "TooLargeContent Forbidden Client Http"],
    [403, "Repository access blocked", "RepositoryUnavailable Forbidden Client Http"],
    [403, "At least one email address must be verified to do that.", "UnverifiedEmail Forbidden Client Http"],
    [403, "Sorry. Your account was suspended.", "AccountSuspended Forbidden Client Http"],
    [403, "The repository has been disabled due to a billing issue.", "BillingIssue Forbidden Client Http"],
    [403, "API rate limit exceeded for user ID 1.", "RateLimit Client Http"],
    [403, "", "RateLimit Client Http", { "x-ratelimit-remaining": "0" }],
    [429, "", "RateLimit Client Http", { "x-ratelimit-remaining": "0" }],
    [403, "You have exceeded a secondary rate limit.", "SecondaryRateLimit RateLimit Client Http"],
    [403, "You have triggered an abuse detection mechanism.", "SecondaryRateLimit RateLimit Client Http"],
    [403, "", "SecondaryRateLimit RateLimit Client Http", { "retry-after": "5" }],
    [429, "", "SecondaryRateLimit RateLimit Client Http"],
    [404, "Not Found", "NotFound Client Http"],
    [404, "Rate limiting is not enabled.", "NotFound Client Http", { "x-ratelimit-remaining": "0" }],
    [404, "Branch not protected", "BranchNotProtected NotFound Client Http"],
    [405, "", "MethodNotAllowed Client Http"],
    [406, "", "NotAcceptable Client Http"],
    [409, "", "Conflict Client Http"],
    [410, "", "Gone Client Http"],
    [415, "", "UnsupportedMediaType Client Http"],
    [418, "", "Client Http"],
    [422, "", "UnprocessableEntity Client Http"],
    [451, "", "UnavailableForLegalReasons Client Http"],
    [500, "", "InternalServer Server Http"],
    [501, "", "NotImplemented Server Http"],
    [502, "", "BadGateway Server Http"],
    [503, "", "ServiceUnavailable Server Http"],
    [504, "", "GatewayTimeout Server Http"],
    [522, "", "Server Http"],
    [300, "", "Http"],
  ])("of %d %j is %s", async (status, message, expected, headers) => {
    const error = await errorFor(status, { message }, headers);

    expect(lineage(error)).toBe(expected);
    expect(error).toMatchObject({ name: `${expected.split(" ")[0]}Error`, status });
  });

  test("of every other error has its place in the tree", () => {
    const others = Object.values<any>(hubwright)
      .filter((Class) => Class?.prototype && Object.prototype.isPrototypeOf.call(GitHubError, Class))
      .map((Class) => lineage(Object.create(Class.prototype)))
      .filter((line) => !line.endsWith("Http"));

    expect(others.sort()).toEqual([
      "Argument",
      "ChecksFailed",
      "Connection",
      "DeploymentNotCreated",
      "GraphQL",
      "InvalidRepository Argument",
      "NotReady",
      "OAuth",
      "Pagination",
      "Redirect",
      "ResponseTooLarge",
      "ResponseValidation",
      "Timeout Connection",
      "WriteRefused",
    ]);
  });

  test("is recognised by another copy of the package, and by no look-alike", async () => {
    const error = await errorFor(404, {});
    vi.resetModules();
    const copy = await import("../../src/errors/index.js");
    class Own extends NotFoundError {}

    expect(copy.NotFoundError).not.toBe(NotFoundError);
    const classes = [copy.GitHubError, copy.NotFoundError, copy.BranchNotProtectedError, copy.ServerError, Own];
    expect(classes.map((Class) => error instanceof Class)).toEqual([true, true, false, false, false]);
    expect(Object.assign(new Error(), { name: "NotFoundError" }) instanceof NotFoundError).toBe(false);
  });
});

test("an HttpError holds the whole exchange", async () => {
  const errors = [{ resource: "Issue", field: "title", code: "missing_field", index: 0 }];
  const body = { message: "Validation Failed", errors, documentation_url: "https://docs.github.com/rest" };

  const error = await errorFor(422, body, { "x-github-request-id": "A:B" });
  expect({ ...error }).toEqual({
    status: 422,
    method: "GET",
    url: `https://api.github.com${R}`,
    headers: expect.any(Headers),
    body,
    errors,
    documentationUrl: "https://docs.github.com/rest",
    requestId: "A:B",
    attempts: 1,
    outcomeUnknown: false,
  });
});

describe("the message", () => {
  test.each<[string, number, unknown, string, Record<string, string>?]>([
    [
      "each field error",
      422,
      {
        message: "Validation Failed",
        errors: [
          { resource: "Issue", field: "title", code: "missing_field" },
          { resource: "Label", code: "custom", message: "is too long" },
        ],
      },
      "422: Validation Failed. Issue.title: missing_field; Label: is too long.",
    ],
    ["errors that are strings", 422, { message: "No", errors: ["bad line", "worse"] }, "422: No. bad line; worse."],
    ["errors that is one string", 422, { errors: "bad line" }, "422. bad line."],
    ["the status alone for null", 400, null, "400."],
    ["the status alone for no body", 500, "", "500."],
    ["plain text", 400, "Bad\r\n\u001b[2Jrequest", "400: Bad [2Jrequest."],
    ["a page's title", 503, "<!DOCTYPE html><title>Unicorn!</title><p>…", "503: Unicorn!"],
    ["the request's id", 500, {}, "500. The request's id is A:B.", { "x-github-request-id": "A:B" }],
    [
      "what to check after a 401",
      401,
      { message: "Bad credentials" },
      "401: Bad credentials. Check that the credentials are right, and have not expired or been revoked.",
    ],
    [
      "the missing permissions",
      403,
      { message: "Resource not accessible by integration" },
      "403: Resource not accessible by integration. This call needs the permission issues=write and contents=read, or admin=write.",
      { "x-accepted-github-permissions": "issues=write,contents=read; admin=write" },
    ],
    [
      "the missing scope",
      404,
      { message: "Not Found" },
      "404: Not Found. GitHub also answers 404 for what these credentials may not see. This call needs the scope repo; the token has gist, user.",
      { "x-accepted-oauth-scopes": "repo", "x-oauth-scopes": "gist, user" },
    ],
    [
      "the whole single sign-on link",
      403,
      { message: "SAML enforcement." },
      "403: SAML enforcement. Authorise the token for single sign-on at https://github.com/orgs/acme/sso?authorization_request=AB12",
      { "x-github-sso": "required; url=https://github.com/orgs/acme/sso?authorization_request=AB12" },
    ],
    [
      "no permission where that is not the cause",
      403,
      { message: "Repository access blocked" },
      "403: Repository access blocked.",
      { "x-accepted-github-permissions": "metadata=read" },
    ],
    [
      "the reset time",
      403,
      { message: "API rate limit exceeded" },
      "403: API rate limit exceeded. The search rate limit resets at 1970-01-01T00:00:45.000Z, in 45 s.",
      quota(0, 45, "search", 0),
    ],
  ])("gives %s", async (_, status, body, expected, headers) => {
    expect((await errorFor(status, body, headers)).message).toBe(`${GET} failed with ${expected}`);
  });

  test.each([401, 403, 404, 429])("of an anonymous %d says that no credentials were sent", async (status) => {
    expect((await errorFor(status, {}, {}, null)).message).toContain("No credentials were sent");
  });

  test("stays short, however much GitHub says", async () => {
    const error = await errorFor(422, { message: "x".repeat(100_000), errors: Array(5000).fill("no") });

    expect(error.message.length).toBeLessThan(1000);
    expect(error.message).toMatch(/and 4980 more\.$/);
    expect(error.errors).toHaveLength(5000);
  });
});

describe("the stack shows the caller", () => {
  const { github } = scripted(({ path }) => (path.includes("lost") ? Promise.reject(new Error("lost")) : json(500)), {
    retry: { limit: 1, baseDelay: 1 },
  });

  test.each<[string, () => Promise<unknown>]>([
    ["a method", () => github.repos.get(repo)],
    ["withResponse", () => github.repos.get(repo).withResponse()],
    ["a lost connection", () => github.request("GET /lost")],
    ["a bad argument", () => github.repos.get("")],
    ["a list", () => github.issues.list(repo).all()],
    ["a job", () => github.repos.readText({ repo, path: "a" })],
  ])("of %s", async (_, call) => {
    function callerOfTheSdk() {
      return call();
    }

    const error = await failureOf(callerOfTheSdk());
    expect(error.stack.startsWith(`${error.name}: ${error.message}\n`)).toBe(true);
    expect(error.stack).toContain("callerOfTheSdk");
  });
});

test("any error reply at all gives its status's class, on one line", async () => {
  const words = fc.constantFrom("secondary rate limit", "rate limit", "Branch not protected", "<h1>\u001b", "\n\u202e");
  const value = fc.oneof(words, fc.jsonValue({ maxDepth: 3 }));
  const some = (...names: string[]) => fc.dictionary(fc.constantFrom(...names), value);
  const entry = fc.oneof(value, some("resource", "field", "code", "message", "contexts", "__proto__", "toString"));
  const shaped = fc.record(
    { message: value, errors: fc.oneof(entry, fc.array(entry)), documentation_url: value },
    { requiredKeys: [] },
  );
  const body = fc.oneof(
    fc.uint8Array(),
    words,
    fc.json(),
    shaped.map((fields) => JSON.stringify(fields)),
  );
  const headers = fc.dictionary(
    fc.constantFrom(
      ...Object.keys(quota(0, 0)),
      ...[
        "retry-after",
        "content-type",
        "x-github-sso",
        "x-github-otp",
        "x-oauth-scopes",
        "x-accepted-github-permissions",
      ],
    ),
    fc.oneof(
      fc.string(),
      fc.maxSafeNat().map(String),
      fc.constantFrom("0", "required; url=", "Fri, 31 Dec 9999 23:59:59 GMT"),
    ),
  );
  const status = fc.oneof(fc.constantFrom(401, 403, 404, 409, 422, 429), fc.integer({ min: 400, max: 599 }));
  const CLASSES: Record<number, any[]> = {
    401: [hubwright.UnauthorizedError],
    403: [hubwright.ForbiddenError, hubwright.RateLimitError],
    404: [NotFoundError],
    409: [hubwright.ConflictError],
    422: [hubwright.UnprocessableEntityError],
    429: [hubwright.RateLimitError],
  };

  await fc.assert(
    fc.asyncProperty(status, body, headers, async (status, body, headers) => {
      const { github } = scripted(() => new Response(body, { status, headers }), { retry: false });
      const error = await failureOf(github.request("GET /thing"));

      const classes = CLASSES[status] ?? [status < 500 ? hubwright.ClientError : hubwright.ServerError];
      expect(classes.some((Class) => error instanceof Class)).toBe(true);
      expect(error.message).toMatch(new RegExp(`^GET \\S+/thing failed with ${status}[^\\p{Cc}\\u202e]+$`, "u"));
      for (const { message = "", code = "" } of error.errors) expect(typeof message + typeof code).toBe("stringstring");
      if ("resetsAt" in error) expect(error.retryAfter >= 0 && error.resetsAt.getTime() >= 0).toBe(true);
    }),
    { seed: 3, numRuns: 400 },
  );
});
