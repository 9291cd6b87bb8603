import type { ReleaseAsset } from "../../../models/generated/types/index.js";

/** The name that GitHub is expected to store an asset under. Its rule is not documented. */
export function storedName(name: string): string {
  const dotted = name
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\w+@-]+/g, ".");
  // A bare extension is given a stem, so ".config" is not the asset "config".
  return dotted.replace(/^(?=\.[^.]+\.?$)/, "default").replace(/^\.|\.$/g, "");
}

/** The asset that an upload under `name` would collide with. */
export function findAsset(assets: readonly ReleaseAsset[], name: string): ReleaseAsset | undefined {
  const named = (spelling: string): ReleaseAsset | undefined => assets.find((asset) => asset.name === spelling);
  return named(name) ?? named(storedName(name));
}

/** Where a replacement waits until it is whole. A later run finds it by this name, so the name must not change. */
export function stagingName(name: string): string {
  return `hubwright-new.${storedName(name)}`;
}
