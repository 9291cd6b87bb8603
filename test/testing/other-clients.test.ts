import { Octokit } from "@octokit/rest";
import { Client, ConnectionError, TimeoutError } from "hubwright";
import { FakeGitHub } from "hubwright/testing";
import { describe, expect, onTestFinished, test } from "vitest";

const place = { owner: "acme", repo: "widget" };

async function listening() {
  const fake = new FakeGitHub();
  const server = await fake.listen();
  onTestFinished(server.close);
  return { fake, server };
}

describe("other clients", () => {
  test("Octokit creates, pages, deploys and releases over loopback", async () => {
    const { fake, server } = await listening();
    const quiet = () => {};
    const octokit = new Octokit({
      baseUrl: server.url,
      auth: "token",
      log: { debug: quiet, info: quiet, warn: quiet, error: quiet },
    });
    const { repos, issues } = octokit.rest;

    await repos.createInOrg({ org: "acme", name: "widget", auto_init: true });
    await repos.createOrUpdateFileContents({ ...place, path: "src/a.ts", message: "Add", content: btoa("a") });
    expect((await repos.getContent({ ...place, path: "src/a.ts", mediaType: { format: "raw" } })).data).toBe("a");
    for (let count = 1; count <= 7; count++) await issues.create({ ...place, title: `Issue ${count}` });
    const all = await octokit.paginate(issues.listForRepo, { ...place, per_page: 3 });
    expect(all.map(({ number }) => number)).toEqual([7, 6, 5, 4, 3, 2, 1]);
    await expect(issues.get({ ...place, issue_number: 8 })).rejects.toMatchObject({ status: 404 });

    const deployment: any = await repos.createDeployment({ ...place, ref: "main", environment: "staging" });
    await repos.createDeploymentStatus({ ...place, deployment_id: deployment.data.id, state: "success" });

    const { data: draft } = await repos.createRelease({ ...place, tag_name: "v1", draft: true });
    const upload = { ...place, url: draft.upload_url, release_id: draft.id, name: "notes.txt", data: "Notes" };
    const { data: asset } = await repos.uploadReleaseAsset(upload);
    await repos.updateRelease({ ...place, release_id: draft.id, draft: false });
    const file = await repos.getReleaseAsset({
      ...place,
      asset_id: asset.id,
      headers: { accept: "application/octet-stream" },
    });
    expect(Buffer.from(file.data as any).toString()).toBe("Notes");

    const github = fake.client();
    expect((await github.deployments.current({ ...place, environment: "staging" }))?.deployment.id).toBe(
      deployment.data.id,
    );
    expect(await github.releases.getLatest(place)).toMatchObject({ tag_name: "v1", assets: [{ name: "notes.txt" }] });
  });

  test("Octokit takes fake.fetch", async () => {
    const fake = new FakeGitHub();
    fake.addRepo("acme/widget");
    const { data } = await new Octokit({ request: { fetch: fake.fetch } }).rest.repos.getContent({
      ...place,
      path: "",
    });
    expect(data).toMatchObject([{ name: "README.md" }]);
  });

  test("it listens on a chosen port, and names what is wrong with a port or a certificate", async () => {
    const { fake, server } = await listening();
    const port = Number(new URL(server.url).port);
    await expect(fake.listen({ port })).rejects.toThrow("EADDRINUSE");
    await server.close();
    const again = await fake.listen({ port });
    onTestFinished(again.close);
    expect(again.url).toBe(server.url);
    await expect(fake.listen({ port: 70_000 })).rejects.toThrow("at most 65535");
    await expect(fake.listen({ tls: { key: "key.pem", cert: "cert.pem" } })).rejects.toThrow("in PEM form");
    await expect(fake.listen({ tls: { key: "", cert: "" } })).rejects.toThrow("missing");
  });

  test("over loopback, an upload streams, and faults reach the socket", async () => {
    const { fake, server } = await listening();
    fake.addRepo("acme/widget");
    const github = new Client("token", { baseUrl: server.url, retry: false });
    const assets = [{ name: "a.bin", data: new Uint8Array(200_000) }];
    expect((await github.releases.publish({ ...place, tag_name: "v1", assets })).assets).toMatchObject([
      { size: 200_000 },
    ]);
    fake.fail("repos.get", "disconnect");
    await expect(github.repos.get(place)).rejects.toThrow(ConnectionError);
    fake.fail("repos.get", "timeout");
    await expect(github.repos.get(place, { timeout: 50 })).rejects.toThrow(TimeoutError);
    await server.close();
    await expect(github.repos.get(place)).rejects.toThrow(ConnectionError);
  });
});
