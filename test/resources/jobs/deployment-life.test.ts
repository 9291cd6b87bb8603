// What comes before and after `run`: its two halves, an environment's history, rollbacks and teardown.
import fc from "fast-check";
import { ArgumentError, ForbiddenError, NotFoundError, NotReadyError, RateLimitError } from "hubwright";
import { FakeGitHub } from "hubwright/testing";
import { afterEach, describe, expect, test, vi } from "vitest";
import { deploymentServer } from "./support/deployments.js";
import { json, repo, stage } from "./support/stage.js";

afterEach(() => vi.useRealTimers());

function setUp(clientOptions: object = {}) {
  const fake = new FakeGitHub();
  const seed = fake.addRepo(repo);
  const warnings: string[] = [];
  const logger = { warn: (message: string) => warnings.push(message) };
  const { deployments } = fake.client({ rateLimit: false, retry: { baseDelay: 0 }, logger, ...clientOptions });
  const commits = new Map<string, string>();
  return {
    fake,
    seed,
    deployments,
    warnings,
    writes: () => fake.requests.filter(({ method }) => method !== "GET"),
    statusesOf: (deployment_id: number) => deployments.listStatuses({ repo, deployment_id }).all(),
    /** The commit of a version, which is made on first use. */
    sha(version: string): string {
      if (!commits.has(version)) commits.set(version, seed.addCommit({ files: { version } }));
      return commits.get(version) as string;
    },
    versionOf: (found?: { deployment: { sha: string } }) =>
      [...commits].find(([, sha]) => sha === found?.deployment.sha)?.[0],
  };
}

const expireStatuses = () => vi.setSystemTime(Date.now() + 91 * 86_400_000);

describe("start and finish", () => {
  const urls = { log_url: "https://ci.example.test/1", environment_url: "https://app.example.test" };

  test("leave what run leaves, with only the id passed between them, and a second finish writes nothing", async () => {
    const { seed, deployments, statusesOf, writes } = setUp();
    const { id, sha } = await deployments.start({ repo, ref: "main", environment: "qa", payload: null, ...urls });
    expect([sha, writes()[0].body]).toEqual([seed.sha("main"), { ref: "main", environment: "qa", auto_merge: false }]);
    const params = { repo, deployment_id: id, state: "success", description: "x".repeat(200) } as const;
    const status = await deployments.finish(params);
    expect(await deployments.finish(params)).toEqual(status);
    expect(await statusesOf(id)).toMatchObject([
      { id: status.id, state: "success", description: `${"x".repeat(139)}…`, ...urls },
      { state: "in_progress", ...urls },
    ]);
    const environment_url = "https://moved.example.test";
    expect(await deployments.finish({ ...params, environment_url })).toMatchObject({ ...urls, environment_url });
  });

  test.each(["before", "after"] as const)("set each status once, despite a 502 %s each write", async (when) => {
    const { fake, deployments, statusesOf } = setUp();
    fake.fail("deployments.createStatus", 502, { when });
    const { id } = await deployments.start({ repo, ref: "main" });
    fake.fail("deployments.createStatus", 502, { when });
    await deployments.finish({ repo, deployment_id: id, state: "failure" });
    expect(await statusesOf(id)).toMatchObject([{ state: "failure" }, { state: "in_progress" }]);
  });

  test("finish throws if the state cannot be set, and only warns about the rest", async () => {
    const { fake, seed, deployments, warnings } = setUp();
    const params = { repo, deployment_id: seed.addDeployment().id, state: "success" } as const;
    fake.fail("deployments.createStatus", 403);
    await expect(deployments.finish(params)).rejects.toThrow(ForbiddenError);
    fake.fail("deployments.listStatuses", 403);
    expect(await deployments.finish({ ...params, log_url: "ftp://x" })).toMatchObject({
      state: "success",
      log_url: "",
    });
    expect(warnings).toEqual([expect.stringContaining("not be read"), expect.stringContaining("without its details")]);
    await expect(deployments.finish({ ...params, deployment_id: 999 })).rejects.toThrow(NotFoundError);
  });

  test("finish may use the reserve of the quota, and deactivate may not", async () => {
    const { seed, deployments } = setUp({ rateLimit: { reserve: 4999, maxWait: 0 } });
    const { id } = await deployments.get({ repo, deployment_id: seed.addDeployment().id });
    await expect(deployments.deactivate({ repo, environment: "production" })).rejects.toThrow(RateLimitError);
    expect(await deployments.finish({ repo, deployment_id: id, state: "error" })).toMatchObject({ state: "error" });
  });

  test("an abort during start closes the deployment, and one before finish does not stop it", async () => {
    const world = await deploymentServer();
    const controller = new AbortController();
    const { signal } = controller;
    world.fault = () => void controller.abort(new Error("Cancelled"));
    await expect(world.github.deployments.start({ repo, ref: "main" }, { signal })).rejects.toThrow("Cancelled");
    await world.github.deployments.finish({ repo, deployment_id: 1, state: "failure" }, { signal });
    expect(world.states()).toEqual(["error", "failure"]);
  });

  test.each([
    { state: "in_progress" },
    { state: "cancelled" },
    { deployment_id: undefined },
    { log_url: 1 },
    { url: "" },
  ])("finish refuses %o", async (wrong) => {
    const { fake, deployments } = setUp();
    const params: any = { repo, deployment_id: 1, state: "success", ...wrong };
    await expect(deployments.finish(params)).rejects.toThrow(ArgumentError);
    expect(fake.requests).toEqual([]);
  });
});

describe("history", () => {
  test("gives each deployment with its latest status, reads no more than is asked for, and resumes", async () => {
    const { fake, seed, deployments } = setUp();
    const states = Array.from({ length: 25 }, (_, index) => (["success", "failure", undefined] as const)[index % 3]);
    const expected = states.map((state) => [seed.addDeployment({ state }).id, state]).toReversed();
    seed.addDeployment({ environment: "qa" });
    seed.addDeployment({ task: "migrate" });
    const history = deployments.history({ repo, environment: "production", task: "deploy" });
    const rows = (entries: any[]) => entries.map(({ deployment, status }) => [deployment.id, status?.state]);
    expect(fake.requests).toHaveLength(0);
    expect(rows([await history.first()])).toEqual(expected.slice(0, 1));
    expect(fake.requests).toHaveLength(2);
    expect([await history.count(), fake.requests.length < 20]).toEqual([25, true]);
    expect(rows(await history.all())).toEqual(expected);
    const first = await history.page(1);
    const resumed = rows(first.items);
    for await (const { items } of history.pages({ from: first.next })) resumed.push(...rows(items));
    expect(resumed).toEqual(expected);
  });
});

test("the option query narrows the list of each method", async () => {
  const { seed, deployments, sha } = setUp();
  const [first] = ["a", "b"].map((version) => seed.addDeployment({ ref: sha(version), state: "success" }));
  const [where, options] = [{ repo, environment: "production" }, { query: { ref: first.ref } }];
  expect(await deployments.current(where, options)).toMatchObject({ deployment: { id: first.id } });
  expect(await deployments.history(where, options).all()).toMatchObject([{ deployment: { id: first.id } }]);
  expect(await deployments.deactivate(where, options)).toMatchObject({ deactivated: [{ id: first.id }] });
});

describe("previous", () => {
  /** "a" is a success of the commit a, "!a" a failure, "?a" an unfinished one, "off" a teardown, and "later" 91 days. */
  async function withHistory(history: string, environment: string) {
    vi.useFakeTimers({ toFake: ["Date"] });
    const world = setUp();
    for (const event of history.split(" ").filter(Boolean)) {
      const state = ({ "!": "failure", "?": "in_progress" } as const)[event[0]] ?? "success";
      if (event === "later") expireStatuses();
      else if (event === "off") await world.deployments.deactivate({ repo, environment });
      else world.seed.addDeployment({ environment, ref: world.sha(event.replace(/^[!?]/, "")), state });
    }
    return world;
  }

  test.each([
    ["", undefined],
    ["a", undefined],
    ["!a", undefined],
    ["a b", "a"],
    ["a b b b", "a"],
    ["a b c b", "a"],
    ["a b c b a", undefined],
    ["a b c a d", "a"],
    ["a b !c", "b"],
    ["a b !b", "b"],
    ["a b !c b", "a"],
    ["a !b c", "a"],
    ["a b ?c", "a"],
    // A rollback that failed is a failed attempt like any other.
    ["a b !a", "b"],
    ["a b c !b !b", "c"],
    ["a b !a c", "b"],
    ["a b c !a", "c"],
    // A commit that was rolled back from counts again once it has been deployed again.
    ["a b a b", "a"],
    ["a b a b c", "b"],
    ["a b a c b", "c"],
    ["a b c b later", "a"],
    ["a b off", "a"],
    ["a b !c off later", "b"],
    ["a !b ?c off d later", "a"],
  ])("after %j is %s", async (history, version) => {
    for (const environment of ["production", "staging"]) {
      const { deployments, versionOf } = await withHistory(history, environment);
      expect(versionOf(await deployments.previous({ repo, environment })), environment).toBe(version);
    }
  });

  test.each([
    ["a b !a", 1],
    ["a b !c", 0],
  ])("after %j warns %i times that a rollback has failed", async (history, count) => {
    const { fake, sha } = await withHistory(history, "staging");
    const warn = vi.fn();
    await fake.client({ logger: { warn } }).deployments.previous({ repo, environment: "staging" });
    expect(warn.mock.calls).toEqual(Array(count).fill([expect.stringContaining(`To try again, deploy ${sha("a")}`)]));
  });

  test("gives the commit's last success, also from under an inactive status, in a few requests", async () => {
    const { fake, seed, deployments, sha } = await withHistory("x ".repeat(150), "staging");
    const add = (version: string, environment_url: string) =>
      seed.addDeployment({ environment: "staging", ref: sha(version), state: "success", environment_url });
    const [, { id }] = [add("a", "https://1.test"), add("a", "https://2.test"), add("b", "https://3.test")];
    expect(await deployments.previous({ repo, environment: "staging" })).toMatchObject({
      deployment: { id },
      status: { state: "success", environment_url: "https://2.test" },
    });
    expect(fake.requests).toHaveLength(4);
  });

  test("follows a rollback that marked an old deployment again, and a success that was taken back", async () => {
    const { deployments, versionOf } = await withHistory("a b c", "staging");
    const where = { repo, environment: "staging" };
    const [c, b] = await deployments.list(where).all();
    await deployments.finish({ repo, deployment_id: c.id, state: "inactive" });
    await deployments.finish({ repo, deployment_id: b.id, state: "success" });
    expect(versionOf(await deployments.previous(where))).toBe("a");
    await deployments.finish({ repo, deployment_id: c.id, state: "failure" });
    expect(versionOf(await deployments.previous(where))).toBe("b");
  });

  // The model is told what each step is meant to be, where `previous` has to tell that from commits and statuses.
  test("agrees with a team's own record of its releases", async () => {
    type Release = { version: string; replaced: Release | undefined };
    const steps = "ship ship ship repeat reship fail stall undo undo failUndo jump later tidy others".split(" ");
    const history = fc.array(fc.tuple(fc.constantFrom(...steps), fc.nat(9)), { maxLength: 20, size: "max" });
    const property = fc.asyncProperty(fc.constantFrom("production", "qa"), history, async (environment, plan) => {
      vi.useFakeTimers({ toFake: ["Date"] });
      const { seed, deployments, sha, versionOf } = setUp({ validation: "off" });
      const where = { repo, environment, task: "deploy" };
      const record = (version: string, state: any, more = {}) =>
        seed.addDeployment({ environment, ref: sha(version), state, ...more }).id;
      const line = (release?: Release): Release[] => (release ? [release, ...line(release.replaced)] : []);
      const shipped: string[] = [];
      /** The release that the team trusts, and whether a failure has left the environment in another state. */
      let trusted: Release | undefined;
      let isBroken = false;
      const settle = (release: Release | undefined) => {
        if (!release) return;
        record(release.version, "success");
        shipped.push(release.version);
        [trusted, isBroken] = [release, false];
      };
      const wanted = () => (isBroken ? trusted : trusted?.replaced);

      for (const [index, [step, pick]] of plan.entries()) {
        const among = <T>(items: T[]) => items[pick % items.length];
        const abandoned = among(shipped.filter((old) => line(trusted).every(({ version }) => version !== old)));
        if (step === "ship") settle({ version: `v${index}`, replaced: trusted });
        if (step === "reship" && abandoned) settle({ version: abandoned, replaced: trusted });
        if (step === "repeat") settle(trusted);
        if (step === "undo") settle(wanted());
        if (step === "failUndo" && wanted()) isBroken = record(wanted()?.version as string, "error") > 0;
        if (step === "jump") settle(among(line(trusted)));
        if (step === "fail") isBroken = record(abandoned ?? `v${index}`, "failure") > 0;
        if (step === "stall") record(`v${index}`, among(["in_progress", "queued", undefined]));
        if (step === "later") expireStatuses();
        if (step === "others")
          record(among(shipped) ?? "x", "success", among([{ task: "seed" }, { environment: "eu" }]));
        if (step === "tidy") {
          const live = await deployments.current(where);
          if (live) await deployments.deactivate({ repo, environment, before: live.deployment.id });
        }
        expect(versionOf(await deployments.previous(where))).toBe(wanted()?.version);
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });
});

describe("deactivate", () => {
  const where = { repo, environment: "pr-7" };
  const preview = { environment: "pr-7", transient_environment: true, state: "success" } as const;

  test("retires 250 previews, oldest first, and a second run writes nothing", async () => {
    const { seed, deployments, writes } = setUp();
    const ids = Array.from({ length: 250 }, () => seed.addDeployment(preview).id);
    seed.addDeployment({ ...preview, environment: "pr-70" });
    const { deactivated, deleted } = await deployments.deactivate(where);
    expect([deactivated.map(({ id }) => id), deleted]).toEqual([ids, []]);
    expect(await deployments.deactivate(where)).toEqual({ deactivated: [], deleted: [] });
    expect(writes().map(({ params }) => [params.deployment_id, params.state])).toEqual(
      ids.map((id) => [id, "inactive"]),
    );
  });

  test("deletes all before an id, over several pages, and despite lost replies", async () => {
    const { fake, seed, deployments } = setUp({ perPage: 2 });
    const states = ["success", "inactive", "failure", undefined, "success", "success", "success"] as const;
    const ids = states.map((state) => seed.addDeployment({ ...preview, state }).id);
    fake.fail("deployments.createStatus", 502, { when: "after" });
    fake.fail("deployments.delete", 502, { when: "after" });
    const { deactivated, deleted } = await deployments.deactivate({ ...where, before: ids[5], delete: true });
    expect([deactivated.length, deleted.map(({ id }) => id)]).toEqual([4, ids.slice(0, 5)]);
    expect(await deployments.history(where).all()).toMatchObject(
      [ids[6], ids[5]].map((id) => ({ deployment: { id }, status: { state: "success" } })),
    );
  });

  test("skips none when someone else deletes one between two pages", async () => {
    const script: (() => unknown)[] = [];
    const fetch = async (url: string, init: RequestInit) => {
      await script.shift()?.();
      return fake.fetch(url, init);
    };
    const { fake, seed, deployments } = setUp({ perPage: 10, fetch });
    const ids = Array.from({ length: 15 }, () => seed.addDeployment({ ...preview, state: "failure" }).id);
    script[1] = () => fake.client().deployments.delete({ repo, deployment_id: ids[14] });
    const { deactivated } = await deployments.deactivate(where);
    expect(deactivated.map(({ id }) => id)).toEqual(ids.slice(0, 14));
  });

  test("says which ones never succeeded, in words that later releases read", async () => {
    const { seed, deployments, writes } = setUp();
    for (const state of ["success", "failure", undefined] as const) seed.addDeployment({ ...preview, state });
    await deployments.deactivate(where);
    expect(writes().map(({ params }) => params.description)).toEqual([
      undefined,
      "Retired after a failure (hubwright:v1)",
      "Retired before it ended (hubwright:v1)",
    ]);
  });

  test("leaves another environment alone, even if the server lists it", async () => {
    const world = stage(
      { "GET /deployments": () => json([{ id: 1, environment: "production" }]) },
      { validation: "off" },
    );
    await world.github.deployments.deactivate({ ...where, delete: true });
    expect(world.lines()).toEqual(["GET /deployments"]);
  });

  test.each([
    ...["", " ", undefined, null].map((environment) => ({ environment })),
    ...[Number.NaN, null, 0, "7"].map((before) => ({ before })),
    { delete: "false" },
    { befor: 7 },
  ])("refuses %o", async (wrong) => {
    const { fake, deployments } = setUp();
    await expect(deployments.deactivate({ ...where, ...wrong } as any)).rejects.toThrow(ArgumentError);
    expect(fake.requests).toEqual([]);
  });
});

describe("waitFor, with a ref", () => {
  const params = { repo, ref: "main", environment: "preview" };

  test("waits for the commit that the branch had at first, and for no other's deployment", async () => {
    const script: (() => unknown)[] = [];
    const onResponse = ({ url }: { url: string }) => void (/deployments\?/.test(url) && script.shift()?.());
    const { seed, deployments, sha } = setUp({ hooks: { onResponse } });
    const add = (ref: string, state: any, environment = "preview") => seed.addDeployment({ ref, state, environment });
    add("main", "success");
    add(sha("wanted"), "success", "qa");
    let id = 0;
    script.push(
      () => add(sha("newer"), "success"),
      () => add(sha("wanted"), "in_progress"),
      () => ({ id } = add(sha("wanted"), "failure")),
    );
    expect(await deployments.waitFor(params, { interval: 1, maxWait: 10_000 })).toMatchObject({
      state: "failure",
      deployment_url: expect.stringMatching(`/${id}$`),
    });
  });

  test("says what has not come", async () => {
    const { fake, seed, deployments } = setUp();
    const ref = seed.sha("main");
    const error = await deployments.waitFor({ ...params, ref }, { maxWait: 0 }).catch((error) => error);
    expect(error).toBeInstanceOf(NotReadyError);
    expect([error.message, fake.requests.length]).toEqual([expect.stringContaining(`of ${ref} to preview`), 1]);
  });

  test.each([{ deployment_id: 1 }, { environment: undefined }, { ref: "" }])("refuses %o", async (wrong) => {
    await expect(setUp().deployments.waitFor({ ...params, ...wrong } as any)).rejects.toThrow(ArgumentError);
  });
});
