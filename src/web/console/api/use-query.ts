import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

export interface Loaded<T> {
  data: T | undefined;
  error: unknown;
  /** Whether `data` is still that of an earlier key. */
  outdated: boolean;
  reload(): Promise<void>;
}

/**
 * Loads when `key` changes, giving up on the load before. When `revision` changes it loads again
 * once the present load is over, so that a busy station cannot keep a slow answer from arriving.
 */
export function useQuery<T>(
  load: (signal: AbortSignal) => Promise<T>,
  {
    key = "",
    revision = 0,
    delayMs = 0,
  }: { key?: string; revision?: number; delayMs?: number } = {},
): Loaded<T> {
  const [result, setResult] = useState<{ key?: string; data?: T; error?: unknown }>({});
  const latest = useRef({ load, request: async () => {}, revision });
  latest.current.load = load;

  useLayoutEffect(() => {
    const stop = new AbortController();
    let [running, wanted] = [false, false];
    const request = async (): Promise<void> => {
      wanted = true;
      if (running) return;
      running = true;
      while (wanted && !stop.signal.aborted) {
        wanted = false;
        try {
          const data = await latest.current.load(stop.signal);
          if (!stop.signal.aborted) setResult({ key, data });
        } catch (error) {
          if (!stop.signal.aborted)
            setResult((last) => ({ key, error, data: last.key === key ? last.data : undefined }));
        }
      }
      running = false;
    };
    latest.current.request = request;
    const timer = delayMs > 0 ? setTimeout(request, delayMs) : undefined;
    if (delayMs === 0) void request();
    return () => {
      clearTimeout(timer);
      stop.abort();
    };
  }, [key, delayMs]);

  useEffect(() => {
    if (latest.current.revision !== revision) void latest.current.request();
    latest.current.revision = revision;
  }, [revision]);

  return {
    data: result.data,
    error: result.error,
    outdated: result.key !== key,
    reload: () => latest.current.request(),
  };
}
