/** Aborts at the first SIGINT or SIGTERM. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stop.abort());
  // These ask for a refresh, and must not end a process that is still starting.
  for (const signal of ["SIGHUP", "SIGALRM"]) process.on(signal, () => {});
  return stop.signal;
}
