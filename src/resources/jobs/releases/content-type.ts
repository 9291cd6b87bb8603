/** The types of what releases usually hold, each with its extensions. A test holds them equal to those of `mime`. */
const COMMON_TYPES = `application/appx appx, application/epub+zip epub, application/gzip gz,
application/java-archive jar war, application/json json map, application/msix msix, application/node cjs,
application/octet-stream tgz zst exe dll msi dmg pkg deb ipa appimage snap whl gem nupkg vsix iso img bin so sha256 sha512 blockmap jsonl ps1,
application/pdf pdf, application/pgp-keys asc, application/pgp-signature sig, application/sql sql,
application/toml toml, application/vnd.android.package-archive apk, application/vnd.ms-cab-compressed cab,
application/vnd.rar rar, application/wasm wasm, application/x-7z-compressed 7z, application/x-authorware-bin aab,
application/x-bzip2 bz2, application/x-chrome-extension crx, application/x-msdownload bat,
application/x-redhat-package-manager rpm, application/x-sh sh, application/x-tar tar,
application/x-x509-ca-cert pem crt, application/x-xpinstall xpi, application/x-xz xz, application/xml xml,
application/zip zip, audio/mpeg mp3, font/otf otf, font/ttf ttf, font/woff woff, font/woff2 woff2, image/gif gif,
image/jpeg jpg jpeg, image/png png, image/svg+xml svg, image/vnd.microsoft.icon ico, image/webp webp, text/css css,
text/csv csv, text/html html, text/javascript js mjs, text/markdown md, text/plain txt log, text/yaml yml yaml,
video/mp4 mp4`;

/** The media type for a file name's extension. */
export async function contentTypeFor(name: string): Promise<string> {
  const extension = /\.([^./\\]+)$/.exec(name)?.[1]?.toLowerCase();
  if (extension === undefined) return "application/octet-stream";
  const row = COMMON_TYPES.split(/,\s/)
    .map((entry) => entry.split(" "))
    .find((words) => words.includes(extension, 1));
  return row?.[0] ?? (await rareType("mime", name)) ?? "application/octet-stream";
}

/** The whole table is 40 KB, so its package is named where bundlers do not see it. A bundle goes without it. */
async function rareType(table: string, name: string): Promise<string | null> {
  try {
    const { default: mime }: typeof import("mime") = await import(/* webpackIgnore: true */ /* @vite-ignore */ table);
    return mime.getType(name);
  } catch {
    return null;
  }
}
