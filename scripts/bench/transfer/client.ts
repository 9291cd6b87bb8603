// One transfer, in a process of its own. It prints its peak memory in megabytes.
import { createReadStream, existsSync, readFileSync, statSync } from "node:fs";
import { Readable } from "node:stream";

const [work = "", baseUrl = "", path = "", hooked] = process.argv.slice(2);
const where = { owner: "acme", repo: "widget" };
const asset = { ...where, release_id: 1, name: "large.bin" };

const hooks = {
  beforeRequest: [(request: Request) => request.headers.set("x-benchmark", "1")],
  afterResponse: [(_request: Request, _options: RequestInit, response: Response) => void response.status],
};

const hubwright = async () =>
  new (await import("hubwright")).Client("benchmark-token", { baseUrl, ky: hooked ? { hooks } : undefined });

const WORK: Record<string, () => Promise<unknown>> = {
  path: async () => (await hubwright()).releases.uploadAsset({ ...asset, path }),
  stream: async () =>
    (await hubwright()).releases.uploadAsset({ ...asset, data: createReadStream(path), size: statSync(path).size }),
  download: async () => (await (await hubwright()).releases.downloadAsset({ ...where, asset_id: 1 })).saveTo(path),
  artifact: async () =>
    (await import("hubwright/actions")).extractArtifact(await hubwright(), { ...where, artifact_id: 1, to: path }),
  octokit: async () => {
    const { Octokit } = await import("@octokit/rest");
    return new Octokit({ auth: "benchmark-token" }).repos.uploadReleaseAsset({
      ...asset,
      baseUrl,
      // Its types ask for a string, but it hands a stream on to `fetch`.
      data: Readable.toWeb(createReadStream(path)) as unknown as string,
      headers: { "content-length": statSync(path).size, "content-type": "application/octet-stream" },
    });
  },
};

/** On Linux `maxRSS` starts from the parent's size, and `VmHWM` does not. */
function peakKilobytes(): number {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

const transfer = WORK[work];
if (!transfer) throw new Error(`There is no transfer "${work}"`);
await transfer();
console.log((peakKilobytes() * 1024) / 1e6);
