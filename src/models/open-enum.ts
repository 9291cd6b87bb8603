/** The values known today, offered by the editor, or any string that GitHub adds later. */
export type OpenEnum<Known extends string> = Known | (string & Record<never, never>);

/**
 * In a parameter's type: a value that a reply gave for an {@link OpenEnum}. A misspelt literal and a plain
 * `string` are still refused.
 */
// biome-ignore lint/suspicious/noExplicitAny: only this index signature admits an `OpenEnum` and no other string
export type FromReply = string & Record<string, any>;
