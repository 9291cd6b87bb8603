/** The media type for a file name's extension. */
export async function contentTypeFor(name: string): Promise<string> {
  // mime builds its table as it loads, which only an upload should pay for.
  const { default: mime } = await import("mime");
  // It would take a whole name without a dot, such as `zip`, for an extension.
  const extension = /\.([^./\\]+)$/.exec(name)?.[1];
  return (extension && mime.getType(extension)) || "application/octet-stream";
}
