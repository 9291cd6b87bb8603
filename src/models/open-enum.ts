// TypeScript lets any string pass for the open part of an `OpenEnum`, and that part pass for `FromReply`,
// but no string pass for `FromReply` itself. The two index signatures are there for this alone.

/** The values known today, offered by the editor, or any string that GitHub adds later. */
export type OpenEnum<Known extends string> = Known | (string & { readonly [index: number]: Record<never, never> });

/**
 * In a parameter's type: a value that a reply gave for an {@link OpenEnum}. A misspelt literal and a plain
 * `string` are still refused.
 */
export type FromReply = string & { readonly [index: number]: object };
