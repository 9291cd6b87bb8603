import { Client, type ClientOptions, ResponseValidationError } from "hubwright";
import { EnterpriseClient } from "hubwright/enterprise";
import { expect, test } from "vitest";
import { endpoints, example } from "../../support/examples.js";
import { enterpriseEndpoints, examplesOf, fieldsOf, jsonSchema, resolve, sample } from "./described.js";
import {
  BROKEN_EXAMPLES,
  CHECKS,
  GIVE_TOKENS,
  NOT_LISTS,
  READING_POSTS,
  RENAMED,
  REPEATED_IN,
  WRONG_REQUEST_EXAMPLES,
} from "./exceptions.js";
import { compileRequestExamples } from "./request-examples.js";

const STORAGE = "https://storage.example.test/file";
const MANAGE = "https://git.example.test:8443";
const EXPORT = "enterprise-admin/get-enterprise-token-inventory-export";
const UPLOAD = "repos/upload-release-asset";

const camelCase = (name: string) => name.replace(/[-_](.)/g, (_, first) => first.toUpperCase());
const nameOf = (id: string) => RENAMED[id] ?? id.split("/").map(camelCase).join(".");

let answer: () => Response;
let sent: { verb: string; url: string; accept: string | null; text: string }[] = [];
const options: ClientOptions = {
  retry: false,
  rateLimit: false,
  cache: false,
  fetch: async (input, init) => {
    const request = new Request(input, init);
    const { method: verb, url, headers } = request;
    sent.push({ verb, url, accept: headers.get("accept"), text: await textOf(request) });
    return url === STORAGE ? new Response("stored") : answer();
  },
};
const github: any = new Client("secret-token", options);
const manage = { url: MANAGE, password: "secret" };
const enterprise: any = new EnterpriseClient("secret-token", { ...options, manage });
const dryRun: any = new EnterpriseClient("secret-token", { ...options, manage, allowWrite: false });
const enterpriseNames = new Set(enterpriseEndpoints.map(({ spec }) => nameOf(spec.operationId)));

/** A request's body. A multipart form comes as the JSON of its fields. */
async function textOf(request: Request): Promise<string> {
  if (!request.headers.get("content-type")?.startsWith("multipart/")) return request.text();
  const fields = [...(await request.formData())].map(async ([name, value]) => [name, await new Blob([value]).text()]);
  return JSON.stringify(Object.fromEntries(await Promise.all(fields)));
}

function call(
  name: string,
  params: object,
  reply: () => Response,
  client = enterpriseNames.has(name) ? enterprise : github,
): any {
  const [resource, method] = name.split(".") as [string, string];
  answer = reply;
  sent = [];
  return client[resource][method](params);
}

const json = (status: number, body?: unknown) => () =>
  body === undefined ? new Response(null, { status }) : Response.json(body, { status });

/** A value for every path and query parameter, and the URL that they should make. */
function addressOf({ path, spec }: any) {
  const params: Record<string, unknown> = {};
  const query: string[][] = [];
  let url = (path.startsWith("/manage/") ? MANAGE : (spec.servers?.[0].url ?? "https://api.github.com")) + path;
  for (const [index, parameter] of (spec.parameters ?? []).map(resolve).entries()) {
    const { name } = parameter;
    const described = sample({ description: parameter.description, ...parameter.schema });
    const value = name === "head" && parameter.in === "query" ? `acme:${described}` : described;
    if (parameter.in === "query") {
      const values = Array.isArray(value) ? [...value, ...value] : undefined;
      params[name] = values ?? value;
      if (values && REPEATED_IN.includes(spec.operationId)) query.push(...values.map((one) => [`${name}[]`, `${one}`]));
      else query.push([name, `${values ?? value}`]);
    } else if (typeof value === "number" || name === "owner" || name === "repo") {
      params[name] = typeof value === "number" ? 100 + index : `the-${name}`;
      url = url.replace(`{${name}}`, `${params[name]}`);
    } else {
      const keepsSlashes = parameter["x-multi-segment"] || path.endsWith("{base}...{head}");
      params[name] = `${name} #/é`;
      url = url.replace(`{${name}}`, `${name}%20%23${keepsSlashes ? "/" : "%2F"}%C3%A9`);
    }
  }
  return { params, url, query };
}

/** Each example body and one with every field, as parameters and as they should be sent. */
function bodiesOf({ spec }: any, taken: object): { params: object; sent: unknown }[] {
  if (spec.requestBody === undefined) return [{ params: {}, sent: undefined }];
  const schema = jsonSchema(spec.requestBody);
  if (spec.requestBody.content["multipart/form-data"]) {
    const names = Object.keys(fieldsOf(spec.requestBody.content["multipart/form-data"].schema));
    const form = Object.fromEntries(names.map((name) => [name, `the ${name}`]));
    return [{ params: form, sent: form }];
  }
  if (schema === undefined)
    return [{ params: { data: spec.operationId === UPLOAD ? new Blob(["raw"]) : "raw" }, sent: "raw" }];
  const fields = fieldsOf(schema);
  const examples = examplesOf(spec.requestBody).map(([, body]) => body);
  if (Object.keys(fields).length === 0) return examples.map((body) => ({ params: { data: body }, sent: body }));
  const full = Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, sample(field)]));
  return [full, ...examples].map((body) => {
    const described = Object.entries(body ?? {}).filter(([name]) => name in fields);
    const flat = described.map(([name, value]) => [name in taken ? `new_${name}` : name, value]);
    return { params: Object.fromEntries(flat), sent: Object.fromEntries(described) };
  });
}

function repliesOf({ spec }: any): { status: number; payload: any; schema: any }[] {
  return Object.entries(spec.responses)
    .map(([status, node]) => ({ status: Number(status), payload: resolve(node), schema: jsonSchema(resolve(node)) }))
    .filter(({ status }) => status < 300);
}

/** The fields of an envelope that are arrays, but for the one in which SCIM names its schemas. */
function arraysIn(schema: any): string[] {
  return Object.entries(fieldsOf(schema)).flatMap(([name, field]) =>
    resolve(field).type === "array" && name !== "schemas" ? [name] : [],
  );
}

function kindOf(endpoint: any): "list" | "check" | "download" | "text" | "json" {
  const { operationId: id, responses, parameters = [] } = endpoint.spec;
  const replies = repliesOf(endpoint);
  const schema = replies.find(({ status }) => status === 200)?.schema;
  if (!schema && replies.some(({ payload }) => payload.content && !jsonSchema(payload))) return "text";
  if (endpoint.verb !== "GET" || NOT_LISTS.includes(id)) return "json";
  if (CHECKS.includes(id) || (!schema && responses[204])) return "check";
  if (responses[302] && (!schema || id === EXPORT)) return "download";
  if (!schema) return "json";
  if (schema.type === "array" || schema.anyOf?.every((option: any) => option.type === "array")) return "list";
  const isPaged = parameters.some((parameter: any) => resolve(parameter).name === "per_page");
  const saysList = id.includes("/list") || /^list/i.test(endpoint.spec.summary) || "total_count" in fieldsOf(schema);
  return (isPaged || saysList) && arraysIn(schema).length > 0 ? "list" : "json";
}

test("the description has 1,234 operations, each with a name of its own", () => {
  expect(new Set(endpoints.map(({ spec }) => nameOf(spec.operationId))).size).toBe(1234);
});

test("Enterprise has 395 more, and Client has none of those", () => {
  const all = [...endpoints, ...enterpriseEndpoints].map(({ spec }) => nameOf(spec.operationId));
  const methodIn = (client: any, name: string) => name.split(".").reduce((owner, key) => owner?.[key], client);

  expect([enterpriseNames.size, new Set(all).size]).toEqual([395, 1629]);
  expect(all.filter((name) => typeof methodIn(enterprise, name) !== "function")).toEqual([]);
  expect([...enterpriseNames].filter((name) => methodIn(github, name))).toEqual([]);
});

test("every request example compiles, or is named as wrong", () => {
  const { count, refused } = compileRequestExamples(nameOf);
  const wrong = Object.values(WRONG_REQUEST_EXAMPLES).flat();

  expect(count).toBeGreaterThan(500);
  expect([...refused].filter(([name]) => !wrong.includes(name))).toEqual([]);
  expect(wrong.filter((name) => !refused.has(name))).toEqual([]);
}, 120_000);

test.each(Object.keys(RENAMED))("%s is not also under its plain name", (id) => {
  const [resource, method] = id.split("/").map(camelCase) as [string, string];
  expect(github[resource][method]).toBeUndefined();
});

test.each(
  [...endpoints, ...enterpriseEndpoints].map((endpoint: any) => [
    endpoint.spec.operationId,
    endpoint.product ?? "github.com",
    endpoint,
  ]),
)("%s on %s", async (id, _, endpoint) => {
  const name = nameOf(id);
  const kind = kindOf(endpoint);
  const address = addressOf(endpoint);
  const bodies = bodiesOf(endpoint, address.params);
  const params = { ...address.params, ...bodies[0]?.params };

  const failureOf = (given: object) => {
    const result = call(name, given, json(422), dryRun);
    return (kind === "list" ? result.pages().next() : result).catch((error: unknown) => error);
  };
  expect((await failureOf({ ...params, nonsense: 1 })).message).toContain(`parameter of ${name} "nonsense"`);
  const isWrite = endpoint.verb !== "GET" && !READING_POSTS.includes(id) && !GIVE_TOKENS.includes(id);
  if (isWrite) expect([(await failureOf(params)).write?.operation, sent]).toEqual([id, []]);

  for (const body of bodies) {
    // With `allowWrite: false`, every read still goes through.
    const client = isWrite ? undefined : dryRun;
    const result = call(name, { ...address.params, ...body.params }, json(422, { message: "Seen" }), client);
    expect(Symbol.asyncIterator in result, "gives a Paginator").toBe(kind === "list");
    await expect(kind === "list" ? result.pages().next() : result).rejects.toThrow("Seen");
    expect(sent).toHaveLength(1);
    const [{ verb, url: href, text }] = sent as [(typeof sent)[number]];
    const url = new URL(href);
    expect({
      verb,
      url: url.origin + url.pathname,
      query: [...url.searchParams].sort(),
      body: typeof body.sent === "object" ? JSON.parse(text || "{}") : text || undefined,
    }).toEqual({ verb: endpoint.verb, url: address.url, query: address.query.sort(), body: body.sent });
  }

  if (kind === "check") {
    expect(await call(name, params, json(204))).toBe(true);
    expect(await call(name, params, json(404, { message: "Not Found" }))).toBe(false);
  } else if (kind === "download") {
    const download = await call(name, params, () => Response.redirect(STORAGE, 302));
    expect(await download.text()).toBe("stored");
  } else if (kind === "text") {
    expect(await call(name, params, () => new Response("<p>text</p>"))).toBe("<p>text</p>");
  } else {
    for (const reply of repliesOf(endpoint)) await checkReply(endpoint, kind === "list", params, reply);
  }
});

/** Plays a reply's examples, and one made from its schema. */
async function checkReply(
  { verb, spec: { operationId: id } }: any,
  isList: boolean,
  params: object,
  { status, payload, schema }: any,
) {
  const run = (body: unknown) => {
    const result = call(nameOf(id), params, json(status, body));
    return isList
      ? result
          .pages()
          .next()
          .then(({ value }: any) => value.items)
      : result;
  };
  if (status === 202 && id === "repos/create-deployment") {
    return expect(run({ message: "Merged" })).rejects.toMatchObject({ name: "DeploymentNotCreatedError" });
  }
  if (status === 202 && verb === "GET") return expect(run({})).rejects.toMatchObject({ name: "NotReadyError" });
  // One list describes a 201 with no fields, which has no items to give.
  if (isList && status === 201) return expect(run({})).rejects.toThrow(ResponseValidationError);
  if (schema === undefined || status === 204) return expect(await run(undefined)).toEqual(isList ? [] : undefined);

  const made = id === "activity/list-stargazers-for-repo" ? sample(schema.anyOf[0]) : sample(schema);
  for (const [name, given] of [["schema", made], ...examplesOf(payload)]) {
    // The upload's reply has to match the file that was sent.
    const body = id === UPLOAD ? { ...given, size: 3, digest: null } : given;
    if (Object.values(BROKEN_EXAMPLES).flat().includes(`${id} ${name}`)) {
      await expect(run(body), name).rejects.toThrow(ResponseValidationError);
    } else {
      const expected = isList && !Array.isArray(body) ? (body[arraysIn(schema)[0] as string] ?? []) : body;
      expect(await run(body), name).toEqual(expected ?? undefined);
    }
  }
}

test("a POST or PATCH that gets a 500 has an unknown outcome, unless a repeat does no harm", async () => {
  const known: string[] = [];
  for (const endpoint of [...endpoints, ...enterpriseEndpoints].filter(
    ({ verb }) => verb === "POST" || verb === "PATCH",
  )) {
    const id = endpoint.spec.operationId;
    if (id === UPLOAD) continue;
    const { params } = addressOf(endpoint);
    const failed = call(nameOf(id), { ...params, ...bodiesOf(endpoint, params)[0]?.params }, json(500));
    if (!(await failed.catch((error: any) => error.outcomeUnknown))) known.push(id);
  }
  expect(known.sort()).toEqual([...READING_POSTS, "apps/create-installation-access-token"].sort());
});

const R = "https://api.github.com/repos/acme/widget";
const repo = "acme/widget";

test.each([
  ["pulls.getDiff", { repo, pull_number: 1 }, `${R}/pulls/1`, "application/vnd.github.diff"],
  ["pulls.getPatch", { repo, pull_number: 1 }, `${R}/pulls/1`, "application/vnd.github.patch"],
  ["releases.downloadAsset", { repo, asset_id: 1 }, `${R}/releases/assets/1`, "application/octet-stream"],
])("%s asks for its own media type", async (name, params, url, accept) => {
  const result = await call(name, params, () => new Response("content"));
  expect(typeof result === "string" ? result : await result.text()).toBe("content");
  expect([sent[0]?.url, sent[0]?.accept]).toEqual([url, accept]);
});

test("teams.getPermissionsForRepoInOrg gives the repository", async () => {
  const body = example("teams/check-permissions-for-repo-in-org");
  expect(
    await call("teams.getPermissionsForRepoInOrg", { org: "acme", team_slug: "ops", repo }, json(200, body)),
  ).toEqual(body);
  expect(sent[0]?.accept).toBe("application/vnd.github.v3.repository+json");
});

test.each([
  ["repos.listCommitFiles", { repo, ref: "main" }, "repos/get-commit", "files"],
  ["repos.listComparedCommits", { repo, base: "a", head: "b" }, "repos/compare-commits", "commits"],
])("%s walks the inside of its reply", async (name, params, id, key) => {
  const body = example(id);
  expect(await call(name, params, json(200, body)).all()).toEqual(body[key]);
});
