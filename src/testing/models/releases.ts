import type { Release, ReleaseAsset } from "../../index.js";
import { fill, type Given, identity, inUrl, type Place, timesOf } from "./place.js";
import { userModel } from "./users.js";

export function releaseModel({ hosts, fullName, api, web }: Place, fields: Given<Release, "id">): Release {
  const { id, tag_name = "v1.0.0", draft = false } = fields;
  const tag = inUrl(tag_name);
  const times = timesOf(fields);
  return fill<Release>(
    {
      ...identity("RE", id),
      tag_name,
      target_commitish: "main",
      name: null,
      body: null,
      draft,
      prerelease: false,
      immutable: false,
      author: userModel(hosts),
      assets: [],
      ...times,
      published_at: draft ? null : times.created_at,
      url: `${api}/releases/${id}`,
      html_url: `${web}/releases/tag/${draft ? `untagged-${id}` : tag}`,
      assets_url: `${api}/releases/${id}/assets`,
      upload_url: `${hosts.upload}/repos/${fullName}/releases/${id}/assets{?name,label}`,
      tarball_url: draft ? null : `${api}/tarball/${tag}`,
      zipball_url: draft ? null : `${api}/zipball/${tag}`,
    },
    fields,
  );
}

export function assetModel({ hosts, api, web }: Place, tag: string, fields: Given<ReleaseAsset, "id">): ReleaseAsset {
  const { id, name = `asset-${id}.zip` } = fields;
  return fill<ReleaseAsset>(
    {
      ...identity("RA", id),
      name,
      label: "",
      state: "uploaded",
      content_type: "application/octet-stream",
      size: 0,
      digest: null,
      download_count: 0,
      uploader: userModel(hosts),
      ...timesOf(fields),
      url: `${api}/releases/assets/${id}`,
      browser_download_url: `${web}/releases/download/${inUrl(tag)}/${encodeURIComponent(name)}`,
    },
    fields,
  );
}
