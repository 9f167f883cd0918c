export interface ApiReply {
  status: number;
  headers: Headers;
  /** Parsed where it is JSON, and otherwise the text. */
  body: ReturnType<typeof JSON.parse>;
}

/** Calls a path such as `/api/v1/now`. A body that is not a string is sent as JSON. */
export type Api = (
  method: string,
  path: string,
  body?: unknown,
  headers?: Record<string, string>,
) => Promise<ApiReply>;

export function apiClient(baseUrl: string): Api {
  return async (method, path, body, headers) => {
    const response = await fetch(baseUrl + path, {
      method,
      headers: {
        ...(body === undefined ? {} : { "content-type": "application/json" }),
        ...headers,
      },
      body: typeof body === "string" ? body : JSON.stringify(body),
      redirect: "manual",
      signal: AbortSignal.timeout(30_000),
    });
    const text = await response.text();
    const isJson = text !== "" && /json/.test(response.headers.get("content-type") ?? "");
    return {
      status: response.status,
      headers: response.headers,
      body: isJson ? JSON.parse(text) : text,
    };
  };
}
