import type { Release } from "../../../index.js";
import { contentOf, type RepoSeeds, run } from "../../seeding/seeder.js";
import { rewrittenName } from "./names.js";
import { releaseAt } from "./releases.js";
import { addAsset } from "./state.js";

export const releaseSeeds: RepoSeeds = {
  addRelease(seeder, seed) {
    const context = seeder.begin(seed, [
      "tag_name",
      "target_commitish",
      "name",
      "body",
      "draft",
      "prerelease",
      "assets",
    ]);
    const { assets = {}, draft = false, ...fields } = seed;
    // Made as a draft only if it has assets, which an immutable release would not take.
    const isDrafted = draft || Object.keys(assets).length > 0;
    const release = run<Release>(context, "releases.create", { ...fields, draft: isDrafted });
    const release_id = release.id;
    for (const [name, content] of Object.entries(assets)) {
      if (content === null) {
        const fields = {
          name: rewrittenName(name),
          state: "starter",
          content_type: "application/octet-stream",
          download_count: 0,
        };
        addAsset(context.repo, releaseAt(context, release_id), { ...context.made(), fields, bytes: new Uint8Array() });
      } else run(context, "releases.uploadAsset", { release_id, name, data: contentOf(name, content) });
    }
    return isDrafted ? run(context, "releases.update", { release_id, tag_name: fields.tag_name, draft }) : release;
  },
};
