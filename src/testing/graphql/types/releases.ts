import type * as Schema from "@octokit/graphql-schema";
import type { ReleaseAsset } from "../../../index.js";
import { assetAt } from "../../areas/releases/assets.js";
import { latestOf } from "../../areas/releases/changes.js";
import type { AssetRecord, ReleaseRecord } from "../../areas/releases/state.js";
import { assetView, releaseView } from "../../areas/releases/views.js";
import type { Context } from "../../server/context.js";
import { byTime } from "../connections.js";
import { addressFields, madeFields, type Table, takes } from "../fields.js";
import { reactableFields } from "./comments.js";
import { refAt } from "./refs.js";

const viewOf = (asset: AssetRecord, context: Context): ReleaseAsset =>
  assetView(context, ...assetAt(context, asset.id));

export const releaseTypes = {
  Release: {
    ...madeFields<ReleaseRecord>("RE"),
    ...addressFields<ReleaseRecord>((release, context) => releaseView(context, release).html_url),
    ...reactableFields,
    name: ({ fields }) => fields.name,
    description: ({ fields }) => fields.body,
    author: ({ login }) => login,
    tagName: ({ fields }) => fields.tag_name,
    tag: ({ fields }, { repo }) => refAt(repo, `tags/${fields.tag_name}`),
    tagCommit: ({ fields }, { repo }) => repo.git.commitAt(`tags/${fields.tag_name}`),
    isDraft: ({ fields }) => fields.draft,
    isPrerelease: ({ fields }) => fields.prerelease,
    isLatest: (release, { repo }) => latestOf(repo) === release,
    immutable: ({ fields }) => fields.immutable ?? false,
    publishedAt: (release, context) => releaseView(context, release).published_at,
    releaseAssets: takes(["name"], ({ assets }, _, { name }: Schema.ReleaseReleaseAssetsArgs) =>
      byTime(assets.filter(({ fields }) => fields.name === (name ?? fields.name))),
    ),
  } satisfies Table<ReleaseRecord>,

  ReleaseAsset: {
    ...madeFields<AssetRecord>("RA"),
    name: ({ fields }) => fields.name,
    contentType: ({ fields }) => fields.content_type,
    downloadCount: ({ fields }) => fields.download_count,
    size: ({ bytes }) => bytes.length,
    digest: (asset, context) => viewOf(asset, context).digest,
    url: (asset, context) => viewOf(asset, context).browser_download_url,
    downloadUrl: (asset, context) => viewOf(asset, context).browser_download_url,
    uploadedBy: ({ login }) => login,
    release: (asset, context) => assetAt(context, asset.id)[0],
  } satisfies Table<AssetRecord>,
};
