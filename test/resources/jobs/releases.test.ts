import { createReadStream, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { ArgumentError, BadGatewayError, Client, ConnectionError, UnprocessableEntityError } from "hubwright";
import { describe, expect, test } from "vitest";
import { dribble } from "../../support/dribble.js";
import { releaseStage, sha256, tempFolder } from "./support/releases.js";
import { FAULTS, json, noContent, rejection, repo } from "./support/stage.js";

const UPLOAD = /POST .*assets/;
const streamOf = (text: string) => ({ data: Readable.from([Buffer.from(text)]), size: text.length });

describe("uploadAsset", () => {
  function withRelease(options = {}) {
    const world = releaseStage(options);
    const { id: release_id } = world.addRelease({ tag_name: "v1" });
    const upload = (params: object, callOptions?: object) =>
      world.github.releases.uploadAsset({ repo, release_id, ...params }, callOptions);
    return Object.assign(world, { upload });
  }

  test("infers the name and the content type from a path, and sends one request", async () => {
    const world = withRelease();
    const path = join(tempFolder(), "widget 1.zip");
    writeFileSync(path, "hello");

    const { data, status } = await world.upload({ path, label: "A & B" }).withResponse();
    expect([status, data.name, data.digest]).toEqual([201, "widget.1.zip", sha256("hello")]);
    expect(world.requests).toMatchObject([{ query: { name: "widget 1.zip", label: "A & B" } }]);
    expect(Object.fromEntries(world.requests[0].headers)).toMatchObject({
      "content-type": "application/zip",
      "content-length": "5",
    });
  });

  test.each([
    ["a string", () => ({ name: "a.json", data: "héllo" }), "application/json"],
    [
      "part of a buffer",
      () => ({ name: "install", data: Buffer.from("<héllo>").subarray(1, 7) }),
      "application/octet-stream",
    ],
    [
      "an ArrayBuffer",
      () => ({ name: "a.tar.gz", data: new TextEncoder().encode("héllo").buffer }),
      "application/gzip",
    ],
    ["a Blob", () => ({ name: "a.zip", data: new Blob(["héllo"], { type: "text/x-own" }) }), "text/x-own"],
    ["a File", () => ({ data: new File(["héllo"], "a.txt") }), "text/plain"],
    ["a web stream", () => ({ name: "a", data: new Blob(["héllo"]).stream(), size: 6, content_type: "a/b" }), "a/b"],
    ["a Node stream", () => ({ name: "a.txt", data: Readable.from(["hé", "", "llo"]), size: 6 }), "text/plain"],
  ])("sends %s", async (_, source, content_type) => {
    const world = withRelease();
    expect(await world.upload(source())).toMatchObject({ size: 6, digest: sha256("héllo"), content_type });
  });

  test("reports progress up to the total, and survives a callback that throws", async () => {
    const world = withRelease();
    const seen: any[] = [];
    const onProgress = (progress: object) => {
      if (seen.push(progress) === 1) throw new Error("no terminal");
    };
    await world.upload({ name: "a b", data: new Uint8Array(600_000), onProgress });
    expect(seen).toEqual([262_144, 524_288, 600_000].map((sent) => ({ name: "a b", sent, total: 600_000 })));
    expect(world.warnings).toEqual([expect.stringContaining("no terminal")]);
  });

  test.each([
    [{ name: "a" }, "data", /either "path" or "data"/],
    [{ name: "a", data: "x", path: "x" }, "data", /not both/],
    [{ name: "a", data: { some: "json" } }, "data", /a Blob, bytes/],
    [{ name: "a", data: null }, "data", /a Blob, bytes/],
    [{ name: "a", data: "" }, "data", /0 bytes/],
    [{ data: "x" }, "name", /not empty/],
    [{ name: "a", data: Readable.from(["x"]) }, "size", /length in bytes/],
    [{ name: "a", data: "x", size: 2 }, "size", /1 bytes/],
    [{ name: "a", data: "x", content_type: "a/b\r\nx: y" }, "content_type", /media type/],
    [{ name: "a", data: "x", replace: "false" }, "replace", /boolean/],
    [{ name: "a", data: "x", lable: "y" }, "lable", /Did you mean "label"/],
    [{ name: "a", data: "x", release_id: undefined, replace: true }, "release_id", /missing/],
    [{ path: "no/such/file.zip" }, "path", /Cannot read "no\/such\/file.zip".*ENOENT/],
    [{ path: "test" }, "path", /not a file/],
  ])("refuses %o", async (params, parameter, message) => {
    const world = withRelease();
    const error = await rejection(world.upload(params));
    expect(error).toBeInstanceOf(ArgumentError);
    expect(error).toMatchObject({ parameter, message: expect.stringMatching(message) });
    expect(world.requests).toEqual([]);
  });

  test("removes the starter asset that a 502 leaves, and sends the file afresh", async () => {
    const world = withRelease();
    const path = join(tempFolder(), "café 1.zip");
    writeFileSync(path, "hello");
    world.fault = (_, count) =>
      count === 1 && world.addAsset(1, "cafe.1.zip", "", { state: "starter" }) ? "502 before" : undefined;

    await world.upload({ path });
    expect(world.writes()).toEqual(["POST /releases/1/assets", "DELETE /releases/assets/2", "POST /releases/1/assets"]);
    expect(world.files()).toEqual(["cafe.1.zip=hello"]);
  });

  test.each([
    ["bytes", () => ({ data: "new" })],
    ["a stream", () => streamOf("new")],
  ])("clears an earlier run's starter asset for %s", async (_, source) => {
    const world = withRelease();
    world.addAsset(1, "a", "", { state: "starter" });
    await world.upload({ name: "a", ...source() });
    expect(world.files()).toEqual(["a=new"]);
  });

  test.each([true, false])("finds an upload whose reply was lost (digests: %s), even a stream's", async (digests) => {
    const world = withRelease({ digests });
    world.failOnce(UPLOAD, "reset after");
    expect(await world.upload({ name: "a", ...streamOf("new") })).toMatchObject({ name: "a", size: 3 });
    expect(world.writes()).toHaveLength(1);
  });

  test("does not take another asset of the same name and size for its own", async () => {
    const world = withRelease({ digests: false });
    world.addAsset(1, "a", "old");
    world.failOnce(UPLOAD, "reset before");
    await expect(world.upload({ name: "a", data: "new" })).rejects.toThrow(UnprocessableEntityError);
    expect(world.files()).toEqual(["a=old"]);
  });

  test.each([
    ["a stream", () => streamOf("new"), undefined, 1],
    ["bytes with retry: false", () => ({ data: "new" }), { retry: false }, 1],
    ["bytes", () => ({ data: "new" }), undefined, 4],
  ])("gives up on %s", async (_, source, options, attempts) => {
    const world = withRelease();
    world.fault = ({ method }) => (method === "POST" ? "502 before" : undefined);
    await expect(world.upload({ name: "a", ...source() }, options)).rejects.toThrow(BadGatewayError);
    expect(world.writes()).toHaveLength(attempts);
  });

  test("does not send again when it cannot look", async () => {
    const world = withRelease();
    world.fault = () => "502 before";
    expect(await rejection(world.upload({ name: "a", data: "new" }))).toMatchObject({
      method: "POST",
      outcomeUnknown: true,
    });
    expect(world.writes()).toHaveLength(1);
  });

  test("deletes an asset whose digest is not that of what was sent", async () => {
    const world = withRelease();
    world.fault = ({ bytes }) => void bytes.fill("x");
    const error = await rejection(world.upload({ name: "a", data: "new" }));
    expect(error).toBeInstanceOf(ConnectionError);
    expect(error.message).toContain(sha256("xxx"));
    expect(world.files()).toEqual([]);
  });

  test("says that a damaged asset is still there when it cannot be deleted", async () => {
    const world = withRelease();
    world.fault = ({ method, bytes }) => (method === "DELETE" ? "502 before" : void bytes.fill("x"));
    await expect(world.upload({ name: "a", data: "new" })).rejects.toThrow(/damaged .* could not be deleted/);
  });

  test.each([
    [{ digest: sha256("new"), size: 1024 }, ["POST"]],
    [{}, ["POST"]],
    [{ digest: null, size: 2 }, ["POST", "DELETE"]],
    [{ digest: sha256("old"), size: 3 }, ["POST", "DELETE"]],
  ])("judges the reply %o by its digest, or else its size, even if the body was not read", async (fields, methods) => {
    const sent: unknown[] = [];
    const fetch = async (_: string, { method }: RequestInit) =>
      sent.push(method) === 1 ? json({ id: 1, name: "a", ...fields }, 201) : noContent();
    const upload = new Client({ fetch }).releases.uploadAsset({ repo, release_id: 1, name: "a", data: "new" });
    const [{ status }] = await Promise.allSettled([upload]);
    expect([status, sent]).toEqual([methods.length === 1 ? "fulfilled" : "rejected", methods]);
  });

  describe("with replace", () => {
    test("does not take the asset config for .config", async () => {
      const world = withRelease();
      world.addAsset(1, "config", "other");
      await world.upload({ name: ".config", data: "new", replace: true });
      expect(world.files()).toEqual(["config=other", "default.config=new"]);
    });

    test.each([
      ["my app.zip", "my.app.zip"],
      [".env", "default.env"],
      ["日本語.zip", "default.zip"],
    ])("puts %s in the place of %s, and keeps its label", async (name, stored) => {
      const world = withRelease();
      world.addAsset(1, stored, "old", { label: "Kept" });
      expect(await world.upload({ name, ...streamOf("new"), replace: true })).toMatchObject({
        name: stored,
        label: "Kept",
      });
      expect(world.files()).toEqual([`${stored}=new`]);
    });

    test("does not hold on to the chunks of a stream that gives one byte at a time", async () => {
      const [world, text] = [withRelease(), "ab".repeat(600)];
      const source = dribble(text);
      await world.upload({ name: "a.txt", data: source.stream, size: text.length, replace: true });
      expect([world.files(), source.held < 10]).toEqual([[`a.txt=${text}`], true]);
    });

    test("keeps the old asset when the upload fails", async () => {
      const world = withRelease();
      world.addAsset(1, "a", "old");
      world.fault = ({ method }) => (method === "POST" ? "502 before" : undefined);
      await expect(world.upload({ name: "a", data: "new", replace: true })).rejects.toThrow(BadGatewayError);
      expect(world.files()).toEqual(["a=old"]);
    });

    test("sends no bytes that are there already, but does set their label", async () => {
      const world = withRelease();
      world.addAsset(1, "a", "same");
      expect(await world.upload({ name: "a", data: "same", replace: true })).toMatchObject({ id: 2 });
      expect(await world.upload({ name: "a", data: "same", replace: true, label: "A" })).toMatchObject({ label: "A" });
      expect(world.writes()).toEqual(["PATCH /releases/assets/2"]);
    });

    test("finishes the swap that an earlier release of this package left half done", async () => {
      const world = withRelease();
      world.addAsset(1, "hubwright-new.a.zip", "new");
      await world.upload({ name: "a.zip", data: "new", replace: true });
      expect([world.writes(), world.files()]).toEqual([["PATCH /releases/assets/2"], ["a.zip=new"]]);
    });
  });
});

describe("publish", () => {
  const params = {
    repo,
    tag_name: "v1",
    assets: [
      { name: "a 1.txt", data: "one" },
      { name: "b.txt", data: "two" },
    ],
  };
  const FILES = ["a.1.txt=one", "b.txt=two"];

  test("drafts, uploads, and only then publishes", async () => {
    const world = releaseStage({ immutable: true });
    const path = join(tempFolder(), "c.txt");
    writeFileSync(path, "three");
    const progress: object[] = [];
    const release = await world.github.releases.publish({
      repo,
      tag_name: "v1",
      body: "Hello",
      generate_release_notes: true,
      make_latest: "false",
      discussion_category_name: "News",
      assets: [path],
      onProgress: (event) => progress.push(event),
    });

    expect(release).toMatchObject({
      tag_name: "v1",
      draft: false,
      body: "Hello\n\nNotes",
      assets: [{ name: "c.txt" }],
    });
    expect(progress).toEqual([{ name: "c.txt", sent: 5, total: 5 }]);
    expect(world.requests.filter(({ method }) => method !== "GET").map((request) => request.json)).toEqual([
      { tag_name: "v1", body: "Hello", generate_release_notes: true, draft: true },
      undefined,
      { tag_name: "v1", draft: false, make_latest: "false", discussion_category_name: "News" },
    ]);
  });

  const STARTS: Record<string, (world: ReturnType<typeof releaseStage>) => void> = {
    nothing: () => {},
    "a draft with other bytes and a starter": (world) => {
      const { id } = world.addRelease({ tag_name: "v1", draft: true });
      world.addAsset(id, "a.1.txt", "old");
      world.addAsset(id, "b.txt", "", { state: "starter" });
    },
  };

  describe.each(Object.keys(STARTS))("from %s", (start) => {
    async function atEveryStep(run: (world: ReturnType<typeof releaseStage>, step: number) => Promise<unknown>) {
      const fresh = (digests = true) => {
        const world = releaseStage({ immutable: true, digests });
        STARTS[start](world);
        return world;
      };
      const clean = fresh();
      await clean.github.releases.publish(params);
      expect(clean.requests.length).toBeGreaterThan(5);
      for (let step = 1; step <= clean.requests.length; step++) {
        // Digests matter only once bytes may have arrived.
        for (const digests of UPLOAD.test(clean.lines()[step - 1]) ? [true, false] : [true]) {
          const world = fresh(digests);
          const release = await run(world, step);
          const at = `step ${step}, ${clean.lines()[step - 1]}`;
          expect(release, at).toMatchObject({ draft: false, assets: { length: 2 } });
          expect(world.releases, at).toMatchObject([{ tag_name: "v1", draft: false }]);
          expect(world.files(), at).toEqual(FILES);
        }
      }
    }

    test.each(FAULTS)("gets past a %s at every step", (fault) =>
      atEveryStep((world, step) => {
        world.fault = (_, count) => (count === step ? fault : undefined);
        return world.github.releases.publish(params);
      }),
    );

    test.each(["reset before", "reset after"] as const)(
      "is finished by a second run after dying in a %s at every step",
      (fault) =>
        atEveryStep(async (world, step) => {
          world.fault = (_, count) => (count === step ? fault : count > step ? "reset before" : undefined);
          await expect(world.github.releases.publish(params)).rejects.toThrow(ConnectionError);
          if (world.releases.some(({ draft }) => !draft)) expect(world.files()).toEqual(FILES);
          world.fault = () => undefined;
          return world.github.releases.publish(params);
        }),
    );
  });

  test("finds a draft on a later page, uploads only what it lacks, and gives it this run's fields", async () => {
    const world = releaseStage();
    world.addAsset(world.addRelease({ tag_name: "v1", draft: true, body: "Old" }).id, "a.1.txt", "one");
    for (let other = 0; other < 120; other++) world.addRelease({ tag_name: `v0.${other}` });

    const release = await world.github.releases.publish({ ...params, body: "New", generate_release_notes: true });
    expect(release).toMatchObject({ id: 1, name: "v1", body: "New\n\nNotes", draft: false });
    expect(world.writes()).toEqual(["POST /releases/1/assets", "POST /releases/generate-notes", "PATCH /releases/1"]);
    expect(world.files()).toEqual(FILES);
  });

  test.each(["Mine", "Mine\r\n\r\nNotes\r\nof an earlier run"])(
    "adds generated notes to a draft's own title and text: %j",
    async (body) => {
      const world = releaseStage();
      world.addRelease({ tag_name: "v1", draft: true, name: "Big", body });
      const release = await world.github.releases.publish({ repo, tag_name: "v1", generate_release_notes: true });
      expect(release).toMatchObject({ name: "Big", body: "Mine\n\nNotes" });
    },
  );

  test("works where GitHub will not list all releases, but not where the list fails", async () => {
    const world = releaseStage();
    for (let other = 0; other < 120; other++) world.addRelease({ tag_name: `v0.${other}` });
    const refuse = (message: string) => {
      world.fault = ({ query }) => (query.page === "2" ? json({ message }, 422) : undefined);
    };
    refuse("Validation Failed");
    await expect(world.github.releases.publish(params)).rejects.toThrow(UnprocessableEntityError);
    refuse("Only the first 1000 results are available.");
    await world.github.releases.publish({ ...params, draft: true });
    await world.github.releases.publish(params);
    expect(world.releases.slice(120)).toMatchObject([{ tag_name: "v1", draft: false }]);
  });

  test("uploads to a new draft whose reply lists no assets", async () => {
    const world = releaseStage();
    world.fault = ({ method, path, json: fields }) =>
      method === "POST" && path === "/releases" ? json(world.addRelease(fields), 201) : undefined;
    await world.github.releases.publish(params);
    expect(world.files()).toEqual(FILES);
  });

  test("gathers assets in a draft over several calls", async () => {
    const { github, releases, files } = releaseStage();
    for (const asset of params.assets) {
      const draft = await github.releases.publish({ ...params, assets: [asset], draft: true });
      expect([draft.draft, draft.assets.at(-1)?.size]).toEqual([true, 3]);
    }
    await github.releases.publish({ repo, tag_name: "v1" });
    expect([releases, files()]).toMatchObject([[{ tag_name: "v1", draft: false }], FILES]);
  });

  test("writes nothing when run again, even from streams", async () => {
    const world = releaseStage({ immutable: true });
    const first = await world.github.releases.publish(params);
    world.requests.length = 0;
    const assets = params.assets.map(({ name, data }) => ({ name, ...streamOf(data) }));
    expect(await world.github.releases.publish({ ...params, assets })).toEqual(first);
    expect(world.writes()).toEqual([]);
  });

  test("adds to a published release, but changes its bytes only with replace", async () => {
    const world = releaseStage();
    world.addAsset(world.addRelease({ tag_name: "v1" }).id, "b.txt", "old");
    await expect(world.github.releases.publish(params)).rejects.toThrow(/other bytes in "b.txt". Pass replace: true/);
    expect(world.writes()).toEqual([]);

    await world.github.releases.publish({ ...params, assets: params.assets.slice(0, 1) });
    expect(world.files()).toEqual(["a.1.txt=one", "b.txt=old"]);
    await world.github.releases.publish({ ...params, replace: true });
    expect(world.files()).toEqual(FILES);
  });

  test("says that an immutable release cannot be changed, before any write", async () => {
    const world = releaseStage({ immutable: true });
    world.addRelease({ tag_name: "v1" });
    await expect(world.github.releases.publish({ ...params, replace: true })).rejects.toThrow(
      /without "a 1.txt". It is immutable/,
    );
    expect(world.writes()).toEqual([]);
  });

  test("leaves a draft when an upload is refused or the call is aborted", async () => {
    const world = releaseStage();
    world.failOnce(UPLOAD, json({ message: "Validation Failed" }, 422));
    await expect(world.github.releases.publish(params)).rejects.toThrow(UnprocessableEntityError);
    const controller = new AbortController();
    const onProgress = () => controller.abort("stop");
    await expect(world.github.releases.publish({ ...params, onProgress }, { signal: controller.signal })).rejects.toBe(
      "stop",
    );
    expect(world.releases).toMatchObject([{ draft: true }]);
  });

  test("rejects, and does not crash the process, when a stream fails before its turn", async () => {
    const world = releaseStage();
    const assets = ["package.json", { name: "b", data: createReadStream("no/such/file"), size: 1 }];
    await expect(world.github.releases.publish({ ...params, assets })).rejects.toMatchObject({ code: "ENOENT" });
    expect(world.releases).toMatchObject([{ draft: true }]);
  });

  test("refuses a bad parameter or asset before any request", async () => {
    const world = releaseStage();
    const folder = tempFolder();
    mkdirSync(join(folder, "linux"));
    for (const name of ["app", "linux/app"]) writeFileSync(join(folder, name), "x");
    writeFileSync(join(folder, "empty"), "");
    const cases: [object, RegExp, object?][] = [
      [{ tag: "v1" }, /Unknown parameter of releases.publish "tag"/],
      [{ tag_name: undefined }, /"tag_name" must be/],
      [{ target_commitish: "" }, /"target_commitish" must be/],
      [{ make_latest: true }, /"make_latest" must be one of/],
      [{ assets: "app" }, /"assets" must be an array/],
      [{ assets: [undefined] }, /"asset" must be an object/],
      [{ assets: [{ file: "app" }] }, /Unknown field of an asset "file"/],
      [{ assets: [join(folder, "app"), join(folder, "gone")] }, /Cannot read/],
      [{ assets: [join(folder, "empty")] }, /"empty" is empty/],
      [{ assets: [join(folder, "app"), join(folder, "linux/app")] }, /would store both/],
      [{ assets: [...params.assets, { name: "á.1.txt", data: "x" }] }, /as "a.1.txt"/],
      [{}, /Unknown option "singal"/, { singal: 1 }],
    ];
    for (const [change, message, options] of cases) {
      await expect(world.github.releases.publish({ ...params, ...change }, options)).rejects.toThrow(message);
    }
    expect(world.requests).toEqual([]);
  });
});
