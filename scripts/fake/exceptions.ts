/** Fields that GitHub sends only in some circumstances, which all the recordings happen to share. */
export const CONDITIONAL: { fields: RegExp; reason: string }[] = [];
