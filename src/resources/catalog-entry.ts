/** A generated method as plain data. The main entry point does not load these. */
export interface CatalogEntry {
  /** GitHub's operation id. */
  id: string;
  /** Verb and path. `{+name}` may hold slashes. */
  route: string;
  kind: "call" | "list" | "check" | "text" | "download";
  /** Set on a second method of an operation, such as `pulls.getDiff`. */
  extra?: true;
  accept?: string;
  /** The field that holds a wrapped list's items. */
  items?: string;
  /** Each parameter's JSON types, such as `string|null` or `number[]`. */
  params: Record<string, string>;
  /** The values of each enum, by its parameter or as `parameter[field]`. */
  values?: Record<string, string[]>;
  required: string[];
}
