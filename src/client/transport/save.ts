import { invalid } from "../arguments.js";
import { fileSystem } from "../builtins.js";
import { discard } from "./body.js";

/** Writes beside `path` and then renames, so that `path` is the whole file or is left as it was. */
export async function saveStream(stream: ReadableStream<Uint8Array>, path: string): Promise<void> {
  if (typeof path !== "string" || path === "") throw invalid("path", "a file's path", path);
  const fs = fileSystem("path").promises;
  const folder = path.slice(
    0,
    Math.max(path.lastIndexOf("/"), process.platform === "win32" ? path.lastIndexOf("\\") : -1) + 1,
  );
  const partial = `${folder}.hubwright-${crypto.randomUUID()}.part`;
  const reader = stream.getReader();
  try {
    const file = await fs.open(partial, "wx");
    try {
      for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read())
        await file.appendFile(chunk.value);
      await file.sync();
    } finally {
      await file.close();
    }
    await fs.rename(partial, path);
  } catch (error) {
    discard(reader);
    await fs.rm(partial, { force: true });
    throw error;
  }
}
