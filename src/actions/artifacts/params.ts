import type { RepoParams } from "../../client/request/repository.js";
import { countOption } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { checkParams } from "../../resources/jobs/job.js";

export interface Extraction extends RepoParams {
  /** The folder to unpack into. It is made if it is missing. */
  to: string;
  /** The most bytes that the unpacked files may hold together. The default is 10 GiB. */
  maxBytes?: number | undefined;
  /** The most files and links that the artifact may hold. The default is 100,000. */
  maxFiles?: number | undefined;
}

/** The parameters of `extractArtifact`. Name the artifact by its id, or by its run and its name. */
export type ExtractArtifactParams = Extraction &
  (
    | { artifact_id: number; run_id?: undefined; name?: undefined }
    | { artifact_id?: undefined; run_id: number; name: string }
  );

/** @internal */
export interface Limits {
  maxBytes: number;
  maxFiles: number;
  /** Folders are not counted as files, but one short entry can name thousands of them. */
  maxFolders: number;
  /** The most bytes for a zip's list of entries, which is read into memory whole. */
  maxIndexBytes: number;
}

const MAX_FILES = 100_000;

/** @internal Checks the parameters, and gives the limits that they set. */
export function checkExtraction(params: ExtractArtifactParams): Limits {
  checkParams("extractArtifact", params, ["artifact_id", "run_id", "name", "to", "maxBytes", "maxFiles"]);
  if ((params.artifact_id === undefined) === (params.run_id === undefined && params.name === undefined)) {
    throw new ArgumentError("artifact_id", 'Give either "artifact_id", or "run_id" and "name".');
  }
  const maxFiles = countOption("maxFiles", params.maxFiles, MAX_FILES);
  const maxFolders = Math.max(maxFiles, MAX_FILES);
  const maxBytes = countOption("maxBytes", params.maxBytes, 10 * 2 ** 30);
  return { maxBytes, maxFiles, maxFolders, maxIndexBytes: maxFolders * 512 };
}
