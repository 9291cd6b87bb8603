// The peak memory of moving 1 GiB each way over loopback, with the built package.
import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { appendFileSync, createReadStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { type Figures, type Row, WORKSPACE } from "../table.js";
import { checkUnpacked, writeArtifact } from "../transfer/artifact.js";
import { digestOf, serveTransfers } from "../transfer/server.js";

/** It throws if a byte differs. It needs 3 GiB in the temporary folder, and leaves nothing there. */
export async function transferRows(): Promise<Row[]> {
  // Plain JavaScript, so that no loader counts towards the peak. There "hubwright" is the built package.
  const client = join(WORKSPACE, "transfer-client.mjs");
  await build({ entryPoints: ["scripts/bench/transfer/client.ts"], outfile: client, format: "esm" });

  const folder = mkdtempSync(join(tmpdir(), "hubwright-transfer-"));
  const original = join(folder, "original.bin");
  const copy = join(folder, "copy.bin");
  const received: string[] = [];
  const { url, server } = await serveTransfers(original, received);
  try {
    for (let part = 0; part < 64; part++) appendFileSync(original, randomBytes(16 * 1024 * 1024));
    const digest = await digestOf(createReadStream(original));
    const peak = async (work: string, ...hooked: string[]): Promise<number> => {
      const isDownload = work === "download";
      const { stdout } = await promisify(execFile)(process.execPath, [
        client,
        work,
        url,
        isDownload ? copy : original,
        ...hooked,
      ]);
      const arrived = isDownload ? await digestOf(createReadStream(copy)) : received.pop();
      if (arrived !== digest) throw new Error(`Other bytes arrived than were sent in the transfer "${work}"`);
      return Number(stdout);
    };
    return [
      row("uploading 1 GiB from a path", { hubwright: await peak("path") }),
      row("uploading 1 GiB from a stream", { hubwright: await peak("stream"), rest: await peak("octokit") }),
      row("downloading 1 GiB with `saveTo`", { hubwright: await peak("download") }),
      row("uploading 1 GiB with ky hooks set", { hubwright: await peak("path", "hooked") }),
      row("downloading 1 GiB with ky hooks set", { hubwright: await peak("download", "hooked") }),
      row("unpacking 1 GiB with `extractArtifact`", { hubwright: await artifactPeak(client, original, copy) }),
    ];
  } finally {
    server.closeAllConnections();
    server.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The zip is made from `noise`, and takes the place of the file `archive`. */
async function artifactPeak(client: string, noise: string, archive: string): Promise<number> {
  await writeArtifact(noise, archive);
  const folder = `${archive}.unpacked`;
  const { url, server } = await serveTransfers(archive, []);
  try {
    const { stdout } = await promisify(execFile)(process.execPath, [client, "artifact", url, folder]);
    await checkUnpacked(noise, folder);
    return Number(stdout);
  } finally {
    server.closeAllConnections();
    server.close();
  }
}

function row(work: string, figures: Figures): Row {
  return { work: `Peak memory, ${work}`, unit: "MB", figures, ratios: [] };
}
