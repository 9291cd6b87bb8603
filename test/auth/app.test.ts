import { generateKeyPairSync, sign } from "node:crypto";
import { ArgumentError, Client, Connection, NotFoundError, ServerError, UnauthorizedError } from "hubwright";
import { appAuth } from "hubwright/auth";
import { describe, expect, test, vi } from "vitest";
import { description } from "../support/examples.js";
import { AppServer, keys, MINUTE, privateKey } from "./app-server.js";
import { failure, gate, pass, shown, skipWaits } from "./support.js";

const R = "/repos/acme/widget";
const MINT = /access_tokens/;

async function setUp(options = {}) {
  const server = new AppServer();
  const app = appAuth({ appId: 7, privateKey, ...options });
  const network = await server.listen();
  return { server, app, network, github: new Client(app, network) };
}

function setUpWithoutWaits(options = {}) {
  skipWaits();
  const server = new AppServer();
  const auth = appAuth({ appId: 7, privateKey, ...options });
  return { server, github: new Client(auth, { fetch: server.fetch, timeout: Infinity, rateLimit: false }) };
}

/** The token that a route was called with. */
const tokenOn = async (github, route = `GET ${R}`) => (await github.request(route)).token;
const twenty = (call) => Promise.all(Array.from({ length: 20 }, (_, index) => call(index)));

describe("sign, in place of a private key", () => {
  const rs256 = (bytes) => sign("RSA-SHA256", bytes, keys.privateKey);
  const signingWith = (sign) => setUpWithoutWaits({ privateKey: undefined, sign });

  test.each([
    ["a Buffer", rs256],
    ["an ArrayBuffer, later", async (bytes) => new Uint8Array(rs256(bytes)).buffer],
  ])("may give %s, and is asked once for many calls", async (_, answer) => {
    const signer = vi.fn(answer);
    const { server, github } = signingWith(signer);
    expect(new Set(await twenty(() => tokenOn(github)))).toEqual(new Set(["ghs_1_1"]));
    expect([signer.mock.calls.length, server.count(/401$/)]).toEqual([1, 0]);
  });

  test.each([
    ["throws", () => Promise.reject(new Error("KMS is down")), "KMS is down"],
    ["hangs", () => new Promise(() => {}), '"sign" gave no answer in 30000 ms.'],
    ["gives base64", () => "c2ln", `"sign" must give the signature's bytes, but gave a string.`],
    ["gives a whole reply", () => ({ Signature: [] }), `"sign" must give the signature's bytes, but gave an object.`],
  ])("that %s fails the call unsent, and is asked again by the next", async (_, fault, message) => {
    const { server, github } = signingWith(vi.fn(rs256).mockImplementationOnce(fault as any));
    expect([(await failure(tokenOn(github))).message, server.log]).toEqual([message, []]);
    expect(await tokenOn(github)).toBe("ghs_1_1");
  });

  test("must be a function, and cannot go with a key", () => {
    expect(() => appAuth({ appId: 7, sign: "key" as any })).toThrow('"sign" must be a function');
    expect(() => appAuth({ appId: 7, privateKey, sign: rs256 })).toThrow('Give "privateKey" or "sign", but not both.');
  });
});

describe("the JWT", () => {
  test.each([
    [{ appId: " 7\n" }, 7],
    [{ clientId: "Iv23liExample" }, "Iv23liExample"],
  ])("has a signature and times that the server accepts: %j", async (id, iss) => {
    const { server, github } = await setUp(id);
    await github.request("GET /app");
    pass(20 * MINUTE);
    await github.request("GET /app");
    expect(server.log).toEqual(["GET /app jwt 200", "GET /app jwt 200"]);
    expect(server.claims[0]).toEqual({ iss, iat: expect.any(Number), exp: server.claims[0].iat + 600 });
  });

  test.each([60, -60, -2, 10])("is signed again when the server's clock is %i minutes off", async (minutes) => {
    const { server, github } = await setUp();
    server.skew = minutes * MINUTE;
    expect(new Set(await twenty(() => tokenOn(github, "GET /app")))).toEqual(new Set(["jwt"]));
    expect(server.count(/401$/)).toBeGreaterThan(0);
    server.log = [];
    await tokenOn(github);
    expect(server.count(/401$/)).toBe(0);
  });

  test("with another app's key is refused once", async () => {
    const other = generateKeyPairSync("rsa", { modulusLength: 1024 }).privateKey;
    const { server, github } = await setUp({ privateKey: other.export({ type: "pkcs8", format: "pem" }) });
    expect(await failure(tokenOn(github))).toBeInstanceOf(UnauthorizedError);
    expect(server.log).toHaveLength(1);
    expect(await github.checkCredentials()).toBe(false);
  });

  test("goes to exactly the routes for which GitHub's description asks for it", async () => {
    const server = new AppServer();
    const auth = appAuth({ appId: 7, privateKey, installationId: 1 });
    let sent = "";
    const fetch = async (url, init) => {
      sent = init.headers.authorization ?? "";
      return MINT.test(url) && url.includes("/1/") ? server.fetch(url, init) : new Response(null, { status: 204 });
    };
    const connection = new Connection(auth, { fetch, rateLimit: false, cache: false });
    // This one takes a JWT like all under /app, but its text does not say so.
    const expected = ["GET /app/installation-requests"];
    const found: string[] = [];
    for (const [path, verbs] of Object.entries<any>(description.paths)) {
      for (const [verb, spec] of Object.entries<any>(verbs)) {
        const route = `${verb.toUpperCase()} ${path}`;
        if (/must use a \[JWT\]/.test(spec.description ?? "")) expected.push(route);
        if (path.startsWith("/applications/")) continue;
        await connection.request(route.replace(/\{[^}]+\}/g, "5"));
        if (sent.startsWith("Bearer eyJ")) found.push(route);
      }
    }
    expect(expected.length).toBeGreaterThan(20);
    expect(found.sort()).toEqual(expected.sort());
  });

  test("is kept from routes that only look like the app's, or take something else", async () => {
    const { github } = await setUp({ installationId: 1 });
    expect(await tokenOn(github, `GET ${R}/contents/installation`)).toBe("ghs_1_1");
    expect(await tokenOn(github, "GET /repos/acme/installation")).toBe("ghs_1_1");
    expect(await tokenOn(github, "POST /app-manifests/abc/conversions")).toBe("none");
    await expect(github.apps.checkToken({ client_id: "a", access_token: "b" })).rejects.toThrow("oauthAppAuth");
  });
});

describe("finding the installation", () => {
  test.each([
    [`${R}/issues`, R],
    ["/orgs/acme/teams", "/orgs/acme"],
    ["/users/acme/repos", "/users/acme"],
    ["/organizations/acme/settings/billing/usage", "/orgs/acme"],
    ["/networks/acme/widget/events", R],
    ["/repositories/42/issues", "/repositories/42"],
  ])("from %s", async (path, subject) => {
    const { server, github } = await setUp();
    server.installations.set("42", 1);
    await github.request(`GET ${path}`);
    expect(server.log).toEqual([
      `GET ${subject}/installation jwt 200`,
      "POST /app/installations/1/access_tokens jwt 201",
      `GET ${path} ghs_1_1 200`,
    ]);
  });

  test("takes one look-up and one token for each account", async () => {
    const { server, github } = await setUp();
    const tokens = await twenty((n) => tokenOn(github, `GET /repos/${["acme", "globex", "ACME"][n % 3]}/r${n}`));
    expect(tokens.map((token) => server.tokens.get(token)?.installation)).toEqual(
      tokens.map((_, n) => (n % 3 === 1 ? 2 : 1)),
    );
    expect([server.count(/installation /), server.count(MINT)]).toEqual([2, 2]);
  });

  test("a repository without the app does not fail its neighbour, nor one that has moved mislead it", async () => {
    const { server, app, github } = await setUp();
    server.intercept = (route) => {
      if (route.includes("/moved/installation")) return [200, { id: 2, account: { login: "globex" } }];
      return route.includes("/closed/") ? [404, {}] : undefined;
    };
    expect(await tokenOn(github, "GET /repos/acme/moved")).toBe("ghs_2_1");
    const closed = failure(app.forInstallation({ repo: "acme/closed" }).getToken(github));
    const [error, token] = await Promise.all([closed, tokenOn(github)]);
    expect([error.message, token]).toEqual([expect.stringContaining("not installed on acme/closed"), "ghs_1_2"]);
  });

  test("a repository that does not exist is GitHub's 404, on the first call as on later ones", async () => {
    const { server, github } = await setUp();
    server.intercept = (route) => (route.includes("/acme/planned") ? [404, { message: "Not Found" }] : undefined);
    for (const _ of [1, 2]) expect(await github.repos.exists("acme/planned")).toBe(false);
    expect(server.log).toEqual([
      "GET /repos/acme/planned/installation jwt 404",
      "GET /users/acme/installation jwt 200",
      "POST /app/installations/1/access_tokens jwt 201",
      "GET /repos/acme/planned ghs_1_1 404",
      "GET /repos/acme/planned ghs_1_1 404",
    ]);
  });

  test.each([{}, { installationId: 9 }])("a missing one is an error, and never a check's no: %j", async (options) => {
    const { github } = await setUp(options);
    const error = await failure(github.pulls.checkIfMerged({ repo: "initech/widget", pull_number: 1 }));
    expect(error).toBeInstanceOf(ArgumentError);
    expect(error.cause).toBeInstanceOf(NotFoundError);
  });

  test("follows an app that was installed anew", async () => {
    const { server, github } = setUpWithoutWaits();
    await tokenOn(github);
    pass(MINUTE);
    server.tokens.clear();
    server.installations.set("acme", 3);
    expect(await tokenOn(github)).toBe("ghs_3_2");
  });

  test("a call that names no account needs a chosen one", async () => {
    const { server, app, network, github } = await setUp();
    await expect(github.graphql("{ viewer { login } }")).rejects.toThrow("forInstallation()");
    expect(server.log).toEqual([]);
    for (const choice of [{ org: "globex" }, { user: "globex" }, { repo: "globex/x" }, { installationId: "2" }]) {
      expect(await tokenOn(new Client(app.forInstallation(choice), network), "GET /search/code")).toBe("ghs_2_1");
    }
    expect(() => app.forInstallation({ installationId: undefined })).toThrow('"installationId" is undefined');
  });

  test("works for an upload on Enterprise Server", async () => {
    const server = new AppServer();
    const baseUrl = "https://git.example.test/api/v3";
    const github = new Client(appAuth({ appId: 7, privateKey }), { baseUrl, fetch: server.fetch });
    expect(await tokenOn(github, `POST https://git.example.test/api/uploads${R}/releases/1/assets`)).toBe("ghs_1_1");
  });
});

describe("installation tokens", () => {
  test("a walk that outlives its token finishes, without one refusal", async () => {
    const { server, network, github } = await setUp();
    server.intercept = (route) => {
      if (!route.includes("/labels")) return undefined;
      const page = Number(/[?&]page=(\d)/.exec(route)?.[1] ?? 1);
      const link = `<${network.baseUrl}/repositories/42/labels?page=${page + 1}>; rel="next"`;
      return [200, [page], page < 5 ? { link } : {}];
    };
    const items: unknown[] = [];
    for await (const item of github.paginate(`GET ${R}/labels`)) {
      items.push(item);
      pass(40 * MINUTE);
    }
    expect(items).toEqual([1, 2, 3, 4, 5]);
    expect([server.count(MINT), server.count(/401$/)]).toEqual([3, 0]);
    // The links name the repository by its id, which must not cost a look-up of its own.
    expect(server.count(/installation /)).toBe(1);
  });

  test.each([0, 60, -60])("are renewed five minutes early, with the server's clock %i minutes off", async (minutes) => {
    const { server, github } = await setUp();
    server.skew = minutes * MINUTE;
    pass(0);
    await tokenOn(github);
    pass(54 * MINUTE);
    expect(await tokenOn(github)).toBe("ghs_1_1");
    pass(2 * MINUTE);
    expect(await tokenOn(github)).toBe("ghs_1_2");
  });

  test.each([
    ["expired", () => pass(61 * MINUTE)],
    ["revoked", (server) => [pass(MINUTE), server.tokens.clear()]],
  ])("20 calls that find the token %s share one renewal", async (_, spoil) => {
    const { server, github } = await setUp();
    await tokenOn(github);
    spoil(server);
    expect(new Set(await twenty(() => tokenOn(github)))).toEqual(new Set(["ghs_1_2"]));
    expect(server.count(MINT)).toBe(2);
  });

  test("one that comes without its end lasts an hour; a reply without one is an error", async () => {
    const { server, app, github } = await setUp({ installationId: 1 });
    server.intercept = () => [201, { token: "mocked" }];
    const { token, expiresAt } = await app.getToken(github);
    expect([token, Math.round((Date.parse(expiresAt) - Date.now()) / (10 * MINUTE))]).toEqual(["mocked", 6]);
    server.intercept = () => [201, {}];
    pass(60 * MINUTE);
    await expect(app.getToken(github)).rejects.toThrow('no usable "token"');
  });

  test("one caller's abort does not end the renewal", async () => {
    const { server, github } = await setUp({ installationId: 1 });
    const [arrived, release, first] = [gate(), gate(), new AbortController()];
    server.intercept = () => {
      arrived.open();
      return release.opened;
    };
    const aborted = failure(github.request(`GET ${R}`, {}, { signal: first.signal }));
    const other = tokenOn(github);
    await arrived.opened;
    first.abort("enough");
    expect(await aborted).toBe("enough");
    release.open();
    expect(await other).toBe("ghs_1_1");
    expect(server.count(MINT)).toBe(1);
  });

  test("a new one is tried again for the seconds in which it is refused", async () => {
    const { server, github } = setUpWithoutWaits();
    server.settling = 5000;
    expect(await tokenOn(github, `POST ${R}/issues`)).toBe("ghs_1_1");
    expect([server.count(/401$/), server.count(/issues .* 200/)]).toEqual([3, 1]);
  });

  test("a refusal that lasts ends the call after one renewal", async () => {
    const { server, github } = setUpWithoutWaits();
    server.settling = Infinity;
    expect(await failure(tokenOn(github))).toBeInstanceOf(UnauthorizedError);
    expect(server.count(MINT)).toBe(2);
  });

  test("a failed renewal leaves a live token in use, and is not taken for the caller's write", async () => {
    const { server, github } = await setUp();
    await tokenOn(github);
    server.intercept = (route) => (MINT.test(route) ? [503, {}] : undefined);
    pass(56 * MINUTE);
    expect(await tokenOn(github)).toBe("ghs_1_1");
    pass(4 * MINUTE);
    const error = await failure(tokenOn(github, `POST ${R}/issues`));
    expect([error instanceof ServerError, error.outcomeUnknown]).toEqual([true, false]);
    server.intercept = () => undefined;
    expect(await tokenOn(github)).toBe("ghs_1_2");
  });

  test("a revoked one is not used again, and a retry revokes the same one", async () => {
    const { server, github } = await setUp({ installationId: 1 });
    server.intercept = (route) => (route.startsWith("DELETE") && !server.count(/502/) ? [502, {}] : undefined);
    await github.apps.revokeInstallationAccessToken();
    expect(server.count(/^DELETE .* ghs_1_1/)).toBe(2);
    expect(await tokenOn(github)).toBe("ghs_1_2");
  });

  test("are narrowed, and kept apart by their limits", async () => {
    const { server, app, github } = await setUp({ installationId: 1, permissions: { contents: "read" } });
    const narrow = await app.forInstallation({ repositories: ["b", "a"] }).getToken(github);
    expect(narrow).toEqual({
      token: "ghs_1_1",
      installationId: 1,
      permissions: { contents: "read" },
      expiresAt: expect.any(String),
    });
    expect(await app.forInstallation({ repositories: ["a", "b"] }).getToken(github)).toEqual(narrow);
    await app
      .forInstallation({ repositories: ["a"] })
      .forInstallation({ repositoryIds: [5] })
      .getToken(github);
    await tokenOn(github);
    expect([...server.tokens.values()].map(({ asked }) => asked)).toEqual([
      { repositories: ["a", "b"], permissions: { contents: "read" } },
      { repository_ids: [5], permissions: { contents: "read" } },
      { permissions: { contents: "read" } },
    ]);
  });

  test("stay on their host when clients share a strategy", async () => {
    const { app, github } = await setUp();
    const elsewhere = await new AppServer("other").listen();
    expect(await Promise.all([tokenOn(github), tokenOn(new Client(app, elsewhere))])).toEqual(["ghs_1_1", "other_1_1"]);
    expect((await app.forInstallation({ org: "acme" }).getToken(new Connection(elsewhere))).token).toBe("other_1_1");
  });

  test("show in no strategy, client, hook, log or error; nor do the key and the JWT", async () => {
    const { server, app, network } = await setUp();
    const seen: unknown[] = [];
    const note = (event) => seen.push(event);
    const github = new Client(app, {
      ...network,
      hooks: { onRequest: note, onResponse: note },
      logger: { debug: note },
    });
    server.intercept = (route) => (route === `GET ${R}` ? [400, { message: "Not for ghs_1_1" }] : undefined);
    const error = await failure(tokenOn(github));
    expect(seen.length).toBeGreaterThan(5);
    expect(shown(app, github, seen, error)).not.toMatch(/ghs_1_1|eyJ|MII|Uint8Array/);
  });

  test("checkCredentials asks as the app, or as its chosen installation", async () => {
    const { server, app, network, github } = await setUp();
    expect([await github.checkCredentials(), await github.getScopes()]).toEqual([true, undefined]);
    expect(await new Client(app.forInstallation({ installationId: 1 }), network).checkCredentials()).toBe(true);
    expect([server.log[0], server.log.at(-1)]).toEqual(["GET /app jwt 200", "GET /rate_limit ghs_1_1 200"]);
  });

  test.each([
    [{ repositories: [] }, "would not limit the token"],
    [{ permissions: { contents: undefined } }, "would not limit the token"],
    [{ repositories: ["acme/widget"] }, "without their owner"],
    [{ installationId: "" }, '"installationId" must be a whole number'],
    [{ installationId: 1, org: "acme" }, "not both"],
    [{ org: ".." }, "point elsewhere"],
    [{ appId: undefined }, '"appId" or its "clientId"'],
    [{ appId: Number.NaN }, '"appId" must be a whole number'],
    [{ appId: '"7"' }, 'The value in "appId" holds a quote'],
    [{ installationID: 1 }, 'Did you mean "installationId"?'],
  ])("refuses %j", (options: any, message) => {
    expect(() => appAuth({ appId: 7, privateKey, ...options })).toThrow(message);
  });
});

describe("private keys", () => {
  const pkcs8 = keys.privateKey.export({ type: "pkcs8", format: "pem" }) as string;
  const base64 = (text) => Buffer.from(text).toString("base64");
  const publicKey = keys.publicKey.export({ type: "spki", format: "pem" });

  test.each<[string, (pem: string) => string | Uint8Array]>([
    ["as downloaded", (pem) => pem],
    ["CRLF and a byte-order mark", (pem) => `\ufeff${pem.replaceAll("\n", "\r\n")}`],
    ["in quotes", (pem) => `'${pem}'`],
    ["literal \\n", (pem) => pem.replaceAll("\n", "\\n")],
    ["JSON twice over", (pem) => JSON.stringify(JSON.stringify(pem.replaceAll("\n", "\r\n")).replaceAll("/", "\\/"))],
    ["spaces for line breaks", (pem) => pem.replaceAll("\n", " ")],
    ["no line breaks", (pem) => pem.replaceAll("\n", "")],
    ["indented, with continued lines", (pem) => pem.replaceAll("\n", " \\\n    ")],
    ["base64", (pem) => base64(pem)],
    ["base64, wrapped and quoted", (pem) => `"${base64(`\ufeff${pem}`).replace(/.{76}/g, "$&\n")}"\n`],
    ["base64 of UTF-16", (pem) => base64(Buffer.from(pem, "utf16le"))],
    ["without its first and last line", (pem) => pem.replace(/-----.*/g, "")],
    ["after a public key", (pem) => publicKey + pem],
    ["bytes", (pem) => Buffer.from(pem)],
    ["UTF-16 bytes", (pem) => Buffer.from(`\ufeff${pem}`, "utf16le")],
    ["DER bytes", (pem) => Buffer.from(pem.replace(/-----.*/g, ""), "base64")],
  ])("signs with PKCS#1 and PKCS#8: %s", async (_, store) => {
    for (const pem of [privateKey, pkcs8]) {
      const github = new Client(appAuth({ appId: 7, privateKey: store(pem) }), { fetch: new AppServer().fetch });
      expect(await tokenOn(github, "GET /app")).toBe("jwt");
    }
  });

  const locked = (type, format = "pem") =>
    keys.privateKey.export({ type, format, cipher: "aes-128-cbc", passphrase: "x" } as any);
  const elliptic = generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey;

  test.each([
    ["is a public key", publicKey],
    ["is a public key", base64(keys.publicKey.export({ type: "pkcs1", format: "pem" }))],
    ["is a public key", keys.publicKey.export({ type: "spki", format: "der" })],
    ["is encrypted", locked("pkcs1")],
    ["is encrypted", locked("pkcs8")],
    ["is encrypted", locked("pkcs8", "der")],
    ["is not an RSA key", elliptic.export({ type: "pkcs8", format: "pem" })],
    ["is not an RSA key", elliptic.export({ type: "sec1", format: "pem" })],
    ["is an SSH key", privateKey.replaceAll("RSA PRIVATE", "OPENSSH PRIVATE")],
    ["is cut short", privateKey.split("\n")[0]],
    ["is cut short", privateKey.split("\n").toSpliced(5, 1).join("\n")],
    ["looks like the name of a file", "./keys/app.private-key.pem"],
    ["is not a PEM private key", "0123456789abcdef0123456789abcdef01234567"],
    ["must be the content of a .pem file", undefined],
  ])("says of a bad one that it %s (%#)", async (message, stored) => {
    const error = await failure((async () => appAuth({ appId: 7, privateKey: stored as string }))());
    expect(error).toMatchObject({
      parameter: "privateKey",
      message: expect.stringContaining(`"privateKey" ${message}`),
    });
    expect(shown(error)).not.toMatch(/MII/);
  });
});
