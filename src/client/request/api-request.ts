import type { ValidationMode } from "../../models/validation-mode.js";
import type { RetryPolicy } from "../policies/retry.js";
import type { Upload } from "../transport/upload.js";
import type { HeaderMap } from "./headers.js";
import type { Operation } from "./operation.js";

/** A call with its arguments checked: all that is needed to send it, but the credential. */
export interface ApiRequest {
  operation: Operation;
  method: string;
  url: string;
  /** For a page: the URL that its list was asked for by. A link may give an id in place of the owner. */
  listUrl?: string;
  headers: HeaderMap;
  body: string | Upload | undefined;
  /** Values of parameters that must never be shown. */
  secrets: string[];
  /** Whether it may change something on GitHub. */
  isWrite: boolean;
  /** How a successful reply's body is read. */
  read: "text" | "bytes" | "stream";
  /** Set to ask GitHub afresh, even if the cache holds an entry. */
  unconditional?: true;
  signal: AbortSignal | undefined;
  timeout: number;
  retry: RetryPolicy | false;
  validation: ValidationMode;
}
