import type { Download } from "../../client/contracts/results.js";
import { fileSystem } from "../../client/transport/file-system.js";
import { ArgumentError, GoneError } from "../../errors/index.js";
import type { Artifact } from "../../index.js";
import { checkClient } from "../../resources/jobs/job.js";
import { readName } from "../../resources/jobs/names.js";
import { startDigest } from "../../resources/jobs/releases/digest.js";
import type { Client } from "../../sdk.js";
import { ignore } from "../../support/wait.js";
import type { StepOptions } from "../step-options.js";
import { ArtifactError, quote } from "./error.js";
import { findArtifact } from "./find.js";
import { bareFileName } from "./format.js";
import { install } from "./install.js";
import { checkExtraction, type ExtractArtifactParams } from "./params.js";
import { hasCode, nodePath } from "./paths.js";
import { Staging, tooLarge, writeNewFile } from "./staging.js";
import { unzip } from "./unzip.js";

/** What `extractArtifact` unpacked. */
export interface ExtractedArtifact {
  artifact: Artifact;
  /** The files and links, as paths below `to` with `/` between the names. */
  files: string[];
}

/**
 * Downloads a workflow run's artifact, checks its digest, and unpacks it into the folder `to`.
 * Files of the same path are replaced, and others are kept. A call that fails leaves `to` as it was.
 *
 * @throws ArtifactError if the artifact has expired, is damaged, passes a limit or leads outside `to`.
 */
export async function extractArtifact(
  github: Client,
  params: ExtractArtifactParams,
  options?: StepOptions,
): Promise<ExtractedArtifact> {
  checkClient(github);
  const limits = checkExtraction(params);
  const signal = options?.signal;
  return withWorkFolder(readName("to", params.to), async (root, work) => {
    const artifact = await findArtifact(github, params, options);
    if (artifact.expired) throw expired(artifact);
    const reply = await github.actions
      .downloadArtifact(
        { owner: params.owner, repo: params.repo, artifact_id: artifact.id, archive_format: "zip" },
        options,
      )
      .withResponse()
      .catch((error) => Promise.reject(error instanceof GoneError ? expired(artifact, { cause: error }) : error));

    const staging = new Staging(work, limits, signal);
    try {
      const name = bareFileName(reply, artifact.name);
      if (name !== undefined) await staging.addFile(name, undefined, (write) => receive(reply.data, artifact, write));
      else {
        // A zip can be larger than its content: it lists each entry twice, and deflate may add a little.
        let room = limits.maxBytes * 1.01 + 2 * limits.maxIndexBytes;
        const archive = nodePath().join(work, "archive");
        await writeNewFile(archive, 0o600, (write) =>
          receive(reply.data, artifact, (chunk) => {
            room -= chunk.length;
            return room < 0 ? Promise.reject(tooLarge(limits.maxBytes)) : write(chunk);
          }),
        );
        await unzip(archive, staging, limits, signal);
      }
    } finally {
      // Frees the connection if the download was refused before it was read.
      await reply.data.stream.cancel().catch(ignore);
    }
    await install(root, staging, signal);
    return { artifact, files: [...staging.files.keys()] };
  });
}

/** Passes the download to `write`, and checks its digest. Artifacts from before upload-artifact 4 have none. */
async function receive(
  { stream }: Download,
  { name, digest }: Artifact,
  write: (chunk: Uint8Array) => Promise<void>,
): Promise<void> {
  const digester = startDigest();
  for await (const chunk of stream) {
    digester.update(chunk);
    await write(chunk);
  }
  const actual = digester.finish();
  if (digest && digest.toLowerCase() !== actual) {
    const message = `The download of ${quote(name)} has the digest "${actual}", but GitHub recorded ${quote(digest)}.`;
    throw new ArtifactError("wrong_digest", message);
  }
}

function expired({ name, id }: Artifact, options?: { cause: unknown }): ArtifactError {
  return new ArtifactError("expired", `The artifact ${quote(name)} (${id}) has expired. Run its job again.`, options);
}

/** Gives `use` the real path of `to`, and a private folder inside it, from which a rename is sure to work. */
async function withWorkFolder<T>(to: string, use: (root: string, work: string) => Promise<T>): Promise<T> {
  const fs = fileSystem("to").promises;
  const { dirname, join, resolve } = nodePath();
  const folder = resolve(to);
  const work = join(folder, `.hubwright-${crypto.randomUUID()}.part`);
  // One call makes both, since another run that fails removes the `to` it made while that is empty.
  const firstMade = await fs.mkdir(work, { recursive: true }).catch((cause) => {
    if (!hasCode(cause, "EEXIST", "ENOTDIR")) throw cause;
    throw new ArgumentError("to", `"to" must be a folder, but a file is in the way of ${quote(to)}.`, { cause });
  });
  let top = firstMade ?? work;
  try {
    // Some file systems have no permissions to set.
    await fs.chmod(work, 0o700).catch(ignore);
    const result = await use(await fs.realpath(folder), work);
    top = work;
    return result;
  } finally {
    await fs.rm(work, { recursive: true, force: true }).catch(ignore);
    // After a failure, the folders that this call made go too, unless something else is in them.
    for (let made = folder; made.startsWith(top); made = dirname(made)) await fs.rmdir(made).catch(ignore);
  }
}
