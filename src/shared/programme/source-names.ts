/** What the filler's sources are called, apart from dayparts. The console knows them by these. */
export const SOURCE_NAMES = {
  configured: "the standard filler",
  override: "the filler override",
  emergency: "the emergency filler",
};
