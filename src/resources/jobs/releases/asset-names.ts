// GitHub rewrites an asset's name by a rule that it does not document, and ignores case when it compares two.
// The guess at that rule saves requests and finds twins early. What is deleted goes by names that GitHub gave back.
import type { ReleaseAsset } from "../../../models/generated/types/index.js";

/** Latin letters that have no accent to drop, each with its ASCII spelling. */
const SPELLINGS = "ÆAE æae ÐD ðd ØO øo ÞTh þth ßss ĐD đd ĦH ħh ıi ĲIJ ĳij ŁL łl ŊNG ŋng ŒOE œoe ŦT ŧt ×x";

// Where a replacement waits until it is whole. Later runs find it by these names, so both forms must stay known.
const STAGING_V1 = "hubwright-new.";
const STAGING_V2 = /^hubwright-v2\.[\da-f]{8}-/;

/** The name that GitHub is expected to store an asset under. */
export function storedName(name: string): string {
  const spell = (letter: string): string =>
    SPELLINGS.split(" ")
      .find((entry) => entry[0] === letter)
      ?.slice(1) ?? letter;
  return withDots(name.replace(/[^\0-\x7f]/g, spell));
}

function withDots(name: string): string {
  const bare = name.normalize("NFD").replace(/\p{M}/gu, "");
  return withoutOuterDots(bare.replace(/[^\w+@-]+/g, "."));
}

/** A bare extension is given a stem, so ".config" is not the asset "config". */
function withoutOuterDots(name: string): string {
  return name.replace(/^(?=\.[^.]+\.?$)/, "default").replace(/^\.|\.$/g, "");
}

function isSameName(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

/** The asset that an upload under `name` is expected to collide with. */
export function findAsset(assets: readonly ReleaseAsset[], name: string): ReleaseAsset | undefined {
  const stored = storedName(name);
  return (
    assets.find((asset) => asset.name === name) ??
    assets.find((asset) => asset.name === stored) ??
    assets.find((asset) => isSameName(asset.name, stored))
  );
}

/** The assets that could be `name` if GitHub rewrites it in a way that is not foreseen: they have its plain parts, in order. */
export function lookalikes(assets: readonly ReleaseAsset[], name: string): ReleaseAsset[] {
  if (/^[\w.+@ -]*$/.test(name)) return [];
  const parts = name.toLowerCase().split(/[^\w-]+/);
  return assets.filter((asset) => {
    const text = asset.name.toLowerCase();
    let end = 0;
    const isNext = (part: string): boolean => {
      const start = text.indexOf(part, end);
      end = start + part.length;
      return start >= 0;
    };
    return (
      !isStaged(asset) && text.startsWith(parts[0] ?? "") && text.endsWith(parts.at(-1) ?? "") && parts.every(isNext)
    );
  });
}

/** What one upload puts before its name. It ends in a dash, which keeps a dot at the start of the name apart from it. */
export function newStagingPrefix(): string {
  const id = Math.floor(Math.random() * 2 ** 32);
  return `hubwright-v2.${id.toString(16).padStart(8, "0")}-`;
}

export function isStaged({ name }: ReleaseAsset): boolean {
  return name.startsWith(STAGING_V1) || STAGING_V2.test(name);
}

/** The name that an asset has or is waiting for, as GitHub has rewritten it. */
export function finalName({ name }: ReleaseAsset): string {
  return STAGING_V2.test(name) ? withoutOuterDots(name.replace(STAGING_V2, "")) : name;
}

/** The copies that wait to take `stored`, which is the name of an upload that was `given` its name. */
export function stagedCopies(assets: readonly ReleaseAsset[], stored: string, given: string): ReleaseAsset[] {
  return assets.filter((asset) =>
    STAGING_V2.test(asset.name)
      ? isSameName(finalName(asset), stored)
      : isSameName(asset.name, STAGING_V1 + withDots(given)),
  );
}
