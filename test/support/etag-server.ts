// A GitHub for audits, which makes its ETags as the real one does, with none of the client's code.
import { createHash } from "node:crypto";
import { serve } from "./server.js";

export interface EtagOptions {
  /** Answers 304 to any condition, as a broken proxy might. */
  confirmsAnything?: boolean;
  /** Changes how ETags are made. */
  salt?: string;
  /** The reply to a read, in place of a repository. */
  read?: (path: string, authorization: string | null) => Read;
}

export interface Read {
  body: string | Uint8Array;
  /** Sent with a 200 only. */
  headers?: Record<string, string>;
}

/**
 * Any token is accepted, and any path is a small repository. Apps get a new token each time that they ask, and so do
 * users who refresh theirs. `fetch` needs no socket; see {@link serveEtags} for one.
 */
export function etagGitHub({ confirmsAnything, salt = "", read }: EtagOptions = {}) {
  const stars = new Map<string, number>();
  const tokens: string[] = [];
  const reads: { path: string; status: number; authorization: string | null; condition: string | null }[] = [];
  const newToken = (prefix: string) => tokens[tokens.push(`${prefix}_secret${tokens.length + 1}`) - 1];
  const repository = (path: string): Read => ({
    body: JSON.stringify({
      full_name: path.replace("/repos/", ""),
      description: "é 語 😀",
      stars: stars.get(path) ?? 0,
    }),
  });

  async function fetch(url: string, init: RequestInit): Promise<Response> {
    const path = new URL(url).pathname.replace(/^\/api\/v3/, "");
    if (path.endsWith("/access_tokens")) {
      const expires_at = new Date(Date.now() + 3_600_000).toISOString();
      return Response.json({ token: newToken("ghs"), expires_at, permissions: { metadata: "read" } }, { status: 201 });
    }
    if (path === "/login/oauth/access_token") {
      return Response.json({ access_token: newToken("ghu"), expires_in: 28_800, refresh_token: "ghr_secret" });
    }
    if (init.method !== "GET") return new Response(null, { status: 204 });

    const sent = new Headers(init.headers);
    const [authorization, condition] = [sent.get("authorization"), sent.get("if-none-match")];
    const { body, headers } = (read ?? repository)(path, authorization);
    const hash = createHash("sha256").update(salt);
    for (const name of ["accept", "authorization", "cookie"]) if (sent.has(name)) hash.update(`${sent.get(name)}:`);
    const etag = headers?.etag ?? `W/"${hash.update(body).digest("hex")}"`;
    const status = condition === etag || (condition && confirmsAnything) ? 304 : 200;
    reads.push({ path, status, authorization, condition });
    if (status === 304) return new Response(null, { status, headers: { etag } });
    return new Response(body as BodyInit, { headers: { "content-type": "application/json", etag, ...headers } });
  }

  return {
    fetch,
    /** Those that it has issued. */
    tokens,
    reads,
    /** Changes the reply at a path, such as `/repos/acme/widget`. */
    change: (path: string) => void stars.set(path, (stars.get(path) ?? 0) + 1),
    /** The paths that have cost quota since this was last called. It empties `reads`. */
    takeSpent: () => reads.splice(0).flatMap(({ path, status }) => (status === 200 ? [path] : [])),
  };
}

/** The same on a loopback port, for one test. */
export async function serveEtags(options?: EtagOptions) {
  const github = etagGitHub(options);
  const { url } = await serve(async ({ method, url: path, headers }, response) => {
    const reply = await github.fetch(url + path, { method, headers: headers as Record<string, string> });
    response.writeHead(reply.status, Object.fromEntries(reply.headers)).end(Buffer.from(await reply.arrayBuffer()));
  });
  return { ...github, url };
}
