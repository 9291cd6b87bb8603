import type { ReposDownloadZipballArchiveParams } from "../../../index.js";
import { entryOf, MODES } from "../../git/objects.js";
import { bytesOf, walk } from "../../git/trees.js";
import { type ArchiveEntry, tarGzOf, zipOf } from "../../server/archive.js";
import { type Route, type Routes, route } from "../../server/context.js";
import { found } from "../../server/reply.js";
import { redirectToStorage } from "../../server/storage.js";

const LIFETIME = 5 * 60_000;

function download(extension: string, type: string, pack: (entries: ArchiveEntry[]) => Uint8Array): Route {
  return route<ReposDownloadZipballArchiveParams>([], (context, { ref }) => {
    const { repo } = context;
    const { sha, tree } = found(repo.resolve(ref));
    const root = `${repo.owner}-${repo.settings.name}-${sha.slice(0, 7)}`;
    // A submodule is an empty directory.
    const entries = [["", entryOf(tree)] as const, ...walk(tree, "/")].map(([path, entry]): ArchiveEntry => {
      const bytes = bytesOf(entry);
      if (!bytes) return { path: `${root}${path}/`, bytes: new Uint8Array(), mode: 0o40755 };
      return {
        path: root + path,
        bytes,
        mode: Number.parseInt(entry.mode, 8) | (entry.mode === MODES.link ? 0o777 : 0),
      };
    });
    return redirectToStorage(context, { name: `${root}.${extension}`, type, bytes: pack(entries) }, LIFETIME);
  });
}

export const archives: Routes = {
  "repos.downloadZipballArchive": download("zip", "application/zip", zipOf),
  "repos.downloadTarballArchive": download("tar.gz", "application/x-gzip", tarGzOf),
};
