import type { CutSign, Format } from "../../src/client/contracts/operation.js";
import type { Description, JsonSchema } from "./description.js";

/** How a method hands over its reply. Each is a method of the connection. */
export type MethodKind = "call" | "list" | "check" | "text" | "download";

/**
 * Mends fields. A target starts at a schema (`issue.labels[].name`), or at an operation's first JSON
 * reply (`search/code.total_count`), its body (`repos/update:body.name`) or one of its parameters
 * (`repos/list-for-org:type`). `[]` is each item of an array, and `{}` each value of a map.
 */
export interface FieldCorrection {
  evidence: string;
  optional?: string[];
  nullable?: string[];
  /** Makes every field that refers to one of these schemas nullable, but those with the names in `except`. */
  nullableReferences?: { to: string[]; except?: string[] };
  notNull?: string[];
  /** Adds values to enums. */
  values?: Record<string, string[]>;
  /** Names the usual values of a reply's string in its type, so that a request's enum can take it. No check changes. */
  suggest?: Record<string, string[]>;
  /** Names the schema of a merged field for each value of the `type` beside it, so that it narrows. No check changes. */
  byType?: Record<string, Record<string, string>>;
  /** Makes optional fields required. */
  required?: string[];
  /** Integers that pass 2^53. */
  big?: string[];
  /** Adds optional fields. */
  add?: Record<string, JsonSchema>;
  /** Adds named schemas. */
  define?: Record<string, JsonSchema>;
  /** Allows more JSON types beside the described one. */
  widen?: Record<string, JsonSchema[]>;
  /** Puts another schema in the target's place. */
  replace?: Record<string, JsonSchema>;
}

/** Mends a parameter, in the operations named or else wherever it occurs. A later entry overrules an earlier one. */
export interface ParameterCorrection {
  evidence: string;
  names: string[];
  operations?: string[];
  set: {
    multiSegment?: true;
    big?: true;
    repeated?: true;
    /** The only one that applies to a body's fields too, such as `ref` or `comments.path`. Times need no entry. */
    format?: Format;
    /** Allows more types. In a URL they are all text. */
    also?: JsonSchema[];
  };
}

/** What cannot be read off an operation's description. Most of it goes straight into its `Operation`. */
export interface MethodFacts {
  kind?: MethodKind;
  accept?: string;
  items?: string;
  total?: string;
  cap?: number;
  accepted?: "not-ready" | "no-deployment";
  anonymous?: true;
  /** A field named `truncated` needs no entry. */
  cuts?: CutSign[];
  /** Query parameters that GitHub takes, and the description lacks. */
  unlisted?: Record<string, JsonSchema>;
  /** A list that may have `null` in place of its items. */
  mayBeEmpty?: true;
  /** A POST that changes nothing. */
  safe?: true;
  /** The schema of each item when the `star` media type is asked for. */
  starItem?: string;
  /** Generates the operation without a method, which the resource's own file supplies. */
  handWritten?: true;
}

interface OperationCorrection {
  evidence: string;
  operations: string[];
  set: MethodFacts;
}

/** A second method on an operation, for another media type or for a list inside its reply. */
interface ExtraMethod {
  evidence: string;
  /** Such as `pulls.getDiff`. */
  name: string;
  operation: string;
  set: MethodFacts;
}

/** Released operations that GitHub has removed, or changed in a way that would break their callers. */
export interface KeptOperations {
  evidence: string;
  /** A description that still has them as they were released. */
  from: Description;
  operations: string[];
}

export interface Corrections {
  kept: KeptOperations[];
  /** Methods that are not named after their operation's id. */
  methodNames: Record<string, string>;
  /** Models that are not named after their schema, by the name that they would have had. */
  modelNames: Record<string, string>;
  extraMethods: ExtraMethod[];
  operations: OperationCorrection[];
  parameters: ParameterCorrection[];
  fields: FieldCorrection[];
  webhooks: {
    /** Events that only Actions has, each with the schema of its payload. */
    events: Record<string, string>;
    /** The targets start at the schemas that `webhooks/describe.ts` and `webhooks/families.ts` name. */
    fields: FieldCorrection[];
  };
}
