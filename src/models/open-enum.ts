/** The values known today, offered by the editor, or any string that GitHub adds later. */
export type OpenEnum<Known extends string> = Known | (string & Record<never, never>);
