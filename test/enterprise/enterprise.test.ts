import { ArgumentError, Client, PaginationError, Repos, ResponseValidationError } from "hubwright";
import { EnterpriseClient } from "hubwright/enterprise";
import { describe, expect, test, vi } from "vitest";
import { sendJson, serve } from "../support/server.js";

const TOKEN = "the-clients-token";
const enterprise = "acme";
const range = (length: number) => Array.from({ length }, (_, n) => n + 1);

/** A client whose requests go to `answer`, and the path and query of each. */
function stubbed(answer: (url: URL, headers: Headers) => Response, options: object = {}) {
  const sent: string[] = [];
  const fetch = async (href: string, init: RequestInit) => {
    const url = new URL(href);
    sent.push(url.pathname + url.search);
    return answer(url, new Headers(init.headers));
  };
  return { sent, github: new EnterpriseClient(TOKEN, { fetch, ...options }), plain: new Client(TOKEN, { fetch }) };
}

describe("a SCIM list", () => {
  const user = (n: number) => ({
    schemas: ["user"],
    id: `u${n}`,
    active: true,
    emails: [],
    meta: { resourceType: "User" },
  });
  const idsOf = (users: any[]) => users.map(({ id }) => id);

  /** Pages `users` as RFC 7644 says, with at most `largest` on a page. */
  const scim =
    (users: object[], largest = 100) =>
    ({ searchParams }: URL) => {
      const startIndex = Number(searchParams.get("startIndex") ?? 1);
      const count = Math.min(Number(searchParams.get("count") ?? 30), largest);
      const Resources = users.slice(startIndex - 1, startIndex - 1 + count);
      const body = { schemas: ["list"], totalResults: users.length, startIndex, itemsPerPage: Resources.length };
      return new Response(JSON.stringify(users.length > 0 ? { ...body, Resources } : body), {
        headers: { "content-type": "application/scim+json" },
      });
    };
  const USERS = "/scim/v2/enterprises/acme/Users";
  const lists = {
    method: ({ github }: any, params = {}) =>
      github.enterpriseAdmin.listProvisionedIdentitiesEnterprise({ enterprise, ...params }),
    paginate: ({ plain }: any, params = {}) => plain.paginate(`GET ${USERS}`, params),
  };

  describe.each(Object.entries(lists))("by %s", (_, list) => {
    const users = range(250).map(user);

    test("comes whole", async () => {
      const stub = stubbed(scim(users));
      const walk = list(stub);

      expect(await walk.all()).toEqual(users);
      expect(walk.truncated).toBe(false);
      expect(stub.sent).toEqual(["", "&startIndex=101", "&startIndex=201"].map((rest) => `${USERS}?count=100${rest}`));
    });

    test.each([0, 1, 100, 101])("of %i comes whole from a server with smaller pages", async (length) => {
      const stub = stubbed(scim(users.slice(0, length), 50));

      expect(await list(stub).all()).toEqual(users.slice(0, length));
      expect(stub.sent).toHaveLength(Math.max(1, Math.ceil(length / 50)));
    });

    test("keeps the caller's filter, size and start", async () => {
      const stub = stubbed(scim(users));
      const walk = list(stub, { filter: 'userName eq "a&b"', startIndex: 241, count: 6 });

      expect(await walk.all()).toEqual(users.slice(240));
      expect(walk.truncated).toBe(false);
      expect(stub.sent.map((path) => Object.fromEntries(new URLSearchParams(path.split("?")[1])))).toEqual(
        ["241", "247"].map((startIndex) => ({ filter: 'userName eq "a&b"', startIndex, count: "6" })),
      );
    });

    test("goes on from a cursor, and gives a page by its number", async () => {
      const stub = stubbed(scim(users));
      const { next, totalCount } = await list(stub).page(2);
      const { value } = await list(stub).pages({ from: next }).next();

      expect([totalCount, value.items, value.next]).toEqual([250, users.slice(200), undefined]);
    });

    test("gives nobody twice when one is added, and skips nobody when one goes", async () => {
      for (const change of [(all: object[]) => all.unshift(user(0)), (all: object[]) => all.shift()]) {
        const changing = [...users];
        const walk = list(stubbed(scim(changing)));
        const seen = [];
        for await (const one of walk) if (seen.push(one) === 1) change(changing);

        expect(new Set(idsOf(seen)).size).toBe(seen.length);
        expect([seen.length, walk.truncated]).toEqual([250, false]);
      }
    });

    test("fails on a server that ignores startIndex", async () => {
      const stub = stubbed((url) => scim(users)(new URL(url.pathname, url)));

      await expect(list(stub).all()).rejects.toThrow(PaginationError);
      expect(stub.sent).toHaveLength(2);
    });
  });

  test("asks for SCIM's media type, and leaves the enterprise out of the path only on a server", async () => {
    const accepts: unknown[] = [];
    const answer = (url: URL, headers: Headers) => accepts.push(headers.get("accept")) && scim([user(1)])(url);
    const server = stubbed(answer as any, { baseUrl: "https://git.example.test/api/v3" });
    const cloud = stubbed(answer as any);

    expect(await server.github.enterpriseAdmin.listProvisionedIdentitiesEnterprise().all()).toEqual([user(1)]);
    await expect(cloud.github.enterpriseAdmin.listProvisionedIdentitiesEnterprise().all()).rejects.toThrow(
      '"enterprise" is missing',
    );
    expect([server.sent, cloud.sent, accepts]).toEqual([
      ["/api/v3/scim/v2/Users?count=100"],
      [],
      ["application/scim+json"],
    ]);
  });
});

describe("other lists", () => {
  const linkTo = (url: URL, name: string, value: string) => {
    const next = new URL(url);
    next.searchParams.set(name, value);
    return { link: `<${next}>; rel="next"` };
  };

  test("an audit log of several pages comes whole, with a config that is an object", async () => {
    const events = range(230).map((n) => ({
      _document_id: `d${n}`,
      "@timestamp": n,
      action: "hook.create",
      config: { url: "a" },
    }));
    const { github, sent } = stubbed(
      (url) => {
        const start = Number(url.searchParams.get("after")?.slice(2) ?? 0);
        const headers = start + 100 < events.length ? linkTo(url, "after", `M+${start + 100}`) : {};
        return Response.json(events.slice(start, start + 100), { headers });
      },
      { validation: "strict" },
    );
    const log = github.enterpriseAdmin.getAuditLog({ enterprise, phrase: "action:hook" });

    expect([await log.all({ concurrency: 4 }), log.truncated]).toEqual([events, false]);
    expect(
      sent.map((path) => path.replace("/enterprises/acme/audit-log?phrase=action%3Ahook&per_page=100", "")),
    ).toEqual(["", "&after=M%2B100", "&after=M%2B200"]);
  });

  test("an audit log's event may name several organizations or repositories", async () => {
    const events = [
      { org: ["a", "b"], org_id: [1, 2] },
      { repo: ["a/x"], repository: ["a/x"] },
      { org: "a", org_id: 1 },
    ];
    const { github } = stubbed(() => Response.json(events), { validation: "strict" });

    expect(await github.enterpriseAdmin.getAuditLog({ enterprise }).all()).toEqual(events);
    expect(await github.orgs.getAuditLog({ org: "acme" }).all()).toEqual(events);
  });

  test("a reply of the wrong type is refused", async () => {
    const { github } = stubbed(() => Response.json([{ action: 1 }]));

    await expect(github.orgs.getAuditLog({ org: "acme" }).all()).rejects.toThrow(ResponseValidationError);
  });

  test.each(["listIdpGroupsForOrg", "listExternalIdpGroupsForOrg"] as const)(
    "teams.%s never takes its page for a number",
    async (name) => {
      const group = (n: number) => ({ group_id: name === "listIdpGroupsForOrg" ? `${n}` : n, group_name: "a" });
      let pages = [[group(1)]];
      const { github, sent } = stubbed((url, headers) => {
        if (headers.has("if-none-match")) return new Response(null, { status: 304 });
        const index = url.searchParams.get("page") === "b3/+=" ? 1 : 0;
        const link = pages[index + 1] && linkTo(url, "page", "b3/+=");
        return Response.json({ groups: pages[index] }, { headers: { etag: '"a"', ...link } });
      });
      const list = github.teams[name]({ org: "acme", per_page: 1 });

      await list.all();
      // The first page is as it was, so only a fresh reply has the link to the new one.
      pages = [[group(1)], [group(2)]];
      expect(await list.all()).toEqual(pages.flat());
      await expect(list.page(2)).rejects.toThrow("has no numbered pages");
      expect(sent.flatMap((path) => /[?&]page=(.*)/.exec(path)?.[1] ?? [])).toEqual(["b3%2F%2B%3D"]);
    },
  );

  test("live migrations follow the cursor in their body", async () => {
    const { github, sent } = stubbed(({ searchParams }) => {
      const isFirst = !searchParams.has("after");
      return Response.json({
        total_count: 2,
        migrations: [{ migration_id: `${isFirst}` }],
        next_cursor: isFirst ? "a&b" : "",
      });
    });

    expect(await github.enterpriseAdmin.liveMigrationList().all()).toHaveLength(2);
    expect(sent).toEqual(["/enterprise/live-migrations", "/enterprise/live-migrations?after=a%26b"]);
  });

  test("a cost center's resources are walked by has_next_page", async () => {
    const { github } = stubbed(({ searchParams }) => {
      const page = searchParams.get("page") ?? "1";
      return Response.json({
        id: "c",
        name: "C",
        resources: [{ type: "User", name: page }],
        has_next_page: page === "1",
      });
    });
    const resources = await github.billing.listCostCenterResources({ enterprise, cost_center_id: "c" }).all();

    expect(resources.map(({ name }) => name)).toEqual(["1", "2"]);
  });
});

describe("/manage/v1", () => {
  const password = "console-pässword";

  async function servers(answer: Parameters<typeof serve>[0], options: object = {}) {
    const api = await serve((_, response) => sendJson(response, 200, {}));
    const manage = await serve(answer);
    const github = new EnterpriseClient(TOKEN, {
      baseUrl: `${api.url}/api/v3`,
      manage: { url: manage.url, password },
      ...options,
    });
    return { api, manage, github };
  }

  test("gets its own password, and none of the client's credentials", async () => {
    const addToken = (request: Request) => request.headers.set("x-from-ky", TOKEN);
    const { api, manage, github } = await servers((_, response) => sendJson(response, 200, [{ hostname: "a" }]), {
      headers: { authorization: `Bearer ${TOKEN}`, "x-gateway": TOKEN },
      ky: { hooks: { beforeRequest: [addToken] } },
    });

    expect(await github.enterpriseAdmin.getVersion().all()).toEqual([{ hostname: "a" }]);
    await github.enterpriseAdmin.getLicenseInformation();
    const basic = Buffer.from(`api_key:${password}`).toString("base64");
    expect(manage.requests).toMatchObject([
      { url: "/manage/v1/version", headers: { authorization: `Basic ${basic}` } },
    ]);
    expect(JSON.stringify(manage.requests.map(({ headers }) => headers))).not.toContain(TOKEN);
    expect(api.requests).toMatchObject([
      { url: "/api/v3/enterprise/settings/license", headers: { authorization: `Bearer ${TOKEN}` } },
    ]);
  });

  test("a redirect to the API carries neither credential", async () => {
    const { api, github } = await servers((_, response) =>
      response.writeHead(302, { location: `${api.url}/api/v3/x` }).end(),
    );

    await github.enterpriseAdmin.getClusterStatus();
    expect(api.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  test.each(["https://git.example.test:8443/", "https://git.example.test:8443/manage/v1"])(
    "takes the URL %s, and a user",
    async (url) => {
      const fetch = vi.fn(async () => Response.json({}));
      await new EnterpriseClient({
        fetch,
        manage: { url, username: "ops", password: "secret\n" },
      }).enterpriseAdmin.getClusterStatus();

      expect(fetch).toHaveBeenCalledWith(
        "https://git.example.test:8443/manage/v1/cluster/status",
        expect.objectContaining({ headers: expect.objectContaining({ authorization: `Basic ${btoa("ops:secret")}` }) }),
      );
    },
  );

  test("without the option, a call says what is missing and sends nothing", async () => {
    const { github, sent } = stubbed(() => Response.json({}));

    for (const call of [github.enterpriseAdmin.getClusterStatus(), github.enterpriseAdmin.getVersion().all()]) {
      await expect(call).rejects.toMatchObject({ name: "ArgumentError", message: expect.stringContaining('"manage"') });
    }
    expect(sent).toEqual([]);
  });

  test.each([
    [{ password }, "manage.url"],
    [{ url: "git.example.test", password }, "manage.url"],
    [{ url: "https://git.example.test", password: "" }, "password"],
    [{ url: "https://git.example.test", password, token: "a" }, "token"],
  ])("refuses the option %j", (manage: any, name) => {
    expect(() => new EnterpriseClient({ manage })).toThrow(`"${name}"`);
  });

  test("a license goes as a multipart file, byte for byte, and again after a 503", async () => {
    const license = Uint8Array.from(range(256), (n) => n - 1);
    const forms: FormData[] = [];
    const fetch = async (url: string, init: RequestInit) => {
      const status = forms.push(await new Request(url, init).formData()) === 1 ? 503 : 202;
      return new Response(null, { status });
    };
    const github = new EnterpriseClient({
      fetch,
      retry: { baseDelay: 1 },
      manage: { url: "https://git.example.test", password },
    });

    const { url } = await github.enterpriseAdmin.licenseUpload({ license, apply: true }).withResponse();
    expect([url, forms.length]).toEqual(["https://git.example.test/manage/v1/config/license?apply=true", 2]);
    for (const form of forms)
      expect(new Uint8Array(await (form.get("license") as File).arrayBuffer())).toEqual(license);
  });

  test("a first set-up has a length, and its error does not show the new password", async () => {
    const { manage, github } = await servers((_, response) =>
      sendJson(response, 400, { message: "Weak: new-password" }),
    );

    const failure = github.enterpriseAdmin.initializeInstanceConfiguration({
      license: new Blob(["a"]),
      password: "new-password",
    });
    await expect(failure).rejects.toThrow("Weak: [redacted]");
    expect(Number(manage.requests[0]?.headers["content-length"])).toBeGreaterThan(100);
  });

  test.each(["@enterprise.ghl", "./files/a.ghl", "", undefined, {}])("refuses the license %j", async (license: any) => {
    const { manage, github } = await servers((_, response) => response.end());

    await expect(github.enterpriseAdmin.licenseUpload({ license })).rejects.toThrow(ArgumentError);
    expect(manage.requests).toEqual([]);
  });
});

test("an EnterpriseClient is a Client, with its jobs and its environment", async () => {
  for (const [name, value] of Object.entries({
    GH_HOST: "git.example.test",
    GH_ENTERPRISE_TOKEN: TOKEN,
    GITHUB_API_URL: "",
  })) {
    vi.stubEnv(name, value);
  }
  const fetch = vi.fn(async () => Response.json({}));
  const github = EnterpriseClient.fromEnv({
    fetch,
    manage: { url: "https://git.example.test:8443", password: "secret" },
  });
  await github.enterpriseAdmin.getLicenseInformation();
  await github.enterpriseAdmin.getClusterStatus();

  expect(github).toBeInstanceOf(Client);
  expect(github.repos).toBeInstanceOf(Repos);
  expect(fetch.mock.calls.map(([url]: any) => url)).toEqual([
    "https://git.example.test/api/v3/enterprise/settings/license",
    "https://git.example.test:8443/manage/v1/cluster/status",
  ]);
  expect(() => new EnterpriseClient(TOKEN, { auth: TOKEN })).toThrow("given twice");
});
