// The part of zip.js that reads. The build gives this module a file of its own, which is loaded on first use.
export { ZipReader } from "@zip.js/zip.js/lib/zip-core-reader.js";
