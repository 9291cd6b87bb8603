// `publish` and `uploadAsset` beside other runs, and against the ways in which GitHub differs from the obvious.
import { Readable } from "node:stream";
import { ArgumentError, NotReadyError, PaginationError } from "hubwright";
import { describe, expect, test, vi } from "vitest";
import { releaseStage, sha256 } from "./support/releases.js";
import { json, rejection, repo, stage } from "./support/stage.js";

const UPLOAD = /POST .*assets/;
const streamOf = (text: string) => ({ data: Readable.from([Buffer.from(text)]), size: text.length });

function withRelease(fields = {}, options = {}) {
  const world = releaseStage(options);
  const { id: release_id } = world.addRelease({ tag_name: "v1", ...fields });
  return Object.assign(world, {
    upload: (params: object) => world.github.releases.uploadAsset({ repo, release_id, ...params }),
    publish: (params: object = {}) => world.github.releases.publish({ repo, tag_name: "v1", ...params }),
  });
}

describe("replacing", () => {
  test("beside a run that brings the old bytes leaves a copy at every step", async () => {
    const world = withRelease();
    world.addAsset(1, "a", "old");
    let other: Promise<unknown> | undefined;
    world.fault = async ({ method }) => {
      expect(world.files()).not.toEqual([]);
      if (method !== "DELETE" || other) return;
      other = world.upload({ name: "a", data: "old", replace: true });
      await other;
    };
    await world.upload({ name: "a", data: "new", replace: true });
    expect(world.files()).toEqual(["a=new"]);
  });

  test("uploads again when a newer copy takes the name before its own", async () => {
    const world = withRelease();
    world.addAsset(1, "a", "old");
    world.fault = (_, count) => void (count === 4 && world.addAsset(1, "a", "theirs"));
    await world.upload({ name: "a", data: "ours", replace: true });
    expect([world.files(), world.lines().filter((line) => UPLOAD.test(line)).length]).toEqual([["a=ours"], 2]);
  });

  test("waits for another run's swap, and deletes nothing of it", async () => {
    const world = withRelease();
    const staged = world.addAsset(1, "hubwright-v2.00000001-a", "theirs");
    const seen: string[][] = [];
    world.fault = ({ method }, count) => {
      if (count === 3) staged.name = "a";
      if (method === "DELETE") seen.push(world.assets.map(({ name }) => name.slice(0, 12)));
    };
    await world.upload({ name: "a", data: "ours", replace: true });
    expect([seen, world.files()]).toEqual([[["a", "hubwright-v2"]], ["a=ours"]]);
  });

  // Frozen: these names are on releases that were written to by published versions.
  describe.each([
    ["hubwright-new.my.app.zip", "my app.zip", "my.app.zip"],
    ["hubwright-new.blab.r.zip", "blabær.zip", "blabaer.zip"],
    ["hubwright-new.default.env", ".env", "default.env"],
    ["hubwright-v2.0123abcd-my.app.zip", "my app.zip", "my.app.zip"],
    ["hubwright-v2.0123abcd-.env", ".env", "default.env"],
  ])("after a run that left %s", (staged, name, stored) => {
    test.each([
      ["new", 0],
      ["newer", 1],
      ["old", 1],
    ])("ends with the %s bytes alone", async (data, uploads) => {
      const world = withRelease();
      world.addAsset(1, stored, "old");
      world.addAsset(1, staged, "new");
      await world.upload({ name, data, replace: true });
      expect(world.files()).toEqual([`${stored}=${data}`]);
      expect(world.writes().filter((line) => UPLOAD.test(line))).toHaveLength(uploads);
    });
  });

  test("keeps the label when it is a later run that finishes the swap", async () => {
    const world = withRelease();
    world.addAsset(1, "a", "old", { label: "Kept" });
    world.failOnce(/PATCH/, json({ message: "Forbidden" }, 403));
    await rejection(world.upload({ name: "a", data: "new", replace: true }));
    expect(world.assets[0].name).toMatch(/^hubwright-v2\.[\da-f]{8}-a$/);
    expect(await world.upload({ name: "a", data: "new", replace: true })).toMatchObject({ name: "a", label: "Kept" });
  });
});

describe("names", () => {
  test.each([
    ["widget.zip", "Widget.zip"],
    ["blabær.zip", "blabaer.zip"],
    ["Straße.txt", "STRASSE.TXT"],
  ])("%s and %s are refused before any request", async (...names) => {
    const world = withRelease();
    const assets = names.map((name) => ({ name, data: name }));
    await expect(world.publish({ assets })).rejects.toThrow(/would store both/);
    expect(world.requests).toEqual([]);
  });

  test("twins that only GitHub recognises are refused, and the first is kept", async () => {
    const world = withRelease({ draft: true });
    const assets = ["zh.zip", "ж.zip"].map((name) => ({ name, data: name }));
    await expect(world.publish({ assets })).rejects.toThrow('both "zh.zip" and "ж.zip" as "zh.zip"');
    expect([world.files(), world.releases[0].draft]).toEqual([["zh.zip=zh.zip"], true]);
  });

  // The stand-in spells "ж" as "zh", which the package does not foresee.
  describe.each([
    ["Widget.zip", "widget.zip"],
    ["blabær.zip", "blabaer.zip"],
    ["ж-1.zip", "zh-1.zip"],
  ])("%s, stored as %s,", (name, stored) => {
    const holding = (content: string, fields = {}, state = {}) => {
      const world = withRelease(fields);
      world.addAsset(1, stored, content, state);
      world.addAsset(1, "other.tar", "new");
      return Object.assign(world, {
        check: () =>
          expect(
            world
              .files()
              .map((file) => file.toLowerCase())
              .sort(),
          ).toEqual([`${stored}=new`, "other.tar=new"].sort()),
      });
    };

    test.each([() => ({ data: "new" }), () => streamOf("new")])("is replaced", async (source) => {
      const world = holding("old");
      await world.upload({ name, replace: true, ...source() });
      world.check();
    });

    test("is replaced on a draft, from a stream", async () => {
      const world = holding("old", { draft: true });
      await world.publish({ assets: [{ name, ...streamOf("new") }] });
      world.check();
    });

    test("is recognised by a second run, which writes nothing", async () => {
      const world = holding("new");
      await world.publish({ assets: [{ name, data: "new" }] });
      expect(world.writes()).toEqual([]);
    });

    test("is not changed on a published release without leave", async () => {
      const world = holding("old");
      await expect(world.publish({ assets: [{ name, data: "new" }] })).rejects.toThrow(/Pass replace: true/);
      expect(world.files()).toContain(`${stored}=old`);
    });

    test("is cleared if its upload broke off", async () => {
      const world = holding("", {}, { state: "starter" });
      await world.upload({ name, data: "new" });
      world.check();
    });

    test("is found when the reply to its upload is lost", async () => {
      const world = withRelease();
      world.failOnce(UPLOAD, "502 after");
      expect((await world.upload({ name, data: "new" })).name.toLowerCase()).toBe(stored);
      expect(world.files()).toHaveLength(1);
    });
  });

  test("a stream is added to a published release beside an asset that only looks like it", async () => {
    const world = withRelease();
    world.addAsset(1, "other.zip", "other");
    await world.publish({ assets: [{ name: "ж.zip", ...streamOf("new") }] });
    expect(world.files()).toEqual(["other.zip=other", "zh.zip=new"]);
  });

  test("an asset that only a wrong guess would take for the old one stays", async () => {
    const world = withRelease();
    world.addAsset(1, "default.zip", "other");
    await world.upload({ name: "ж.zip", data: "new", replace: true });
    expect(world.files()).toEqual(["default.zip=other", "zh.zip=new"]);
  });
});

describe("a draft", () => {
  test.each([
    ["b.zip", { state: "starter" }],
    ["hubwright-new.b.zip", {}],
    ["hubwright-v2.0123abcd-b.zip", {}],
  ])("is not published with the unfinished %s of another job", async (name, fields) => {
    const world = withRelease({ draft: true });
    world.addAsset(1, name, "x", fields);
    const error = await rejection(world.publish({ assets: [{ name: "a.zip", data: "a" }] }));
    expect([error instanceof NotReadyError, error.message]).toEqual([true, expect.stringContaining(`"${name}"`)]);
    expect([world.releases[0].draft, world.assets.length]).toEqual([true, 2]);
  });

  test("is published once another job's upload ends", async () => {
    const world = withRelease({ draft: true });
    const asset = world.addAsset(1, "b.zip", "x", { state: "starter" });
    world.fault = (_, count) => void (count === 5 && Object.assign(asset, { state: "uploaded" }));
    expect(await world.publish()).toMatchObject({ draft: false, assets: [{ state: "uploaded" }] });
  });

  test("keeps an upload of another job that has ended since the assets were listed, even without retry", async () => {
    const world = withRelease({ draft: true });
    const theirs = world.addAsset(1, "b", "b", { state: "starter" });
    world.fault = ({ query }) => void (query.name === "a" && Object.assign(theirs, { state: "uploaded" }));
    const assets = ["a", "b"].map((name) => ({ name, data: name }));
    await world.github.releases.publish({ repo, tag_name: "v1", assets }, { retry: false });
    expect(world.writes()).toEqual(["POST /releases/1/assets", "PATCH /releases/1"]);
  });

  test("is not published when a file has gone from it meanwhile", async () => {
    const world = withRelease({ draft: true });
    world.fault = ({ query }) => void (query.name === "b" && world.assets.pop());
    const assets = ["a", "b"].map((name) => ({ name, data: name }));
    await expect(world.publish({ assets })).rejects.toThrow(/still a draft, since something else has deleted "a"/);
  });

  test("is not changed without leave once another run has published it", async () => {
    const world = withRelease({ draft: true });
    world.addAsset(1, "a", "theirs");
    world.fault = ({ path }) => void (path.endsWith("/assets") && Object.assign(world.releases[0], { draft: false }));
    await expect(world.publish({ assets: [{ name: "a", data: "ours" }] })).rejects.toThrow(/already published/);
    expect(world.writes()).toEqual([]);
  });

  test("is refused while its twin has a file that the call does not bring", async () => {
    const world = withRelease({ draft: true });
    world.addAsset(world.addRelease({ tag_name: "v1", draft: true }).id, "b.zip", "b");
    await expect(world.publish()).rejects.toThrow('two drafts, 1 and 2. Publishing the first would leave out "b.zip"');
    expect(world.writes()).toEqual([]);
    expect(await world.publish({ assets: [{ name: "b.zip", data: "b" }] })).toMatchObject({ id: 1, draft: false });
    expect([world.releases.length, world.warnings]).toEqual([2, [expect.stringContaining("another draft, 2")]]);
  });

  test("loses an empty twin, but not one that someone has written in", async () => {
    const world = withRelease({ draft: true });
    for (const body of ["", "Mine"]) world.addRelease({ tag_name: "v1", draft: true, body });
    await world.publish();
    expect(world.releases).toMatchObject([{ draft: false }, { draft: true, body: "Mine" }]);
  });

  test("is shared by two runs that start at once", async () => {
    const { github, releases, files } = releaseStage();
    const publish = (name: string) =>
      github.releases.publish({ repo, tag_name: "v1", draft: true, assets: [{ name, data: name }] });
    await Promise.all([publish("a"), publish("b")]);
    expect([releases.length, files()]).toEqual([1, ["a=a", "b=b"]]);
  });
});

describe("generated notes", () => {
  const LINK = "**Full Changelog**: https://github.com/acme/widget/compare/v0...v1";
  const notes = `## What's Changed\n${"* A change 🎉 by @someone\n".repeat(6000)}\n\n${LINK}`;
  const params = { repo, tag_name: "v1", body: "Ours", generate_release_notes: true };

  test.each([0, 1])("are shortened to whole lines and the link, after %i runs that left a draft", async (runs) => {
    const { github, releases } = releaseStage({ notes });
    if (runs) await github.releases.publish({ ...params, draft: true });
    const { body } = await github.releases.publish({ ...params, body: runs ? undefined : "Ours" });
    expect(body.startsWith("Ours\n\n## What's Changed\n* A change")).toBe(true);
    expect(body.endsWith(`by @someone\n\nThese notes were shortened to fit.\n\n${LINK}`)).toBe(true);
    expect([body.length > 124_900, body.length <= 125_000, releases.length]).toEqual([true, true, 1]);
  });

  test("are those of the draft's own target, if the call names none", async () => {
    const world = withRelease({ draft: true, target_commitish: "stable" });
    await world.publish({ generate_release_notes: true });
    expect(world.requests.find(({ path }) => path.endsWith("notes"))?.json.target_commitish).toBe("stable");
  });

  test("give way to the caller's own, which are never cut", async () => {
    const { github, writes } = releaseStage({ notes });
    await expect(github.releases.publish({ ...params, body: "x".repeat(125_001) })).rejects.toThrow(ArgumentError);
    expect(writes()).toEqual([]);
    expect((await github.releases.publish({ ...params, body: "x".repeat(124_990) })).body).toHaveLength(124_990);
  });
});

describe("the tag", () => {
  test.each([
    [["v1"], [undefined, undefined]],
    [["v1.1"], ["abc", undefined]],
  ])("gets a target only if it is new, among %j", async (tags, targets) => {
    const { github, requests } = releaseStage({ tags });
    await github.releases.publish({ repo, tag_name: "v1", target_commitish: "abc" });
    expect(requests.filter(({ json }) => json).map(({ json }) => json.target_commitish)).toEqual(targets);
  });

  test.each(["refs/tags/v1", "v1\r"])("%j is v1", async (tag_name) => {
    const world = withRelease({ draft: true });
    expect(await world.publish({ tag_name })).toMatchObject({ id: 1, tag_name: "v1", draft: false });
  });

  test.each(["refs/heads/main", "refs/pull/1/merge", "refs/tags/", "v 1", "dist/*"])(
    "%j is refused",
    async (tag_name) => {
      const world = withRelease();
      await expect(world.publish({ tag_name })).rejects.toMatchObject({ name: "ArgumentError", parameter: "tag_name" });
      expect(world.requests).toEqual([]);
    },
  );
});

describe("20 assets", () => {
  const names = Array.from({ length: 20 }, (_, index) => `app-${index}.zip`);

  test.each([undefined, "abc"])("are published in 26 requests, with the target %s", async (target_commitish) => {
    const { github, requests, files } = releaseStage();
    const assets = names.map((name) => ({ name, ...streamOf(name) }));
    await github.releases.publish({ repo, tag_name: "v1", target_commitish, assets });
    expect([requests.length, files().length]).toEqual([26, 20]);
  });

  test.each([
    ["bytes", () => ({ data: "new" }), 20],
    ["streams", () => streamOf("new"), 22],
    ["bytes, with replace", () => ({ data: "new", replace: true }), 21],
    ["streams, with replace", () => ({ ...streamOf("new"), replace: true }), 21],
  ])("are uploaded from %s", async (_, source, count) => {
    const [inTurn, atOnce] = [withRelease(), withRelease()];
    for (const name of names) await inTurn.upload({ name, ...source() });
    await Promise.all(names.map((name) => atOnce.upload({ name, ...source() })));
    expect([inTurn.requests.length, atOnce.requests.length, atOnce.files().length]).toEqual([count, count, 20]);
  });

  test("an asset that has come since the first of them is still replaced, from a stream that reuses its buffer", async () => {
    const world = withRelease();
    await world.upload({ name: "a", data: "a", replace: true });
    world.addAsset(1, "b", "older");
    async function* data() {
      const buffer = Buffer.alloc(1);
      for (const letter of "new") yield buffer.fill(letter);
    }
    await world.upload({ name: "b", data: data(), size: 3, replace: true });
    expect(world.files()).toEqual(["a=a", "b=new"]);
  });

  test("a stream that was kept is let go of when its upload fails", async () => {
    const cancel = vi.fn();
    const data = new ReadableStream({ start: (stream) => stream.enqueue(new Uint8Array(1)), cancel });
    const controller = new AbortController();
    const params = { repo, release_id: 1, name: "a", data, size: 2, replace: true };
    const onProgress = () => controller.abort("stop");
    const upload = withRelease().github.releases.uploadAsset({ ...params, onProgress }, { signal: controller.signal });
    await expect(upload).rejects.toBe("stop");
    expect(cancel).toHaveBeenCalled();
  });
});

describe("a server that misbehaves", () => {
  test.each(["/releases", "/releases/1/assets"])("cannot make the list at %s endless", async (path) => {
    const world = withRelease({ draft: true });
    world.fault = (request, count) => {
      const link = `<https://api.github.com/repos/${repo}${path}?page=${count + 1}>; rel="next"`;
      return request.path === path ? json([{ id: count + 1, name: "x", tag_name: "x" }], 200, { link }) : undefined;
    };
    await expect(world.publish()).rejects.toThrow(PaginationError);
    expect(world.requests.length).toBeLessThan(105);
  });

  test.each(["POST", "PATCH"])("cannot keep a replacement going by refusing each %s", async (method) => {
    const world = withRelease();
    world.addAsset(1, "a", "old");
    const taken = () => json({ message: "Validation Failed", errors: [{ code: "already_exists" }] }, 422);
    world.fault = (request) => (request.method === method ? taken() : undefined);
    await expect(world.upload({ name: "a", data: "new", replace: true })).rejects.toThrow(NotReadyError);
    expect([world.requests.length < 20, world.files().length]).toEqual([true, 1]);
  });

  test("cannot make the download of a comparison endless", async () => {
    const world = withRelease({}, { digests: false });
    world.addAsset(1, "a", "old");
    const endless = () => new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(1000)) });
    world.fault = ({ headers }) => (headers.get("accept")?.includes("octet") ? new Response(endless()) : undefined);
    await world.upload({ name: "a", data: "new", replace: true });
    expect(world.files()).toEqual(["a=new"]);
  });
});

test("a content type follows from the name's extension", async () => {
  const types = {
    "a.ZIP": "application/zip",
    "a.tar.gz": "application/gzip",
    "model.glb": "model/gltf-binary",
    "a.flac": "audio/x-flac",
    "a.unheard-of": "application/octet-stream",
    zip: "application/octet-stream",
  };
  const { github, requests } = stage({ "POST .*": () => json({ id: 1, digest: sha256("x") }, 201) });
  for (const name in types) await github.releases.uploadAsset({ repo, release_id: 1, name, data: "x" });
  expect(requests.map(({ headers }) => headers.get("content-type"))).toEqual(Object.values(types));
});
