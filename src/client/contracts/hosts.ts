/** Where one GitHub answers. No URL ends in a slash. */
export interface Hosts {
  api: string;
  upload: string;
  web: string;
  graphql: string;
}

/** Whether credentials may go to `url`. */
export function isOwnOrigin(url: URL, hosts: Hosts): boolean {
  return [hosts.api, hosts.upload].some((root) => `${root}/`.startsWith(`${url.origin}/`));
}
