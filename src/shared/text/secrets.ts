export const MASK = "***";

const URL_IN_TEXT = /\b([a-z][a-z\d+.-]{0,20}:\/\/)([^\s"<>]*)/gi;
const SECRET_PARAMETER = /([?&][^=&#]*(?:token|key|secret|pass|pwd|auth|sig)[^=&#]*=)[^&#]*/gi;

/** Hides the user, the password and secret-looking parameters of every URL in `text`. */
export function maskUrls(text: string): string {
  return text.replace(
    URL_IN_TEXT,
    (_, scheme: string, rest: string) =>
      scheme + rest.replace(/^[^/]*@/, `${MASK}@`).replace(SECRET_PARAMETER, `$1${MASK}`),
  );
}
