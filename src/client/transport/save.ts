import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { oneLine } from "../../support/text.js";
import { ignore } from "../../support/wait.js";
import { discard, type Reader } from "./body.js";
import { fileSystem } from "./file-system.js";

/** Writes beside `path` and then renames, so that `path` is the whole file or is left as it was. */
export async function saveStream(reader: Reader, path: string): Promise<void> {
  try {
    if (typeof path !== "string" || path === "") throw invalid("path", "a file's path", path);
    await replaceFile(reader, await findTarget(path));
  } catch (error) {
    discard(reader);
    throw error;
  }
}

interface Target {
  path: string;
  /** Empty, or ends in a separator. */
  folder: string;
  /** The permissions of the file that is there now. */
  mode: number | undefined;
}

async function findTarget(given: string): Promise<Target> {
  const fs = fileSystem("path").promises;
  // A rename would replace a symbolic link, and not the file that it points to.
  const path = await fs.realpath(given).catch(() => given);
  const present = await fs.stat(path).catch(() => undefined);
  const lastSeparator = Math.max(path.lastIndexOf("/"), process.platform === "win32" ? path.lastIndexOf("\\") : -1);
  const folder = path.slice(0, lastSeparator + 1);
  if (folder === path || (present && !present.isFile())) {
    throw new ArgumentError(
      "path",
      `"${oneLine(given)}" is a folder, a device or a pipe. Name a file, or read "stream".`,
    );
  }
  return { path, folder, mode: present && present.mode & 0o777 };
}

async function replaceFile(reader: Reader, { path, folder, mode }: Target): Promise<void> {
  const fs = fileSystem("path").promises;
  await fs.mkdir(folder || ".", { recursive: true });
  const partial = `${folder}.hubwright-${crypto.randomUUID()}.part`;
  const file = await fs.open(partial, "wx", mode);
  try {
    try {
      for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
        await file.appendFile(chunk.value);
      }
      // `open` applies the umask. Some file systems have no permissions to set.
      if (mode !== undefined) await file.chmod(mode).catch(ignore);
      await file.sync();
    } finally {
      await file.close();
    }
    await fs.rename(partial, path);
  } catch (error) {
    await fs.rm(partial, { force: true }).catch(ignore);
    throw error;
  }
}
