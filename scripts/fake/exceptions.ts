/** Fields that GitHub sends only in some circumstances, which all the recordings happen to share. */
export const CONDITIONAL: { fields: RegExp; reason: string }[] = [
  { fields: /\.permissions\.\w+$/, reason: "An app or a token has only the permissions that it was given." },
  { fields: /^git\/\S+ \.tree\[\]\.url$/, reason: "A submodule has no URL." },
  { fields: /\.files\[\]\.patch$/, reason: "A binary file, or one that was only renamed, has no patch." },
  { fields: /^repos\/get-content \.(content|encoding)$/, reason: "A submodule or a broken link has no content." },
  {
    fields: /delivery \.(request\.payload|response\.headers)\./,
    reason: "They depend on the event and on its receiver.",
  },
];
