import { generateKeyPairSync, verify } from "node:crypto";
import { sendJson, serve } from "../support/server.js";

export const MINUTE = 60_000;
export const keys = generateKeyPairSync("rsa", { modulusLength: 2048 });
export const privateKey = keys.privateKey.export({ type: "pkcs1", format: "pem" }) as string;

type Answer = [status: number, body: unknown, headers?: Record<string, string>];

/** GitHub as an app sees it. It checks each JWT with `node:crypto`, and each token, on a clock of its own. */
export class AppServer {
  /** Its time less ours. */
  skew = 0;
  /** How long a new token is refused. */
  settling = 0;
  installations = new Map([
    ["acme", 1],
    ["globex", 2],
  ]);
  tokens = new Map<string, { installation: number; madeAt: number; asked: unknown }>();
  /** Each request as `METHOD path credential status`. */
  log: string[] = [];
  claims: any[] = [];
  /** Answers in place of the server, where it returns something. */
  intercept: (route: string) => Answer | undefined | Promise<Answer | undefined> = () => undefined;
  #made = 0;
  #prefix: string;

  constructor(prefix = "ghs") {
    this.#prefix = prefix;
  }

  /** The options of a client that reaches it over loopback. */
  async listen() {
    const { url } = await serve(async ({ method, url, headers, body }, response) => {
      sendJson(response, ...(await this.#respond(`${method} ${url}`, headers.authorization, body.toString())));
    });
    return { baseUrl: url, retry: { baseDelay: 1 } };
  }

  /** For tests under fake timers, and for hosts that do not exist. */
  fetch = async (url: string, init: RequestInit) => {
    const route = `${init.method} ${url.replace(/^https:\/\/[^/]+(\/api\/v3)?/, "")}`;
    const authorization = new Headers(init.headers).get("authorization") ?? undefined;
    const [status, body, headers] = await this.#respond(route, authorization, init.body as string);
    return Response.json(body, { status, headers });
  };

  count(pattern: RegExp) {
    return this.log.filter((line) => pattern.test(line)).length;
  }

  async #respond(route: string, authorization: string | undefined, body: string): Promise<Required<Answer>> {
    const token = authorization?.replace("Bearer ", "") ?? "none";
    const isJwt = token.startsWith("eyJ");
    const intercepted = await this.intercept(route);
    const refusal = isJwt ? this.#checkJwt(token) : this.#checkToken(token);
    const [status, reply, headers]: Answer = refusal
      ? [401, { message: refusal }]
      : (intercepted ?? (isJwt ? this.#answerApp(route, body) : [200, { token }]));
    this.log.push(`${route} ${isJwt ? "jwt" : token} ${status}`);
    return [status, reply, { date: new Date(this.#now()).toUTCString(), ...headers }];
  }

  #now() {
    return Date.now() + this.skew;
  }

  #checkJwt(jwt: string) {
    const [header = "", payload = "", signature = ""] = jwt.split(".");
    const read = (part: string) => JSON.parse(Buffer.from(part, "base64url").toString());
    const isSigned = verify(
      "RSA-SHA256",
      Buffer.from(`${header}.${payload}`),
      keys.publicKey,
      Buffer.from(signature, "base64url"),
    );
    if (!isSigned || read(header).alg !== "RS256") return "A JSON web token could not be decoded";
    this.claims.push(read(payload));
    const { iat, exp } = read(payload);
    const now = this.#now() / 1000;
    if (!Number.isInteger(iat) || iat > now) return "'Issued at' claim ('iat') must be in the past";
    if (!Number.isInteger(exp) || exp <= now) return "'Expiration time' claim ('exp') must be in the future";
    return exp > now + 600 ? "'Expiration time' claim ('exp') is too far in the future" : undefined;
  }

  #checkToken(token: string) {
    const age = this.#now() - (this.tokens.get(token)?.madeAt ?? 0);
    return token === "none" || (age >= this.settling && age < 60 * MINUTE) ? undefined : "Bad credentials";
  }

  #answerApp(route: string, body: string): Answer {
    const notFound: Answer = [404, { message: "Not Found" }];
    const login = /^GET \/\w+\/([^/]+).*\/installation$/.exec(route)?.[1]?.toLowerCase();
    if (login !== undefined) {
      const id = this.installations.get(login);
      return id ? [200, { id, account: { login } }] : notFound;
    }
    const installation = Number(/^POST \/app\/installations\/(\d+)\/access_tokens$/.exec(route)?.[1]);
    if (!installation) return [200, { token: "jwt" }];
    if (![...this.installations.values()].includes(installation)) return notFound;
    const token = `${this.#prefix}_${installation}_${++this.#made}`;
    const asked = JSON.parse(body);
    this.tokens.set(token, { installation, madeAt: this.#now(), asked });
    const expires_at = new Date(this.#now() + 60 * MINUTE).toISOString();
    return [201, { token, expires_at, permissions: asked.permissions ?? { contents: "write" } }];
  }
}
