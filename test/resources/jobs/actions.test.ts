import { ArgumentError, BadGatewayError, NotReadyError, ResponseValidationError } from "hubwright";
import { describe, expect, test } from "vitest";
import { lostReply, lostRequest, onFake } from "./support/fake.js";
import { api, client, R } from "./support/nock.js";
import { json, noContent, rejection, repo } from "./support/stage.js";
import { STAGES, WORKFLOW } from "./support/workflow.js";

const quickly = { interval: 1 };

describe("actions.dispatch", () => {
  const DISPATCH = /dispatches$/;
  const deploy = { repo, workflow_id: "deploy.yml" };
  const marked = (id: string) => ({ ...deploy, inputs: { id }, marker: id });

  function setUp({ isOld = false } = {}) {
    const world = onFake({ files: WORKFLOW });
    if (isOld) world.at(DISPATCH, async (send) => (await send()) && noContent(), Infinity);
    const titles = async () =>
      (await world.other.actions.listWorkflowRuns(deploy).all()).map((run) => run.display_title);
    return { ...world, titles };
  }

  test.each([
    [undefined, "main"],
    ["main", "main"],
    ["heads/main", "refs/heads/main"],
    ["refs/heads/main", "refs/heads/main"],
  ])("gives the run that it starts on %s, on a new server and an old", async (ref, sent) => {
    for (const isOld of [false, true]) {
      const { github, widget, requests } = setUp({ isOld });
      widget.addWorkflowRun({ workflow: "deploy.yml", event: "workflow_dispatch" });
      const run = await github.actions.dispatch({ ...deploy, ref, inputs: { id: "a" } }, quickly);
      expect(run).toMatchObject({ display_title: "Deploy a", head_branch: "main" });
      expect(requests.flatMap(({ body }) => body ?? [])).toEqual([
        { ref: sent, inputs: { id: "a" }, return_run_details: true },
      ]);
    }
  });

  test("waits for a run that is not there yet, and says that it was started if it never is", async () => {
    const { github, at } = setUp();
    const missing = () => json({ message: "Not Found" }, 404);
    at(/runs\/\d+$/, missing, 2);
    expect((await github.actions.dispatch(deploy, quickly)).event).toBe("workflow_dispatch");
    at(/runs\/\d+$/, missing, Infinity);
    await expect(github.actions.dispatch(deploy, { maxWait: 0 })).rejects.toThrow(/has been started, as run \d+/);
  });

  test("asks again without the parameter that a server refuses", async () => {
    const { github, at, titles } = setUp();
    at(DISPATCH, () => json({ message: 'Invalid request.\n\n"return_run_details" is not a permitted key.' }, 422));
    expect((await github.actions.dispatch(marked("a"), quickly)).display_title).toBe("Deploy a");
    expect(await titles()).toEqual(["Deploy a"]);
  });

  test("on an old server, passes over the runs of other users and branches, and never guesses", async () => {
    const { github, widget, at } = setUp();
    widget.addCommit({ branch: "next" });
    const add = (seed: object) =>
      widget.addWorkflowRun({ workflow: "deploy.yml", event: "workflow_dispatch", ...seed });
    at(DISPATCH, async (send) => add({ user: "mona" }) && (await send()) && add({ ref: "next" }) && noContent());
    const run = await github.actions.dispatch({ ...deploy, inputs: { id: "a" } }, quickly);
    expect(run.display_title).toBe("Deploy a");
    // The other dispatch's run is listed first, and this one's a look later.
    at(DISPATCH, (send) => {
      add({});
      at(/^GET .*runs/, () => at(/^GET .*runs/, async () => void (await send())));
      return noContent();
    });
    await expect(github.actions.dispatch(deploy, quickly)).rejects.toThrow(/Pass "marker".* has been started/);
  });

  test("with a marker, tells runs apart, and starts none twice", async () => {
    const { github, titles } = setUp({ isOld: true });
    const ids = ["job-12", "job-1.2", "a+b"];
    const start = async (id: string) => (await github.actions.dispatch(marked(id), quickly)).display_title;
    expect(await Promise.all(ids.map(start))).toEqual(ids.map((id) => `Deploy ${id}`));
    expect([await start("job-1"), await start("job-12")]).toEqual(["Deploy job-1", "Deploy job-12"]);
    expect(await titles()).toHaveLength(4);
  });

  test.each(["v1.2.0+build5", "v1.2.0~rc", "v1.2.0/eu", "app@v1.2.0", "v1.2.0--x", "v1.2.0é"])(
    "does not take the run of %s for that of v1.2.0",
    async (longer) => {
      const { github, titles } = setUp();
      for (const id of [longer, "v1.2.0", longer, "v1.2.0"]) {
        expect((await github.actions.dispatch(marked(id), quickly)).display_title).toBe(`Deploy ${id}`);
      }
      expect(await titles()).toHaveLength(2);
    },
  );

  test.each(["(v1).", "[v1]", "id=v1, now", "#v1", "v1: ship", "deploy:v1", "build#v1"])(
    "finds the marker v1 in %j",
    async (id) => {
      const { github, titles } = setUp();
      for (const _ of [1, 2]) await github.actions.dispatch({ ...deploy, inputs: { id }, marker: "v1" }, quickly);
      expect(await titles()).toHaveLength(1);
    },
  );

  test("finds its new run on an older server, where the title joins the marker to a label", async () => {
    const { github } = setUp({ isOld: true });
    const run = await github.actions.dispatch({ ...deploy, inputs: { id: "web/v1" }, marker: "v1" }, quickly);
    expect(run.display_title).toBe("Deploy web/v1");
  });

  test.each([lostReply, lostRequest])("starts one run after a %o", async (fault) => {
    const { github, at, titles } = setUp();
    at(DISPATCH, fault);
    expect((await github.actions.dispatch(marked("a"), quickly)).display_title).toBe("Deploy a");
    expect(await titles()).toEqual(["Deploy a"]);
  });

  test.each([undefined, "not-shown"])("leaves a lost reply open if the marker is %s", async (marker) => {
    const { github, at, titles } = setUp();
    at(DISPATCH, lostReply);
    const error = await rejection(github.actions.dispatch({ ...deploy, marker }, quickly));
    expect([error.constructor, error.outcomeUnknown, (await titles()).length]).toEqual([BadGatewayError, true, 1]);
  });

  test.each([{ workflow_id: undefined }, { ref: "" }, { marker: "" }, { inputs: "a=1" }])(
    "refuses %o",
    async (params) => {
      await expect(client().actions.dispatch({ ...deploy, ...params } as any)).rejects.toThrow(ArgumentError);
    },
  );
});

test("actions.waitForRun gives a run that has ended, however, and names one that has not", async () => {
  const { github, widget, at } = onFake();
  const { id: run_id } = widget.addWorkflowRun({ workflow: "ci.yml", status: "waiting" });
  const error = await rejection(github.actions.waitForRun({ repo, run_id }, { maxWait: 0 }));
  expect([error.constructor, error.message]).toEqual([
    NotReadyError,
    expect.stringContaining(`${run_id} (waiting, https:`),
  ]);
  at(/runs/, () => undefined, 2);
  at(/runs/, () => widget.updateWorkflowRun(run_id, { conclusion: "failure" }));
  expect(await github.actions.waitForRun({ repo, run_id }, quickly)).toMatchObject({
    id: run_id,
    conclusion: "failure",
  });
});

describe("a run that an environment holds", () => {
  async function setUp(rules: object = {}, workflow = STAGES) {
    const world = onFake({ files: workflow }, { user: "ada" });
    const { other, widget } = world;
    const reviewers = [{ type: "User", id: (await other.users.getAuthenticated()).id }] as const;
    await other.repos.createOrUpdateEnvironment({ repo, environment_name: "production", reviewers, ...rules });
    const { id: run_id } = widget.addWorkflowRun({ workflow: "stages.yml", status: "in_progress" });
    const review = (fields = {}, options: object = quickly) =>
      world.github.actions.reviewDeployment(
        { repo, run_id, environment: "Production", state: "approved", ...fields },
        options,
      );
    const reviews = () => other.actions.getReviewsForRun({ repo, run_id }).all();
    return {
      ...world,
      run_id,
      review,
      reviews,
      go: (conclusion = "success") => widget.updateWorkflowRun(run_id, { conclusion } as any),
    };
  }

  test("reviewDeployment waits for the request, and a second call sends nothing", async () => {
    const { review, reviews, go, at, requests, run_id, other } = await setUp();
    at(/pending_deployments/, () => undefined, 2);
    at(/pending_deployments/, () => go());
    for (const _ of [1, 2]) await review({ comment: "Go" });
    const { id } = await other.repos.getEnvironment({ repo, environment_name: "production" });
    expect(requests.filter(({ body }) => body)).toEqual([
      {
        line: `POST /actions/runs/${run_id}/pending_deployments`,
        body: { environment_ids: [id], state: "approved", comment: "Go" },
      },
    ]);
    expect(await reviews()).toMatchObject([{ state: "approved", user: { login: "ada" } }]);
    await expect(review({ state: "rejected" })).rejects.toThrow(/Too late .* approved by ada/);
  });

  test("an earlier review does not stand for that of a second job with the same environment", async () => {
    const jobs = "jobs: { plan: { environment: production }, apply: { needs: plan, environment: production } }";
    const { review, reviews, go, at } = await setUp({}, { ".github/workflows/stages.yml": jobs });
    await review();
    at(/pending_deployments/, () => undefined, 2);
    at(/pending_deployments/, () => go());
    await review();
    expect(await reviews()).toHaveLength(2);
  });

  test("a second call ends at once while a timer still holds the job", async () => {
    const { review, go, writes } = await setUp({ wait_timer: 5 });
    go();
    for (const _ of [1, 2]) await review({}, {});
    expect(writes()).toHaveLength(1);
  });

  test.each([lostReply, lostRequest])("reviewDeployment gives one review after a %o", async (fault) => {
    const { review, reviews, go, at } = await setUp();
    go();
    at(/^POST/, fault);
    await review({ state: "rejected" });
    expect(await reviews()).toMatchObject([{ state: "rejected" }]);
  });

  test.each([
    [{ prevent_self_review: true }, "success", /may not review .* reviewers are ada/],
    [{ reviewers: [], wait_timer: 5 }, "success", /may not review .* no reviewers/],
    [{}, "failure", /ended in failure without a review/],
    [{}, undefined, /Still waiting .* request to review .*in_progress/],
  ])("reviewDeployment says why it gives no review: %j, %s", async (rules, conclusion, reason) => {
    const { review, go, writes } = await setUp(rules);
    if (conclusion) go(conclusion);
    await expect(review({}, { maxWait: 0 })).rejects.toThrow(reason);
    expect(writes()).toEqual([]);
  });

  test.each([{ environment: "" }, { state: "approve" }, { comment: 1 }, { run_id: undefined }])(
    "reviewDeployment refuses %o",
    async (fields) => expect((await setUp()).review(fields)).rejects.toThrow(ArgumentError),
  );

  test("waitForRun tells onProgress who is waited for, and goes on if that throws", async () => {
    const { github, run_id, go, review } = await setUp();
    go();
    const seen: unknown[] = [];
    const onProgress = ({ status }, pending) => {
      if (seen.push([status, pending[0]?.reviewers[0].reviewer.login]) === 1) void review();
      throw new Error("no screen");
    };
    await github.actions.waitForRun({ repo, run_id }, { ...quickly, onProgress });
    expect([seen[0], seen.at(-1)]).toEqual([
      ["waiting", "ada"],
      ["completed", undefined],
    ]);
  });
});

describe("checks.create and checks.update", () => {
  const outputOf = (count: number) => ({
    title: "Lint",
    summary: "Problems",
    // Each annotation is there twice, as a linter may report it.
    annotations: Array.from({ length: count }, (_, n) => {
      const line = (n >> 1) + 1;
      return {
        path: "./a.ts",
        start_line: line,
        end_line: line,
        annotation_level: "warning" as const,
        message: "Odd\n",
      };
    }),
  });
  const linesOf = (list: { start_line: number }[]) => list.map(({ start_line }) => start_line).sort((a, b) => a - b);

  function setUp() {
    const world = onFake();
    const check = { repo, name: "lint", head_sha: world.widget.sha() };
    const runs = () => world.other.checks.listForRef({ repo, ref: "main", filter: "all" }).all();
    const stored = async (check_run_id: number) =>
      linesOf(await world.other.checks.listAnnotations({ repo, check_run_id }).all());
    const bodies = () => world.requests.flatMap(({ body }) => body ?? []);
    return { ...world, check, runs, stored, bodies };
  }

  test("send up to 50 in one request, as they are", async () => {
    const { github, check, lines } = setUp();
    const { data, status } = await github.checks.create({ ...check, output: outputOf(50) }).withResponse();
    const run = await github.checks.update({ repo, check_run_id: data.id, output: outputOf(50) });
    expect([status, run.output.annotations_count, lines()]).toEqual([
      201,
      100,
      ["POST /check-runs", `PATCH /check-runs/${data.id}`],
    ]);
  });

  test("send more in batches, with the conclusion, images and actions last", async () => {
    const { github, check, bodies, stored } = setUp();
    const output = { ...outputOf(120), images: [{ alt: "Chart", image_url: "https://example.com/a.png" }] };
    const actions = [{ label: "Fix", description: "Fix all", identifier: "fix" }];
    const { data } = await github.checks
      .create({ ...check, status: "completed", conclusion: "failure", output, actions })
      .withResponse();
    expect(
      bodies().map((body) => [
        body.output.annotations.length,
        body.status,
        body.conclusion,
        body.output.images,
        body.actions,
      ]),
    ).toEqual([
      [50, "in_progress", undefined, undefined, undefined],
      [50, undefined, undefined, undefined, undefined],
      [20, "completed", "failure", output.images, actions],
    ]);
    expect(data).toMatchObject({ conclusion: "failure", output: { summary: "Problems", annotations_count: 120 } });
    expect(await stored(data.id)).toEqual(linesOf(output.annotations));
  });

  test.each([lostReply, lostRequest].flatMap((fault) => [0, 1, 2].map((nth) => [fault, nth] as const)))(
    "double and lose none after a %o at write %i",
    async (fault, nth) => {
      const { github, check, at, runs, stored } = setUp();
      at(/^P/, () => undefined, nth);
      at(/^P/, fault);
      const { id } = await github.checks.create({ ...check, conclusion: "failure", output: outputOf(120) });
      expect(await runs()).toMatchObject([{ id, conclusion: "failure" }]);
      expect(await stored(id)).toEqual(linesOf(outputOf(120).annotations));
    },
  );

  test("finish a check run that GitHub makes late", async () => {
    const { github, check, at, runs } = setUp();
    at(/^POST/, (send) => {
      at(/^PATCH/, async () => void (await send()));
      return lostRequest(send, undefined);
    });
    await github.checks.create({ ...check, conclusion: "success", output: outputOf(51) });
    expect(await runs()).toMatchObject(Array(2).fill({ conclusion: "success", output: { annotations_count: 51 } }));
  });

  test("say which check run a failure ended, and add only the rest when run again", async () => {
    const { github, check, at, runs, stored } = setUp();
    at(/^PATCH/, () => json({ message: "Validation Failed" }, 422));
    const fields = { conclusion: "failure", output: outputOf(120) } as const;
    const error = await rejection(github.checks.create({ ...check, ...fields }));
    const [{ id, status }] = (await runs()) as any;
    expect([error.message, status]).toEqual([expect.stringContaining(`Check run ${id} may lack 70`), "completed"]);
    for (const _ of [1, 2]) await github.checks.update({ repo, check_run_id: id, ...fields });
    expect([await stored(id), await runs()]).toMatchObject([
      linesOf(outputOf(120).annotations),
      [{ conclusion: "failure" }],
    ]);
  });

  test.each<[string, object, object]>([
    ["too long a summary", {}, { summary: "x".repeat(65_536) }],
    ["too long a text", {}, { text: "x".repeat(65_536) }],
    ["a bad annotation", {}, { annotations: [...outputOf(50).annotations, { path: "a" }] }],
    ["a bad action", { actions: [{ label: "Fix" }] }, {}],
    ["a bad conclusion", { conclusion: "fine" }, {}],
  ])("fail the check run, with no marker, when GitHub refuses %s", async (_, fields, texts) => {
    const { github, check, runs } = setUp();
    const output = { ...outputOf(51), ...texts };
    const error = await rejection(github.checks.create({ ...check, conclusion: "success", ...fields, output }));
    expect(error.status).toBe(422);
    expect(await runs()).toMatchObject([
      { status: "completed", conclusion: "failure", output: { summary: "This report could not be sent in full." } },
    ]);
  });

  test("also fail a check run that GitHub makes late", async () => {
    const { github, check, at, runs } = setUp();
    at(/^POST/, (send) => {
      at(/^PATCH/, async () => void (await send()));
      return lostRequest(send, undefined);
    });
    await rejection(github.checks.create({ ...check, output: { ...outputOf(51), summary: "x".repeat(65_536) } }));
    expect(await runs()).toMatchObject(Array(2).fill({ conclusion: "failure" }));
  });

  test("know an annotation that GitHub has given a title", async () => {
    const { github, widget, at, stored } = setUp();
    const update = { repo, check_run_id: widget.addCheckRun({ name: "lint" }).id, output: outputOf(51) };
    await github.checks.update(update);
    at(/annotations/, async (send) => {
      const list = (await (await send()).json()) as any[];
      return json(list.map((each) => ({ ...each, title: `a.ts#L${each.start_line}` })));
    });
    await github.checks.update(update);
    expect(await stored(update.check_run_id)).toHaveLength(51);
  });

  test("refuse a misspelt parameter before the first batch", async () => {
    const params = { repo, name: "lint", head_sha: "a", conclusions: "success", output: outputOf(51) };
    await expect(client().checks.create(params)).rejects.toThrow(/Did you mean "conclusion"/);
  });
});

test("codeScanning.getSarif gives the whole log, and refuses a reply that is none", async () => {
  const log = {
    $schema: "https://example.com/sarif.json",
    version: "2.1.0",
    runs: [{ results: [{ ruleId: "js/xss" }] }],
  };
  const analysis = () => api().matchHeader("accept", "application/sarif+json").get(`${R}/code-scanning/analyses/7`);
  analysis().reply(200, JSON.stringify(log), { "content-type": "application/sarif+json" });
  analysis().reply(200, { version: "2.1.0", runs: "none" });
  const { codeScanning } = client();
  expect(await codeScanning.getSarif({ repo, analysis_id: 7 })).toEqual(log);
  await expect(codeScanning.getSarif({ repo, analysis_id: 7 })).rejects.toThrow(ResponseValidationError);
});

test("codeScanning.getSarif gives an upload's status for a sarif_id", async () => {
  api().get(`${R}/code-scanning/sarifs/abc`).reply(200, { processing_status: "complete" });
  expect(await client().codeScanning.getSarif({ repo, sarif_id: "abc" })).toEqual({ processing_status: "complete" });
});
