import type { ReleaseAsset } from "../../../models/generated/types/index.js";

/** The name that GitHub is expected to store an asset under. Its rule is not documented. */
export function storedName(name: string): string {
  return dotted(name).replace(/^\.|\.$/g, "");
}

function dotted(name: string): string {
  return name
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\w+@-]+/g, ".");
}

/** The asset that an upload under `name` would collide with. */
export function findAsset(assets: readonly ReleaseAsset[], name: string): ReleaseAsset | undefined {
  const stored = storedName(name);
  // A name with nothing before its first dot, such as ".env", may become "default.env".
  const spellings = [name, ...(dotted(name).startsWith(".") ? [`default.${stored}`] : []), stored];
  return spellings.map((spelling) => assets.find((asset) => asset.name === spelling)).find(Boolean);
}

/** Where a replacement waits until it is whole. A later run finds it by this name, so the name must not change. */
export function stagingName(name: string): string {
  return `hubwright-new.${storedName(name)}`;
}
