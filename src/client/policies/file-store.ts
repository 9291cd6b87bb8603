// One file for each entry, which holds a checksum and then JSON. Users keep these, so a new form needs a new folder.
// Small files are read and written synchronously, which costs a fraction of the CPU, and needs no lock in a process.
import { fingerprint } from "../../support/fingerprint.js";
import { startTimer } from "../../support/wait.js";
import type { CacheStore } from "../contracts/stores.js";

type FileSystem = typeof import("node:fs");

const FOLDER = "hubwright-cache-v1";
/** Entries, and the drafts that a killed process leaves. No other file is ever deleted. */
const OWN_FILE = /^[\da-f]{64}\.entry$|^[\da-f-]{36}\.draft$/;
const BLOCK = 4096;
/** A sweep frees this share of the space, so that sweeps are rare. */
const HEADROOM = 0.2;
/** How long writes wait for a sweep. After that, they are dropped until it ends. */
const SWEEP_WAIT = 500;
/** The length of a UUID. */
const STAMP_LENGTH = 36;

export class FileStore implements CacheStore {
  readonly #fs: FileSystem;
  readonly #folder: string;
  /**
   * A file with the last sweep's stamp, and then one byte for each block in use or written since. Processes can
   * append to it at once, and its size tells any of them how full the folder is, without a listing.
   */
  readonly #tally: string;
  /** In blocks. */
  readonly #capacity: number;
  #sweeping: Promise<void> | undefined;

  constructor(fs: FileSystem, dir: string, maxBytes: number) {
    this.#fs = fs;
    this.#folder = `${dir}/${FOLDER}`;
    this.#tally = `${this.#folder}/tally`;
    this.#capacity = Math.floor((maxBytes - STAMP_LENGTH) / (BLOCK + 1));
  }

  get(key: string): unknown {
    const path = this.#pathOf(key);
    const text = this.#checkFolder() ? this.#read(path) : undefined;
    if (text === undefined) return undefined;
    const json = text.slice(text.indexOf("\n") + 1);
    if (!text.startsWith(`${fingerprint(key, json)}\n`)) return undefined;
    try {
      // A sweep goes by this time, which an archive keeps too.
      this.#fs.utimesSync(path, new Date(), new Date());
    } catch {
      // The disk is read-only, or another process has just swept the file away.
    }
    return JSON.parse(json);
  }

  /** Entries do not expire, because an old entry is as good as a new one once GitHub confirms it. */
  async set(key: string, value: unknown): Promise<void> {
    const json = JSON.stringify(value);
    const content = new TextEncoder().encode(`${fingerprint(key, json)}\n${json}`);
    const blocks = blocksOf(content.length);
    if (blocks > this.#capacity) return this.delete(key);
    if (!this.#checkFolder()) {
      this.#fs.mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
      this.#checkFolder();
    }
    if (!this.#reserve(blocks)) {
      await this.#makeRoom(blocks);
      if (!this.#reserve(blocks)) return;
    }
    this.#write(this.#pathOf(key), content);
  }

  delete(key: string): void {
    const path = this.#pathOf(key);
    if (this.#checkFolder() && this.#statFile(path)) this.#fs.rmSync(path, { force: true });
  }

  #pathOf(key: string): string {
    return `${this.#folder}/${fingerprint(key)}.entry`;
  }

  /** Whether the folder exists. Whoever else could write there could forge replies, so it must be this user's alone. */
  #checkFolder(): boolean {
    const stats = this.#fs.lstatSync(this.#folder, { throwIfNoEntry: false });
    if (!stats) return false;
    if (!stats.isDirectory()) throw new Error(`${this.#folder} is not a folder`);
    // Windows has no such owners and modes.
    if (process.platform === "win32") return true;
    if (stats.uid !== (userId() ?? stats.uid)) throw new Error(`${this.#folder} belongs to another user`);
    if (stats.mode & 0o077) this.#fs.chmodSync(this.#folder, 0o700);
    return true;
  }

  /** Counts blocks before they are written, so that a kill leaves the tally too high and never too low. */
  #reserve(blocks: number): boolean {
    const used = (this.#statFile(this.#tally)?.size ?? 0) - STAMP_LENGTH;
    if (used < 0 || used + blocks > this.#capacity) return false;
    this.#fs.appendFileSync(this.#tally, ".".repeat(blocks), { mode: 0o600 });
    return true;
  }

  #makeRoom(blocks: number): Promise<void> {
    this.#sweeping ??= new Promise((resolve, reject) => {
      const stopTimer = startTimer(SWEEP_WAIT, resolve);
      this.#sweep(Math.min(this.#capacity * (1 - HEADROOM), this.#capacity - blocks))
        .finally(() => {
          stopTimer();
          this.#sweeping = undefined;
        })
        .then(resolve, reject);
    });
    return this.#sweeping;
  }

  /** Deletes the files used least recently until `target` blocks are left, and sets the tally right. */
  async #sweep(target: number): Promise<void> {
    const before = this.#read(this.#tally) ?? "";
    const files: { path: string; blocks: number; usedAt: number }[] = [];
    for await (const { name } of await this.#fs.promises.opendir(this.#folder)) {
      const path = `${this.#folder}/${name}`;
      const stats = OWN_FILE.test(name) ? this.#statFile(path) : undefined;
      if (stats) files.push({ path, blocks: blocksOf(stats.size), usedAt: stats.mtimeMs });
    }
    let used = files.reduce((sum, { blocks }) => sum + blocks, 0);
    for (const { path, blocks } of files.sort((a, b) => a.usedAt - b.usedAt)) {
      if (used <= target) break;
      await this.#fs.promises.unlink(path).catch(unlessMissing);
      used -= blocks;
    }
    const after = this.#read(this.#tally) ?? "";
    // Another process has ended a sweep meanwhile, and has counted its writes since.
    if (after.slice(0, STAMP_LENGTH) !== before.slice(0, STAMP_LENGTH)) return;
    const tally = crypto.randomUUID() + ".".repeat(used) + after.slice(before.length);
    // It is written in place, since a full disk has no room for a draft.
    this.#fs.writeFileSync(this.#tally, tally, { mode: 0o600 });
  }

  #statFile(path: string): import("node:fs").Stats | undefined {
    const stats = this.#fs.lstatSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? stats : undefined;
  }

  #read(path: string): string | undefined {
    try {
      return this.#statFile(path) && this.#fs.readFileSync(path, "utf8");
    } catch (error) {
      return unlessMissing(error);
    }
  }

  /** A reader sees the old file or the new one, and never a part. */
  #write(path: string, content: Uint8Array): void {
    const draft = `${this.#folder}/${crypto.randomUUID()}.draft`;
    try {
      this.#fs.writeFileSync(draft, content, { mode: 0o600, flag: "wx" });
      this.#fs.renameSync(draft, path);
    } catch (error) {
      this.#fs.rmSync(draft, { force: true });
      unlessMissing(error);
    }
  }
}

/**
 * Deno gives the user's id only with `--allow-sys`. The check of the folder's owner can then be skipped, because only
 * root could use another user's folder or change its mode.
 */
function userId(): number | undefined {
  try {
    return process.getuid?.();
  } catch {
    return undefined;
  }
}

function blocksOf(bytes: number): number {
  return Math.max(1, Math.ceil(bytes / BLOCK));
}

/** Another process may delete a file at any time, which is no failure. */
function unlessMissing(error: unknown): undefined {
  if ((error as { code?: string }).code !== "ENOENT") throw error;
}
