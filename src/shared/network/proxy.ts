import type { Agent } from "node:http";
import { getProxyForUrl } from "proxy-from-env";
import { FetchError } from "./fetch-error.js";

/** The agent for the proxy that `http_proxy` and its like name for this URL, if there is one. */
export async function proxyAgent(url: URL, signal: AbortSignal): Promise<Agent | undefined> {
  const written = getProxyForUrl(url.href);
  if (!written) return undefined;
  if (!/^https?:/i.test(written) || !URL.canParse(written)) {
    throw new FetchError("the proxy variables should name an http:// or https:// proxy");
  }
  if (url.protocol === "http:") {
    const { HttpProxyAgent } = await import("http-proxy-agent");
    return new HttpProxyAgent(written, { signal });
  }
  const { HttpsProxyAgent } = await import("https-proxy-agent");
  return new HttpsProxyAgent(written, { signal });
}
