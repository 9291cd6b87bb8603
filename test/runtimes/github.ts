// The loopback GitHub that checks.js talks to. It refuses what GitHub refuses, so a check that gets
// its expected answer has also sent the right request.
import { createHash, createHmac, createVerify, generateKeyPairSync } from "node:crypto";
import type { ServerResponse } from "node:http";
import { gzipSync } from "node:zlib";
import { example } from "../support/examples.js";
import { ACTIONS_EXPECTED, answerActions } from "./actions-routes.js";
import { type Answer, listen } from "./listen.js";

const TOKEN = "secret-token";
const INSTALLATION_TOKEN = "ghs_installation";
const ARCHIVE = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index % 251));
const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });

const digest = (bytes: Buffer) => createHash("sha256").update(bytes).digest("base64");

/** What each check should see. */
export const EXPECTED = {
  ...ACTIONS_EXPECTED,
  webhook: ["ping 1", 200, 200, 401, [""], 500],
  get: ["Hello-World", 4999],
  enterprise: [true, ["repo.create"]],
  page: [1, 2, 3],
  error: [true, 404, "AB:12"],
  write: "Größe ✓",
  redirect: "Hello-World",
  "redirected write": "Moved",
  revalidate: ["Hello-World", [200, 304]],
  "new token": [200, 304],
  "file cache": [200, 304],
  download: digest(ARCHIVE),
  "cut download": true,
  upload: [ARCHIVE.length, digest(ARCHIVE)],
  "redirected upload": [ARCHIVE.length, digest(ARCHIVE)],
  files: [ARCHIVE.length, digest(ARCHIVE)],
  timeout: true,
  abort: true,
  "refused write": [true, false],
  auth: ["Hello-World", [true, false]],
  models: ["Hello-World", false],
  "many calls": [1500, []],
};

export type Check = keyof typeof EXPECTED;

// GitHub's CORS headers. A page may not read `Date`, nor send any header that is not listed.
const EVERY_REPLY = {
  "access-control-allow-origin": "*",
  "access-control-expose-headers":
    "ETag, Link, Location, Retry-After, X-GitHub-OTP, X-RateLimit-Limit, X-RateLimit-Remaining, X-RateLimit-Used, " +
    "X-RateLimit-Resource, X-RateLimit-Reset, X-OAuth-Scopes, X-Accepted-OAuth-Scopes, X-Poll-Interval, " +
    "X-GitHub-Media-Type, X-GitHub-SSO, X-GitHub-Request-Id, Deprecation, Sunset",
  "x-github-request-id": "AB:12",
  "x-ratelimit-limit": "5000",
  "x-ratelimit-remaining": "4999",
  "x-ratelimit-reset": "4000000000",
};
const PREFLIGHT = {
  "access-control-allow-methods": "GET, POST, PATCH, PUT, DELETE",
  "access-control-allow-headers":
    "Authorization, Content-Type, If-Match, If-Modified-Since, If-None-Match, If-Unmodified-Since, Accept-Encoding, " +
    "X-GitHub-OTP, X-Requested-With, User-Agent, GraphQL-Features, X-Github-Next-Global-ID, X-GitHub-Api-Version",
};

function json(response: ServerResponse, status: number, body: unknown, headers = {}): void {
  response
    .writeHead(status, { "content-type": "application/json; charset=utf-8", "content-encoding": "gzip", ...headers })
    .end(gzipSync(JSON.stringify(body)));
}

const issue = (number: number) => example("issues/get", { number, node_id: `I_${number}` });
const busyPage = Array.from({ length: 100 }, (_, index) => issue(index + 1));

function isSignedByApp(authorization = ""): boolean {
  const [head, claims, signature = ""] = authorization.replace(/^Bearer /, "").split(".");
  return createVerify("RSA-SHA256").update(`${head}.${claims}`).verify(publicKey, signature, "base64url");
}

const storage: Answer = ({ url, headers }, _, response) => {
  response.setHeader("access-control-allow-origin", "*");
  response.setHeader("access-control-allow-headers", "*");
  if (headers.authorization) return json(response, 400, { message: "The token reached the storage host" });
  if (response.req.method === "OPTIONS") return response.writeHead(204).end();
  response.writeHead(200, { "content-length": ARCHIVE.length });
  if (url?.startsWith("/cut")) response.write(ARCHIVE.subarray(0, 1000), () => response.socket?.end());
  else response.end(ARCHIVE);
};

const api =
  (storageUrl: string): Answer =>
  ({ method, url = "", headers }, body, response) => {
    response.setHeaders(new Headers(EVERY_REPLY));
    const { pathname, searchParams, origin } = new URL(url, `http://${headers.host}`);
    const refuse = (status: number, message: string) => json(response, status, { message });
    const redirect = (status: number, location: string) => response.writeHead(status, { location }).end();

    if (method === "OPTIONS") return response.writeHead(204, PREFLIGHT).end();
    if (!headers["user-agent"]) return refuse(403, "No User-Agent");
    if (!headers["x-github-api-version"]) return refuse(400, "No API version");
    if (method !== "GET" && !headers["content-length"]) return refuse(400, "Bad Content-Length");
    if (pathname === "/app/installations/9/access_tokens" && isSignedByApp(headers.authorization)) {
      return json(response, 201, { token: INSTALLATION_TOKEN, expires_at: "2099-01-01T00:00:00Z" });
    }
    if (![TOKEN, INSTALLATION_TOKEN].some((token) => headers.authorization === `Bearer ${token}`)) {
      return refuse(401, "Bad credentials");
    }
    if (pathname.startsWith("/repos/acme/renamed")) {
      return redirect(method === "GET" ? 301 : 307, origin + url.replace("renamed", "widget"));
    }

    const [, belowActions] = pathname.split("/repos/acme/widget/actions/");
    if (belowActions) return answerActions(belowActions, body, response);

    switch (`${method} ${pathname.replace("/repos/acme/", "")}`) {
      case "GET widget": {
        const caching = { etag: 'W/"1"', "cache-control": "private, max-age=60, s-maxage=60" };
        if (headers["if-none-match"] === caching.etag) return response.writeHead(304, caching).end();
        return json(response, 200, example("repos/get", { language: null, source: undefined }), caching);
      }
      case "GET widget/topics": {
        const topics = { names: ["größe ✓"] };
        const hash = createHash("sha256").update(
          `${headers.accept}:${headers.authorization}:${JSON.stringify(topics)}`,
        );
        const etag = `W/"${hash.digest("hex")}"`;
        if (headers["if-none-match"] === etag) return response.writeHead(304, { etag }).end();
        return json(response, 200, topics, { etag });
      }
      case "GET widget/issues": {
        const page = Number(searchParams.get("page") ?? 1);
        const link = `<${origin}${pathname}?page=${page + 1}>; rel="next"`;
        return json(response, 200, [issue(page)], page < 3 ? { link } : {});
      }
      case "GET /orgs/acme/audit-log":
        return json(response, 200, [{ action: "repo.create" }]);
      case "GET busy/issues":
        return json(response, 200, busyPage);
      case "POST widget/issues":
        return json(response, 201, { ...issue(4), title: JSON.parse(body.toString()).title });
      case "PUT /user/starred/acme/widget":
        return response.writeHead(204).end();
      case "GET widget/tarball/main":
      case "GET widget/tarball/cut":
        return redirect(302, `${storageUrl}/${pathname.split("/").at(-1)}?signature=1`);
      case "GET widget/releases/1":
        return json(response, 200, example("repos/get-release", { upload_url: `${origin}${pathname}/assets` }));
      case "POST widget/releases/1/assets": {
        const name = searchParams.get("name");
        const fields = { name, size: body.length, label: digest(body), digest: null };
        return json(response, 201, example("repos/get-release-asset", fields));
      }
      case "GET stalled":
        return response.writeHead(200, { "content-type": "application/json" }).write("{");
      default:
        return refuse(404, "Not Found");
    }
  };

export async function startGitHub() {
  const files = await listen(storage);
  const server = await listen(api(files.url));
  const closed = await listen(storage);
  closed.close();
  return {
    /** What a client needs to know. */
    access: {
      baseUrl: server.url,
      closedUrl: closed.url,
      token: TOKEN,
      secondToken: INSTALLATION_TOKEN,
      privateKey: privateKey.export({ type: "pkcs1", format: "pem" }),
      signature: `sha256=${createHmac("sha256", "secret").update("{}").digest("hex")}`,
    },
    close() {
      files.close();
      server.close();
    },
  };
}
