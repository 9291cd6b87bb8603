import {
  ArgumentError,
  BadGatewayError,
  ConflictError,
  DeploymentNotCreatedError,
  ForbiddenError,
  NotFoundError,
  NotReadyError,
  PaginationError,
  UnprocessableEntityError,
} from "hubwright";
import { describe, expect, test, vi } from "vitest";
import { deploymentServer } from "./support/deployments.js";
import { endless, FAULTS, json, rejection, repo, stage } from "./support/stage.js";

const HOUR = 3_600_000;
const never = () => new Promise<never>(() => {});

describe("run", () => {
  const params = { repo, ref: "main", environment: "staging" };
  const broken = new Error("the password is hunter2");
  const STEPS = ["creating", "marking in_progress", "marking the outcome"];

  test("creates, marks in_progress, works, and marks success with what the work returns", async () => {
    const world = await deploymentServer();
    const log_url = "https://ci.example.test/1";
    const result = await world.github.deployments.run({ ...params, log_url, payload: { a: 1 } }, (deployment) => {
      expect([deployment.id, world.states()]).toEqual([1, ["in_progress"]]);
      return { environment_url: "https://app.example.test", description: "Done", state: "failure" };
    });

    expect(result).toEqual({ deployment: expect.objectContaining({ id: 1 }), status: world.statuses[1] });
    expect(world.requests.map((request) => request.json)).toEqual([
      { ref: "main", environment: "staging", payload: { a: 1 }, auto_merge: false },
      { state: "in_progress", log_url },
      { state: "success", log_url, environment_url: "https://app.example.test", description: "Done" },
    ]);
  });

  test("passes on auto_merge and required_contexts, and gives the option body to the deployment alone", async () => {
    const world = await deploymentServer();
    await world.github.deployments.run({ ...params, auto_merge: true, required_contexts: [] }, () => {}, {
      body: { x: 1 },
    });
    expect(world.requests.map((request) => request.json)).toMatchObject([
      { auto_merge: true, required_contexts: [], x: 1 },
      {},
      {},
    ]);
    expect(world.requests[2].json).toEqual({ state: "success" });
  });

  test.each([
    ["x".repeat(140), "x".repeat(140)],
    ["x".repeat(141), `${"x".repeat(139)}…`],
    ["🚀".repeat(100), `${"🚀".repeat(69)}…`],
  ])("cuts a description to 140 characters (%#)", async (description, sent) => {
    const { github } = await deploymentServer();
    expect((await github.deployments.run(params, () => ({ description }))).status?.description).toBe(sent);
  });

  test.each([broken, "text", undefined])(
    "marks failure and rethrows %s, whose words stay out of the status",
    async (thrown) => {
      const world = await deploymentServer();
      const work = () => {
        throw thrown;
      };
      await expect(world.github.deployments.run(params, work)).rejects.toBe(thrown);
      expect(world.requests[2].json).toEqual({ state: "failure", description: "The deployment failed." });
    },
  );

  describe.each(STEPS)("with a fault in %s", (name) => {
    const step = STEPS.indexOf(name) + 1;

    test.each(FAULTS)("gets past a %s: one deployment, one run, each status once", async (fault) => {
      const world = await deploymentServer();
      for (const outcome of ["success", "failure"]) {
        const first = world.requests.length;
        world.fault = (_, count) => (count === first + step ? fault : undefined);
        const work = vi.fn(async () => (outcome === "failure" ? Promise.reject(broken) : undefined));
        const run = world.github.deployments.run(params, work);
        if (outcome === "failure") await expect(run).rejects.toBe(broken);
        else expect(await run).toMatchObject({ status: { state: "success" }, reportError: undefined });
        expect(work).toHaveBeenCalledOnce();
      }
      expect(world.statuses.map(({ deployment_id, state }) => `${deployment_id} ${state}`)).toEqual([
        "1 in_progress",
        "1 success",
        "2 in_progress",
        "2 failure",
      ]);
      expect(world.deployments).toHaveLength(2);
    });

    test.each([
      ["an outage", () => "502 before" as const, BadGatewayError],
      ["a refusal", () => json({ message: "Resource not accessible by integration" }, 403), ForbiddenError],
    ])("that is %s from then on, tells the truth about the work", async (_, fault, Class) => {
      for (const works of [true, false]) {
        const world = await deploymentServer({ retry: { baseDelay: 0, limit: 1 } });
        world.fault = (_, count) => (count >= step ? fault() : undefined);
        const work = vi.fn(async () => (works ? undefined : Promise.reject(broken)));
        const run = world.github.deployments.run(params, work);
        if (step === 1) await expect(run).rejects.toThrow(Class);
        else if (works) expect(await run).toMatchObject({ status: undefined, reportError: expect.any(Class) });
        else await expect(run).rejects.toBe(broken);
        expect(work).toHaveBeenCalledTimes(step === 1 ? 0 : 1);
        expect(world.warnings.filter((line) => line.includes("could not be marked"))).toHaveLength([0, 2, 1][step - 1]);
      }
    });
  });

  test("marks success without a URL that GitHub refuses", async () => {
    const world = await deploymentServer();
    const result = await world.github.deployments.run(params, () => ({ environment_url: "ftp://app" }));
    expect(result).toMatchObject({ status: { state: "success" }, reportError: expect.any(UnprocessableEntityError) });
    expect(world.states()).toEqual(["in_progress", "success"]);
  });

  test.each([-HOUR, HOUR])("tells its lost deployment from others, with the clock off by %i ms", async (skew) => {
    for (const fault of ["502 before", "502 after"] as const) {
      const world = await deploymentServer();
      world.clock.skew = skew - 60_000;
      world.addDeployment(params);
      world.clock.skew = skew;
      world.addDeployment({ ...params, description: "Another" });
      world.addDeployment({ ...params, environment: "qa" });
      world.addStatus(world.addDeployment(params).id, { state: "in_progress" });
      world.failOnce(/POST \/deployments$/, fault);
      const { deployment } = await world.github.deployments.run(params, () => {});
      expect([deployment.id, world.deployments.length]).toEqual([5, 5]);
    }
  });

  describe("after a 502 that made nothing", () => {
    const payload = { region: "eu", hosts: [1, 2] };

    test.each([
      { payload: { region: "us", hosts: [1, 2] } },
      { payload: { region: "eu", hosts: [2, 1] } },
      { payload: { ...payload, more: null } },
      { payload: {} },
      { transient_environment: true },
      { production_environment: true },
      { ref: "topic" },
    ])("leaves alone a new deployment that differs in %j", async (difference) => {
      const world = await deploymentServer();
      world.addDeployment({ ...params, payload, ...difference });
      world.failOnce(/POST \/deployments$/, "502 before");
      const { deployment } = await world.github.deployments.run({ ...params, payload }, () => {});
      expect([deployment.id, world.statuses.map(({ deployment_id }) => deployment_id)]).toEqual([2, [2, 2]]);
    });

    test.each([
      ["Me", 1],
      ["stranger", 2],
    ])("takes an equal deployment only from its own account: %s", async (login, id) => {
      const world = await deploymentServer();
      world.addDeployment({ ...params, creator: { login, type: "User" } });
      world.fault = ({ path }, count) =>
        count === 1 ? "502 before" : path === "/user" ? json({ login: "me" }) : undefined;
      await world.github.deployments.run(params, () => {});
      expect(world.statuses.map(({ deployment_id }) => deployment_id)).toEqual([id, id]);
    });

    test("goes by the fields alone where the server does not tell its account", async () => {
      const world = await deploymentServer();
      world.addDeployment({ ...params, creator: { login: "me", type: "User" } });
      world.failOnce(/POST \/deployments$/, "502 before");
      expect((await world.github.deployments.run(params, () => {})).deployment.id).toBe(1);
    });

    test("looks into no more than the ten newest equal deployments", async () => {
      const world = await deploymentServer();
      for (let count = 0; count < 12; count++) world.addStatus(world.addDeployment(params).id, { state: "queued" });
      world.failOnce(/POST \/deployments$/, "502 before");
      const { deployment } = await world.github.deployments.run(params, () => {});
      const read = world.lines().flatMap((line) => /^GET \/deployments\/(\d+)/.exec(line)?.[1] ?? []);
      expect([deployment.id, read.join()]).toEqual([13, "12,11,10,9,8,7,6,5,4,3"]);
    });

    test.each([
      ["just after the look", /POST \/deployments\/1/, ["in_progress"]],
      ["and finishes, just after the look", /POST \/deployments\/1/, ["in_progress", "success"]],
      ["just after the claim", /GET \/deployments\/1.* 100/, ["in_progress"]],
    ])("leaves an equal deployment to its maker, who marks it %s", async (_, moment, states) => {
      const world = await deploymentServer();
      world.addDeployment(params);
      const theirs = [...states];
      world.fault = ({ method, path, query }, count) => {
        if (count === 1) return "502 before";
        if (moment.test(`${method} ${path} ${query.per_page}`))
          for (const state of theirs.splice(0)) world.addStatus(1, { state });
      };
      const { deployment } = await world.github.deployments.run(params, () => {});
      expect([deployment.id, world.statuses.findLast(({ deployment_id }) => deployment_id === 1).state]).toEqual([
        2,
        states.at(-1),
      ]);
    });
  });

  test.each([
    ["502 before", undefined],
    ["502 after", "502 before"],
    ["502 after", "502 after"],
  ] as const)("gives each of two equal runs its own deployment after %s and %s", async (...faults) => {
    const world = await deploymentServer();
    const left = [...faults];
    world.fault = async ({ method, path }) => {
      if (method === "POST" && path === "/deployments") return left.shift();
      if (method === "POST") await new Promise((resolve) => setTimeout(resolve, 50));
    };
    const results = await Promise.all([1, 2].map(() => world.github.deployments.run(params, () => {})));
    expect([results.map(({ deployment }) => deployment.id).sort(), world.deployments.length]).toEqual([[1, 2], 2]);
  });

  test("knows its lost deployment however GitHub spells the ref and the payload, and a stored claim", async () => {
    const world = await deploymentServer();
    world.addDeployment({ ...params, payload: { b: 2, a: 1 } });
    world.fault = ({ query }, count) => {
      if (count === 1) return "502 before";
      // The claim of a run that came second. Its words are read by later releases, so they must never change.
      const description = "Resumed after a lost reply (hubwright:v1 4fzyo82mvy)";
      if (world.statuses.length === 1 && query.per_page === "100")
        world.addStatus(1, { state: "in_progress", description });
    };
    const own = { ...params, ref: "refs/heads/main", payload: '{"a":1,"b":2}' };
    expect((await world.github.deployments.run(own, () => {})).deployment.id).toBe(1);
  });

  test("repeats the outcome when an in_progress that got no answer is applied after it", async () => {
    const world = await deploymentServer();
    world.fault = (_, count) => {
      if (world.states().join() === "in_progress,success") world.addStatus(1, { state: "in_progress" });
      return count === 2 ? "502 before" : undefined;
    };
    await world.github.deployments.run(params, () => ({ environment_url: "https://app.example.test" }));
    expect(world.states()).toEqual(["in_progress", "success", "in_progress", "success"]);
    expect(world.statuses[3].environment_url).toBe("https://app.example.test");
  });

  test("drops the line ends around its names", async () => {
    const world = await deploymentServer();
    const typed = { ref: "main\n", environment: "qa\r", task: "ship\r\n", required_contexts: ["test\r"] };
    await world.github.deployments.run({ repo, ...typed, log_url: "https://ci.example.test\r" }, () => {});
    expect(world.requests.slice(0, 2).map((request) => request.json)).toEqual([
      { ref: "main", environment: "qa", task: "ship", required_contexts: ["test"], auto_merge: false },
      { state: "in_progress", log_url: "https://ci.example.test" },
    ]);
    expect(await world.github.deployments.current({ repo, environment: "qa\r", task: "ship\n" })).toBeDefined();
  });

  test.each([
    [202, { message: "Auto-merged main into topic on deployment." }, DeploymentNotCreatedError, /Auto-merged/],
    [
      409,
      {
        message: "Conflict: Commit status checks failed for main.",
        errors: [{ contexts: [{ context: "lint", state: "failure" }] }],
      },
      ConflictError,
      /lint.*required_contexts/,
    ],
  ])("does no work after a %i", async (status, body, Class, message) => {
    const world = await deploymentServer();
    world.fault = () => json(body, status);
    const work = vi.fn();
    const error = await rejection(world.github.deployments.run(params, work));
    expect(error).toBeInstanceOf(Class);
    expect(error.message).toMatch(message);
    expect([work.mock.calls, world.lines()]).toEqual([[], ["POST /deployments"]]);
  });

  describe("when aborted", () => {
    async function abortable() {
      const world = await deploymentServer();
      const controller = new AbortController();
      const run = (work: any) => world.github.deployments.run(params, work, { signal: controller.signal });
      return { world, run, abort: () => void controller.abort("stop") };
    }

    test("beforehand, sends nothing", async () => {
      const { world, run, abort } = await abortable();
      abort();
      await expect(run(() => {})).rejects.toBe("stop");
      expect(world.requests).toEqual([]);
    });

    test.each([
      [1, ["error"]],
      [2, ["in_progress", "error"]],
    ])("during request %i, does no work and marks error", async (step, states) => {
      const { world, run, abort } = await abortable();
      world.fault = (_, count) => (count === step ? abort() : undefined);
      const work = vi.fn();
      await expect(run(work)).rejects.toBe("stop");
      expect([work.mock.calls, world.states()]).toEqual([[], states]);
    });

    test.each([
      ["goes on", never],
      ["throws an error of its own", () => Promise.reject(broken)],
    ])("during work that %s, tells the work and marks error", async (_, end) => {
      const { world, run, abort } = await abortable();
      const work = vi.fn((_deployment, _context) => abort() ?? end());
      await expect(run(work)).rejects.toBe("stop");
      expect([work.mock.calls[0][1].signal.aborted, world.states()]).toEqual([true, ["in_progress", "error"]]);
    });

    test("while 30 writes are queued, marks error ahead of them", async () => {
      const world = await deploymentServer({ rateLimit: { writeBurst: 2, writeInterval: HOUR, maxWait: Infinity } });
      const [controller, others] = [new AbortController(), new AbortController()];
      let queued: Promise<unknown> | undefined;
      const work = async () => {
        const write = () => world.github.deployments.create(params, { signal: others.signal });
        queued = Promise.allSettled(Array.from({ length: 30 }, write));
        await new Promise((resolve) => setTimeout(resolve, 10));
        controller.abort("stop");
      };
      await expect(world.github.deployments.run(params, work, { signal: controller.signal })).rejects.toBe("stop");
      expect([world.states(), world.deployments.length]).toEqual([["in_progress", "error"], 1]);
      others.abort();
      await queued;
    });

    test("after the work, still marks success", async () => {
      const { world, run, abort } = await abortable();
      world.fault = (_, count) => (count === 3 ? abort() : undefined);
      expect(await run(() => {})).toMatchObject({ status: { state: "success" } });
    });

    test.each([
      [1, 2000],
      [3, 5000],
    ])("waits for a silent GitHub at request %i for %i ms", async (step, grace) => {
      const { world, run, abort } = await abortable();
      const stop = () => {
        vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
        abort();
        return never();
      };
      const isSilent = new Promise<void>((resolve) => {
        world.fault = (_, count) => {
          if (count < step) return undefined;
          resolve();
          return step === 1 ? stop() : never();
        };
      });
      const ended = vi.fn();
      const running = run(stop).catch(ended);
      await isSilent;
      await vi.advanceTimersByTimeAsync(grace - 1);
      expect(ended).not.toHaveBeenCalled();
      await vi.advanceTimersByTimeAsync(1);
      await running;
      expect(ended).toHaveBeenCalledWith("stop");
    });
  });

  test.each([
    [{ ref: "" }, "ref"],
    [{ environment: "" }, "environment"],
    [{ environment: "\r" }, "environment"],
    [{ environment: "qa\nproduction" }, "environment"],
    [{ enviroment: "qa" }, "enviroment"],
    [{ log_url: 7 }, "log_url"],
    [{ repo: "widget" }, "repo"],
    [{}, "work"],
  ])("refuses %o (%s) before any request", async (change: object, parameter) => {
    const world = await deploymentServer();
    const work: any = parameter === "work" ? Promise.resolve() : () => {};
    const error = await rejection(world.github.deployments.run({ ...params, ...change }, work));
    expect([error instanceof ArgumentError, error.parameter, world.requests]).toEqual([true, parameter, []]);
  });
});

describe("waitFor", () => {
  async function pending(clientOptions?: object) {
    const world = await deploymentServer(clientOptions);
    const { id: deployment_id } = world.addDeployment();
    const wait = (options?: object) =>
      world.github.deployments.waitFor({ repo, deployment_id }, { interval: 1, ...options });
    return Object.assign(world, { wait });
  }

  test.each(["success", "failure", "error", "inactive"])("gives %s, on conditional requests", async (state) => {
    const world = await pending();
    const script = [undefined, "queued", "in_progress", undefined, state];
    world.fault = (_, count) => void (script[count - 1] && world.addStatus(1, { state: script[count - 1] }));
    expect(await world.wait()).toMatchObject({ id: 3, state });
    expect(world.requests.map(({ headers }) => headers.get("if-none-match"))).toEqual([
      null,
      '"1-0"',
      '"1-1"',
      '"1-2"',
      '"1-2"',
    ]);
  });

  test("gives up after 30 minutes, with a last look, and says where things stand", async () => {
    const world = await pending();
    world.addStatus(1, { state: "queued" });
    vi.useFakeTimers({ toFake: ["Date"] });
    world.fault = () => void vi.setSystemTime(Date.now() + 10 * 60_000);
    const error = await rejection(world.wait());
    expect(error).toBeInstanceOf(NotReadyError);
    expect([error.message, world.requests.length]).toEqual([
      expect.stringContaining("deployment 1, which is queued"),
      4,
    ]);
  });

  test("outlasts an outage, but not one from the start, a 404 or an abort", async () => {
    const world = await pending({ retry: { limit: 0 } });
    world.fault = (_, count) =>
      count === 1 ? undefined : count < 5 ? "502 before" : void world.addStatus(1, { state: "success" });
    expect(await world.wait()).toMatchObject({ state: "success" });

    world.fault = () => "502 before";
    await expect(world.wait()).rejects.toThrow(BadGatewayError);
    world.fault = () => undefined;
    await expect(world.github.deployments.waitFor({ repo, deployment_id: 9 })).rejects.toThrow(NotFoundError);
    world.addStatus(1, { state: "queued" });
    const signal = AbortSignal.timeout(20);
    expect(await rejection(world.wait({ signal, interval: HOUR }))).toBe(signal.reason);
  });

  test("ends at maxWait although the wall clock stands still", async () => {
    const world = await pending();
    world.addStatus(1, { state: "queued" });
    vi.useFakeTimers({ toFake: ["Date"] });
    const error = await rejection(world.wait({ maxWait: 20, signal: AbortSignal.timeout(10_000) }));
    expect(error).toMatchObject({ name: "NotReadyError", message: expect.stringContaining("which is queued") });
    expect(world.requests.at(-1)?.method).toBe("GET");
  });

  test.each([
    [0, 60_000, 61_000, "an answer from GitHub"],
    [1, 60_000, 61_000, "deployment 1, which has no status"],
    [0, 0, 10_000, "an answer from GitHub"],
  ])("ends on a server that stalls after %i answers, with maxWait %i", async (answers, maxWait, end, words) => {
    vi.useFakeTimers();
    let asked = 0;
    const fetch = async (_: string, { signal }: RequestInit) =>
      asked++ < answers
        ? json([])
        : new Promise((_, reject) => signal?.addEventListener("abort", () => reject(signal.reason)));
    const ended = vi.fn();
    stage({}, { fetch }).github.deployments.waitFor({ repo, deployment_id: 1 }, { maxWait }).catch(ended);
    await vi.advanceTimersByTimeAsync(end);
    expect(ended.mock.calls).toMatchObject([[{ name: "NotReadyError", message: expect.stringContaining(words) }]]);
    expect(vi.getTimerCount()).toBe(0);
  });

  test("does not follow empty pages of statuses", async () => {
    const world = stage({ "GET /deployments/1/statuses": (request) => endless(request, []) });
    await expect(world.github.deployments.waitFor({ repo, deployment_id: 1 }, { maxWait: 0 })).rejects.toThrow(
      NotReadyError,
    );
    expect(world.requests).toHaveLength(1);
  });

  test.each([{ maxWait: -1 }, { interval: 0 }, { maxWait: Number.NaN }, { wait: 1 }])("refuses %o", async (options) => {
    const world = await pending();
    await expect(world.wait(options)).rejects.toThrow(ArgumentError);
    expect(world.requests).toEqual([]);
  });
});

describe("current", () => {
  /** A history such as "1 success, 2 failure", a minute apart. A number alone is a deployment with no status. */
  async function withHistory(history: string) {
    const world = await deploymentServer();
    for (const event of history.split(", ").filter(Boolean)) {
      const [id, state] = event.split(" ");
      world.clock.skew += 60_000;
      if (Number(id) > world.deployments.length) world.addDeployment();
      if (state) world.addStatus(Number(id), { state });
    }
    world.addStatus(world.addDeployment({ environment: "qa" }).id, { state: "success" });
    return Object.assign(world, {
      current: () => world.github.deployments.current({ repo, environment: "production" }),
    });
  }

  test.each([
    ["", undefined],
    ["1 success, 2 success", 2],
    ["1 success, 2 failure, 3 in_progress, 4", 1],
    ["1 success, 2 failure, 2 inactive", 1],
    ["1 success, 2 success, 2 inactive", undefined],
    // GitHub has deleted the statuses before the last.
    ["1 success, 2 inactive", undefined],
    ["1 success, 2 inactive, 2 inactive, 3 failure", undefined],
    ["1 success, 2 inactive, 1 success", 1],
    ["1 success, 2 success, 2 in_progress", 2],
    ["1 success, 2 success, 1 inactive, 2 inactive, 1 success", 1],
    ["1 success, 2 success, 3 success, 1 inactive, 2 inactive, 3 inactive, 1 success", 1],
  ])("after %j is %s", async (history, id) => {
    const live = await (await withHistory(history)).current();
    expect(live && [live.deployment.id, live.status.state]).toEqual(id && [id, "success"]);
  });

  test("does not ask after every old deployment of an environment that was taken down", async () => {
    const world = await withHistory(
      `${Array.from({ length: 150 }, (_, index) => `${index + 1} success`).join(", ")}, 150 inactive`,
    );
    expect(await world.current()).toBeUndefined();
    expect(world.lines()).toEqual(["GET /deployments", "GET /deployments/150/statuses", "GET /deployments"]);
  });

  test("passes over a deployment that is deleted meanwhile, but not over a failure", async () => {
    const world = await withHistory("1 success, 2");
    world.failOnce(/2\/statuses/, json({ message: "Not Found" }, 404));
    expect(await world.current()).toMatchObject({ deployment: { id: 1 } });
    world.failOnce(/2\/statuses/, json({ message: "Forbidden" }, 403));
    await expect(world.current()).rejects.toThrow(ForbiddenError);
  });

  test.each([
    ["empty pages", [], 1000],
    ["failed deployments", Array.from({ length: 100 }, (_, id) => ({ id })), 1011],
  ])("gives up on %s without end", async (_, page, most) => {
    const world = stage(
      {
        "GET /deployments": (request) => endless(request, page),
        "GET /deployments/.*": (request) => endless(request, []),
      },
      { validation: "off", cache: false },
    );
    await expect(world.github.deployments.current({ repo, environment: "qa" })).rejects.toThrow(PaginationError);
    expect(world.requests.length).toBeLessThanOrEqual(most);
  });

  test("needs an environment", async () => {
    const { github } = await deploymentServer();
    await expect(github.deployments.current({ repo } as any)).rejects.toMatchObject({ parameter: "environment" });
  });
});
